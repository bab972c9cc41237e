package equity

import (
	"context"
	"fmt"
	"maps"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/regime"
	"github.com/recal/recal/internal/num/vgamma"
	"github.com/recal/recal/mle"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// estimate runs the method, and leaves the parameters and the outlook in the fit.
func (f *fit) estimate(ctx context.Context) error {
	defer f.out.Timed()()
	f.out.Method = f.Settings.Method
	f.history = firm.NewHistory(f.returns, f.Settings.Step, f.Settings.DebtMaturity)
	var err error
	switch method, merton := f.Settings.Method, f.model == (process.Merton{}); {
	case merton && (method == schemas.MethodAuto || method == schemas.MethodMLE) && f.Pull == nil:
		f.out.Method, f.out.Searched = schemas.MethodMLE, true
		e := f.history.MLE(f.mertonBounds())
		f.takeMerton(e)
		f.takeLikelihood(e.LogLikelihood)
	case f.model == firm.BlackCox{} && (method == schemas.MethodAuto || method == schemas.MethodMLE) && f.Pull == nil && f.knowsBarrier():
		f.maximiseWithBarrier()
	case method == schemas.MethodKMV:
		f.takeMerton(f.history.KMV(f.mertonBounds()))
	case merton && method == schemas.MethodTwoEquation:
		err = f.solveTwoEquations()
	case method == schemas.MethodTwoEquation || method == schemas.MethodMoments:
		err = f.unleverVG(ctx)
	case method == schemas.MethodNaive:
		f.takeNaive()
		return nil
	default:
		err = f.maximise(ctx)
	}
	if err == nil {
		f.lookOut()
	}
	return err
}

// lookOut finds the firm on the as-of date.
func (f *fit) lookOut() {
	occupancies := f.history.Occupancies(f.model, f.values)
	f.outlook = f.now.Outlook(f.model, f.Settings.DebtMaturity, f.values, occupancies)
	f.judgeRegimes(occupancies)
	f.judgeVol(occupancies)
	f.judgeBarrier()
}

// outlookAt returns the firm as it would be with other parameter values.
func (f *fit) outlookAt(model models.Firm, p []float64) firm.Outlook {
	if f.out.Method == schemas.MethodNaive { // Its assets do not depend on them.
		outlook := f.outlook
		outlook.Values = p
		return outlook
	}
	return f.now.Outlook(model, f.Settings.DebtMaturity, p, f.history.Occupancies(model, p))
}

// pulledSearch returns the search that the request's pull calls for, if it has one.
func (f *fit) pulledSearch() search.Request {
	asFitted := func(published map[string]float64) map[string]float64 {
		values := maps.Clone(published)
		if drift, ok := values[estimatedDrift]; ok {
			values[assetDrift] = drift
		}
		return values
	}
	own := *f.Request
	if f.Pull != nil {
		own.Prior, own.Pull = asFitted(f.Prior), &target.Pull{Toward: asFitted(f.Pull.Toward), Share: f.Pull.Share}
	}
	return own.Pulled(search.Request{Parameters: f.Parameters}, schemas.MethodMLE, f.out)
}

// maximise maximises the likelihood of any model.
func (f *fit) maximise(ctx context.Context) error {
	pulled := f.pulledSearch()
	found, err := f.history.Maximise(ctx, firm.Problem{
		Pull: pulled.Pull, Start: pulled.Start,
		Model: f.model, Parameters: f.Parameters, Method: f.Settings.Method, Seed: f.Settings.Seed,
		Penalty: regime.Penalty{Weight: f.Settings.VolPenalty, Mode: f.Settings.VolPenaltyMode},
	})
	if err != nil {
		return err
	}
	f.values, f.estimates, f.bounds, f.merton = found.Values, found.Parameters, found.Bounds, &found.Merton
	f.spread, f.out.Condition = spread{model: f.model, uncertainty: found.Uncertainty}, found.Uncertainty.Condition()
	f.disownLoading()
	f.takeEffort(found.Evaluations, found.Converged)
	f.takeLikelihood(found.Objective)
	return nil
}

// unleverVG fits the variance gamma law to the returns of the equity, and scales it down to that of the assets.
func (f *fit) unleverVG(ctx context.Context) (err error) {
	var law vgamma.Law
	found := search.Estimate{Converged: true}
	if f.Settings.Method == schemas.MethodMoments {
		law, err = firm.VGMoments(f.equityReturns(), f.Settings.Step)
	} else {
		law, found, err = firm.VGMaximum(ctx, f.equityReturns(), f.Settings.Step)
	}
	if err == nil {
		law, err = f.now.Unlever(law, f.Settings.DebtMaturity)
	}
	if err != nil {
		return fmt.Errorf("%s: %w; the method mle does not need that", f.Settings.Method, err)
	}
	vol := math.Sqrt(law.Cumulants().Second)
	f.values = []float64{law.Sigma, law.Nu, law.Theta, f.history.Drift(vol)}
	for i := range f.values {
		p := &f.Parameters[i]
		if f.constrained(p.Name) {
			f.values[i] = firm.Interval{Lower: p.Lower, Upper: p.Upper}.Clamp(f.values[i])
		}
		f.estimates = append(f.estimates, describe(p, f.values[i], 0))
	}
	// The law's excess kurtosis, about 3 nu/step, adds half as much to the variance of a sample's variance.
	f.spreadScale(f.history.VolError() * math.Sqrt(1+1.5*law.Nu/f.Settings.Step) * f.now.VolElasticity(vol, f.Settings.DebtMaturity))
	f.takeEffort(found.Evaluations, found.Converged)
	return nil
}

// constrained reports whether the user has fixed or bounded a parameter.
func (f *fit) constrained(name string) bool {
	_, fixed := f.Settings.Fix[name]
	_, bounded := f.Settings.Bounds[name]
	return fixed || bounded
}

func (f *fit) solveTwoEquations() error {
	solved, evaluations, err := f.now.TwoEquation(f.equityVol(f.equityReturns()), f.Settings.DebtMaturity)
	if err != nil {
		return fmt.Errorf("two_equation: %w; the method mle does not need these equations", err)
	}
	bounds := f.mertonBounds()
	vol := bounds.Vol.Clamp(solved.Vol)
	f.takeMerton(firm.Estimate{
		Vol: vol, VolError: vol * f.history.VolError() * f.now.VolElasticity(vol, f.Settings.DebtMaturity),
		Drift: bounds.Drift.Clamp(f.history.Drift(vol)), DriftError: f.history.DriftError(vol), Evaluations: evaluations, Converged: true,
	})
	return nil
}

// takeNaive takes for the drift the equity's return over the last year, or over the window if that is shorter.
func (f *fit) takeNaive() {
	returns, bounds := f.equityReturns(), f.mertonBounds()
	equityVol := f.equityVol(returns)
	naive := f.now.Naive(equityVol, f.Settings.DebtMaturity)
	lastYear := returns[max(0, len(returns)-int(math.Round(1/f.Settings.Step))):]
	drift := math.Expm1(floats.Sum(lastYear))
	f.takeMerton(firm.Estimate{
		Vol: bounds.Vol.Clamp(naive.Vol), VolError: f.now.Naive(equityVol*(1+f.history.VolError()), f.Settings.DebtMaturity).Vol - naive.Vol,
		Drift: bounds.Drift.Clamp(drift), DriftError: (1 + drift) * equityVol * math.Sqrt(float64(len(lastYear))*f.Settings.Step), Converged: true,
	})
	f.outlook = firm.Outlook{Model: f.model, Values: f.values, Debt: f.now.Debt, States: []firm.State{{Probability: 1, Assets: naive.Assets}}}
}

func (s *sample) equityReturns() []float64 {
	returns := make([]float64, len(s.returns))
	for i, r := range s.returns {
		returns[i] = math.Log(r.To.Equity / r.From.Equity)
	}
	return returns
}

func (f *fit) equityVol(returns []float64) float64 {
	return stat.StdDev(returns, nil) / math.Sqrt(f.Settings.Step)
}

func (f *fit) mertonBounds() firm.Bounds {
	vol, drift := &f.Parameters[0], &f.Parameters[1]
	return firm.Bounds{
		Vol:   firm.Interval{Lower: vol.Lower, Upper: vol.Upper},
		Drift: firm.Interval{Lower: drift.Lower, Upper: drift.Upper},
	}
}

func (f *fit) takeMerton(e firm.Estimate) {
	f.values = []float64{e.Vol, e.Drift}
	f.estimates = []schemas.Parameter{
		describe(&f.Parameters[0], e.Vol, e.VolError), describe(&f.Parameters[1], e.Drift, e.DriftError),
	}
	f.spreadMerton(e)
	f.takeEffort(e.Evaluations, e.Converged)
}

// describe returns an estimate as it is published. A standard error of zero is none.
func describe(p *models.Parameter, value, stdError float64) schemas.Parameter {
	published := schemas.Parameter{Name: p.Name, Value: value, State: schemas.StateFree}
	switch {
	case p.Lower == p.Upper:
		published.State = schemas.StateFixed
	case value == p.Lower || value == p.Upper:
		published.State = schemas.StateAtBound
	case stdError > 0:
		published.StdError = &stdError
	}
	return published
}

func (f *fit) takeEffort(evaluations int, converged bool) {
	f.out.Evaluations = evaluations
	if !converged {
		f.out.Doubt(target.FlagNotConverged, "%s did not converge in %d evaluations; try another method", f.out.Method, evaluations)
	}
}

func (f *fit) takeLikelihood(logLikelihood float64) {
	free := 0
	for i := range f.Parameters {
		if f.Parameters[i].Lower < f.Parameters[i].Upper {
			free++
		}
	}
	f.out.LogLikelihood = &logLikelihood
	f.out.AIC, f.out.BIC = new(mle.AIC(logLikelihood, free)), new(mle.BIC(logLikelihood, free, len(f.returns)))
}

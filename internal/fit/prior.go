package fit

import (
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// A warm fit has degraded, and a global search takes over, if its error is more than maxErrorGrowth times its prior's
// or its log-likelihood per observation has fallen by more than maxLikelihoodFall.
const maxErrorGrowth, maxLikelihoodFall = 1.25, 0.05

func (a *attempt) earlier(usable func(*schemas.Result) bool) *schemas.Result {
	return newest(a.priors, a.asOf.Add(-time.Microsecond), usable)
}

// previous returns the last good fit of the same model, or nil.
func (a *attempt) previous() *schemas.Result {
	return a.earlier(func(r *schemas.Result) bool { return r.Status == schemas.OK && r.Model == a.settings.Model })
}

// carry repeats an earlier fit of the same inputs, if there is one, as it stood before it was judged for its age.
func (a *attempt) carry() bool {
	prior := a.earlier(func(r *schemas.Result) bool {
		return r.Status != schemas.Failed && r.InputsHash == a.hash && r.Settings == string(a.job.Settings)
	})
	if prior == nil {
		return false
	}
	a.prior, a.carried = prior, true
	a.outcome = target.Outcome{
		Method: prior.Method, Underlying: prior.Underlying, Observations: int(prior.Observations), DataAsOf: *prior.DataAsOf,
		LogLikelihood: prior.LogLikelihood, AIC: prior.AIC, BIC: prior.BIC, Condition: prior.ConditionNumber,
		Parameters: prior.Parameters, DefaultProbabilities: prior.DefaultProbabilities, Curves: prior.Curves,
		Flags: slices.DeleteFunc(append(slices.Clone(prior.Flags), schemas.FlagCarried), func(flag schemas.Flag) bool {
			return flag == flagStale || flag == flagWarm || flag == flagRestarted || flag == schemas.FlagOfficial
		}),
	}
	if prior.Reason != nil {
		if doubts, _, _ := strings.Cut("; "+*prior.Reason, "; "+stalePrefix); doubts != "" {
			a.outcome.Doubts = []string{doubts[len("; "):]}
		}
	}
	return true
}

// search finds the best fit, and then steadies it against the previous one.
func (a *attempt) search(ctx context.Context) error {
	previous := a.previous()
	start, err := a.searchFrom(ctx, previous)
	if err == nil && previous != nil && a.outcome.Searched {
		a.steady(ctx, previous)
	}
	if start != "" {
		a.outcome.Flag(start)
	}
	return err
}

// searchFrom fits from a prior's parameters, if the job and the method leave that open, and from cold if that does
// badly. It returns the flag that says which, if it tried the prior.
func (a *attempt) searchFrom(ctx context.Context, prior *schemas.Result) (_ schemas.Flag, err error) {
	if a.chained() || a.settings.Method != schemas.MethodAuto {
		prior = nil
	}
	if a.outcome, err = a.fit(ctx, origin{prior: valuesOf(prior)}); !a.outcome.Warm {
		return "", err
	}
	a.prior = prior
	if warm := a.outcome; err != nil || degraded(&warm, prior) {
		a.outcome, err = a.fit(ctx, origin{})
		a.outcome.Evaluations += warm.Evaluations
		a.outcome.SearchTime += warm.SearchTime
		return flagRestarted, err
	}
	return flagWarm, nil
}

func degraded(outcome *target.Outcome, prior *schemas.Result) bool {
	switch {
	case len(outcome.Doubts) > 0:
		return true
	case prior.RMSE != nil && len(outcome.Residuals) > 0:
		return target.RMSE(outcome.Residuals) > maxErrorGrowth**prior.RMSE+exact*math.Abs(outcome.Residuals[0].MarketValue)
	case prior.LogLikelihood != nil && outcome.LogLikelihood != nil:
		return *outcome.LogLikelihood/float64(outcome.Observations) < *prior.LogLikelihood/float64(prior.Observations)-maxLikelihoodFall
	}
	return false
}

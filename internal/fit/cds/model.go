package cds

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// curveOf returns a model's own default curve, or else that of a firm whose assets follow it, or else nil.
func curveOf(model models.Model) models.DefaultCurve {
	switch model := model.(type) {
	case models.DefaultCurve:
		return model
	case models.Characteristic:
		return levered.AtMaturity{Assets: levered.NewAssets(model)}
	}
	return nil
}

// fitModel fits any default curve by least squares in the spreads.
func (f *curveFit) fitModel(ctx context.Context, request *target.Request) error {
	model := curveOf(request.Model)
	if model == nil {
		return fmt.Errorf("%s has no default probabilities, so it cannot be fitted to CDS", request.Model.Spec().Name)
	}
	own := *request
	own.Parameters = slices.Clone(request.Parameters)
	firm, isProcess := model.(levered.AtMaturity)
	if process, ok := request.Model.(models.Characteristic); ok && isProcess {
		own.Parameters = append(surface.Visible(process, own.Parameters), models.Leverage())
		f.outcome.Flag(flagRunningMaximum)
	}
	scaled := true
	if at := curvefit.LeverageAt(own.Parameters); at >= 0 {
		f.settings = f.settings.For(model)
		scaled = f.fixScale(&own.Parameters[at], !isProcess && volIsFixed(own.Parameters))
	}
	estimate, err := f.searchModel(ctx, model, &own)
	if err != nil {
		return err
	}
	if !estimate.Converged && f.atEdge(model, own.Parameters, estimate.Values) {
		estimate.Converged = true // The usual advice, to try another method, would not help.
		f.outcome.Doubt(target.FlagNotConverged, "the curve asks for heavier tails than the model can have, so the search stopped "+
			"where the assets cease to have a finite mean; fit another model, such as heston or regime_barrier")
	}
	if isProcess {
		estimate.Parameters = firm.Published(estimate.Parameters)
	}
	if !scaled {
		disown(estimate.Parameters)
	}
	disownLoading(estimate.Parameters)
	curvefit.Take(estimate, f.outcome)
	if err := f.publishModel(model, estimate.Values); err != nil {
		return err
	}
	f.bandModel(model, estimate)
	f.judgeMisses()
	f.judgeQuotes()
	return nil
}

// atEdge reports whether a process has no law at the last maturity once some free parameter moves a little.
func (f *curveFit) atEdge(model models.DefaultCurve, parameters []models.Parameter, values []float64) bool {
	const step = 1e-2
	if _, isProcess := model.(levered.AtMaturity); !isProcess {
		return false
	}
	years, survival := []float64{f.view.Date.YearsTo(f.quotes[len(f.quotes)-1].Maturity)}, make([]float64, 1)
	for i, p := range parameters {
		for _, move := range []float64{-step, step} {
			moved := slices.Clone(values)
			moved[i] = min(max(values[i]+move*curvefit.Size(p, values[i]), p.Lower), p.Upper)
			if model.Survival(survival, years, moved, f.discount); math.IsNaN(survival[0]) {
				return true
			}
		}
	}
	return false
}

// publishModel prices the quotes afresh, on the knots that it publishes.
func (f *curveFit) publishModel(model models.DefaultCurve, values []float64) error {
	horizons := f.horizons()
	maturities := f.maturitiesWith(horizons)
	survival, err := f.sample(model, values, maturities)
	if err != nil {
		return err
	}
	legs, err := market.PriceCDS(f.discount, survival, maturities...)
	if err != nil {
		return err
	}
	if f.settings.Legs != target.LegsISDA {
		pricer := NewPricer(f.settings.Legs, f.discount, append(f.tenors(), horizons...), f.recovery)
		pricer.Legs(legs, fallingSurvival(model, pricer.Years(), values, f.discount))
	}
	rows, err := f.publishLaws(model, values, horizons)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(rows, func(row schemas.DefaultProbability) bool { return math.IsNaN(row.PD) }); i >= 0 {
		return fmt.Errorf("the fitted model is undefined at %g years, as where the assets' mean is infinite; give shorter horizons, "+
			"or choose another model", rows[i].HorizonYears)
	}
	return f.publish(survival, maturities, legs, rows)
}

// publishLaws returns the rows of default probabilities, the risk-neutral ones first. For a process it also publishes
// the claims on the firm.
func (f *curveFit) publishLaws(model models.DefaultCurve, values, horizons []float64) ([]schemas.DefaultProbability, error) {
	if curve, ok := model.(levered.AtMaturity); ok {
		firm := curve.Firm(values, f.discount, f.settings.SharpeRatio)
		rows := firm.Probabilities(horizons)
		if !f.determinesAssetVol() {
			rows = rows[:len(horizons)]
			f.outcome.Flag(FlagNoPhysical)
		}
		return rows, firm.PublishClaims(f.settings.DebtMaturity, f.outcome)
	}
	return curvefit.Rows(schemas.RiskNeutral, model, horizons, values, f.discount), nil
}

// determinesAssetVol is false if another leverage, or other parameters, would fit the quotes as well.
func (f *curveFit) determinesAssetVol() bool {
	return !slices.Contains(f.outcome.Flags, target.FlagDefaultLeverage) && !slices.Contains(f.outcome.Flags, target.FlagUnidentified)
}

// sample returns the model's survival on every date that the legs of some contracts read, up to where it is known.
func (f *curveFit) sample(model models.DefaultCurve, values []float64, maturities []schemas.Date) (*market.Curve, error) {
	if f.truncated {
		maturities = f.maturities()
	}
	pricer, err := market.NewCDSPricer(f.discount, maturities, FirstKnots(model, f.view.Date))
	if err != nil {
		return nil, err
	}
	years := pricer.Years()
	pillars := make([]market.Pillar, len(years))
	for i, survival := range fallingSurvival(model, years, values, f.discount) {
		if math.IsNaN(survival) {
			return nil, fmt.Errorf("the fitted model cannot be evaluated at %.4g years, or its default probability would fall there; "+
				"narrow its bounds, or shorten horizons", years[i])
		}
		pillars[i] = market.Pillar{Date: f.view.Date + schemas.Date(math.Round(365*years[i])), Value: max(survival, leastSurvival)}
	}
	return market.NewCurve(f.view.Date, pillars)
}

func fallingSurvival(model models.DefaultCurve, years, values []float64, discount *market.Curve) []float64 {
	survival := make([]float64, len(years))
	model.Survival(survival, years, values, discount)
	neverRise(survival)
	return survival
}

// neverRise makes a probability of default at maturity, which may fall with time, into its running maximum.
func neverRise(survival []float64) {
	for i := 1; i < len(survival); i++ {
		survival[i] = min(survival[i], survival[i-1])
	}
}

func (f *curveFit) tenors() []float64 {
	tenors := make([]float64, len(f.quotes))
	for i := range f.quotes {
		tenors[i] = f.quotes[i].Tenor.Years()
	}
	return tenors
}

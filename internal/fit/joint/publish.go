package joint

import (
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// publish prices every market afresh at the estimate.
func (f *fit) publish(found found) error {
	values := f.solve(found.Values)
	if err := f.credit.Publish(f.issuer.Curve, values); err != nil {
		return err
	}
	f.judgeDates()
	f.judgeEstimate(&found.Estimate)
	f.capital.Publish(f.issuer, found.Estimate, f.outcome)
	f.publishCredit()
	f.capital.Band(f.issuer, found.Estimate, f.Settings, f.outcome)
	if f.options != nil {
		f.publishOptions(found)
	}
	if len(f.credit.Quoted) > 0 {
		if err := f.publishSpreads(found); err != nil {
			return err
		}
	}
	if f.returns != nil {
		f.publishReturns(values)
	}
	return nil
}

// publishCredit takes over what a fit to CDS publishes. With options, the discounts are at the times of their expiries.
func (f *fit) publishCredit() {
	knots := f.ofCDS.Curves
	if f.options != nil {
		knots = slices.DeleteFunc(knots, func(k schemas.Knot) bool { return k.Kind == schemas.CurveDiscount })
	}
	f.outcome.Curves, f.outcome.DefaultProbabilities = slices.Concat(knots, f.capital.Knots), f.ofCDS.DefaultProbabilities
	f.outcome.Parameters = append(f.outcome.Parameters, f.ofCDS.Parameters...)
}

func (f *fit) publishOptions(found found) {
	volsAt := func(p []float64) []float64 {
		vols := make([]float64, f.options.Len())
		f.options.Vols(vols, f.issuer, f.solve(p))
		return vols
	}
	vols := volsAt(found.Values)
	f.judgeOptions(f.options.Miss(vols), f.options.Miss(volsAt(found.withoutCDS)))
	f.options.Publish(vols, &f.ofOptions)
	residuals := f.ofOptions.Residuals
	for i := range residuals {
		residuals[i].Weight *= scaleOf(f.Settings.OptionsWeight, len(residuals))
	}
	f.outcome.OptionsRMSE = new(target.RMSE(residuals))
}

// publishSpreads adds the quoted curve, the fitted one and the one that the shares imply.
func (f *fit) publishSpreads(found found) error {
	implied, err := f.credit.Price(f.issuer.Curve, f.solve(found.withoutCDS))
	if err != nil {
		return err
	}
	fitted := f.ofCDS.Residuals
	for i, noise := range spreadNoise(fitted) {
		fitted[i].Weight = scaleOf(f.Settings.CDSWeight, len(fitted)) / noise
	}
	add := func(kind schemas.CurveKind, spread func(i int) float64) {
		for i, q := range fitted {
			f.outcome.Curves = append(f.outcome.Curves, schemas.Knot{Kind: kind, Date: *q.Expiry, Years: q.ExpiryYears, Value: spread(i), Tenor: q.Tenor})
		}
	}
	add(schemas.CurveQuotedSpread, func(i int) float64 { return fitted[i].MarketValue })
	add(schemas.CurveFittedSpread, func(i int) float64 { return fitted[i].ModelValue })
	add(schemas.CurveImpliedSpread, func(i int) float64 { return implied[i].ModelValue })
	f.outcome.CDSRMSE = new(target.RMSE(fitted))
	f.judgeSpreads(fitted)
	return nil
}

func (f *fit) publishReturns(values []float64) {
	realised, ratio := f.returns.vol, f.returns.ratio(f.issuer, values)
	f.outcome.Add("realised_equity_vol", realised, schemas.StateFixed)
	f.outcome.Add("model_equity_vol", ratio*realised, schemas.StateDerived)
	f.outcome.EquityVolError = new((ratio - 1) * realised)
	f.judgeReturns(ratio)
}

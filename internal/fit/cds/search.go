package cds

import (
	"context"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// searchHazards finds all hazard rates at once by least squares. They have no natural limit, so the search is bounded
// at a multiple of the highest that the curve is known to need.
func (f *curveFit) searchHazards(ctx context.Context, highest float64) (*market.Curve, error) {
	model := f.segments()
	request := search.Request{Method: f.settings.Method, Parameters: model.Spec().Parameters, Seed: f.settings.Seed}
	for i := range request.Parameters {
		request.Parameters[i].Upper = max(3*highest, 1/basisPoints)
		request.Start = append(request.Start, max(f.quotes[i].Spread, f.quotes[i].Coupon)/(1-f.recovery))
	}
	objective, err := f.newSpreadErrors(model, request.Parameters, fine)
	if err != nil {
		return nil, err
	}
	stop := f.outcome.Timed()
	estimate, err := search.LeastSquares(ctx, objective, request)
	stop()
	if err != nil {
		return nil, err
	}
	f.outcome.Evaluations = estimate.Evaluations
	if !estimate.Converged {
		f.outcome.Doubt(target.FlagNotConverged, "the search did not converge; the bootstrap method needs none")
	}

	pillars := make([]market.Pillar, len(model))
	for i, segment := range model {
		var survival [1]float64
		model.Survival(survival[:], []float64{segment.Years}, estimate.Values, f.discount)
		pillars[i] = market.Pillar{Date: f.quotes[i].Maturity, Value: survival[0]}
	}
	return market.NewCurve(f.view.Date, pillars)
}

// An accuracy is the relative step of a derivative, and the tolerance of a process's prices.
type accuracy struct{ step, tolerance float64 }

// A search explores at the rough accuracy and ends at the fine one.
var rough, fine = accuracy{1e-4, 1e-7}, accuracy{1e-6, 1e-11}

// newSpreadErrors returns the least-squares target of any default curve: the running spread, in basis points, by which
// the model's price of each contract exceeds the market's. For a par quote that is the difference of par spreads.
func (f *curveFit) newSpreadErrors(model models.DefaultCurve, parameters []models.Parameter, within accuracy) (search.Residuals, error) {
	pricer, maturities, err := f.newPricer()
	if err != nil {
		return nil, err
	}
	coupons, upfronts, err := f.trades()
	if err != nil {
		return nil, err
	}
	years := pricer.Years()
	evaluate := func(dst, p []float64) { model.Survival(dst, years, p, f.discount) }
	if firm, ok := model.(levered.AtMaturity); ok {
		evaluate = firm.Sketch(years, maturities, f.discount, within.tolerance)
	}
	survival, allLegs := make([]float64, len(years)), make([]market.CDSLegs, len(f.quotes))
	return curvefit.Differenced(len(f.quotes), parameters, within.step, func(r, p []float64) {
		evaluate(survival, p)
		neverRise(survival)
		pricer.Legs(allLegs, survival)
		for i, legs := range allLegs {
			gap := legs.Upfront(coupons[i], f.recovery).Clean - upfronts[i]
			r[i] = basisPoints * gap / (legs.Annuity - legs.Accrual)
		}
	}), nil
}

// newPricer returns the pricer of the quoted contracts, and the years to their maturities.
func (f *curveFit) newPricer() (Pricer, []float64, error) {
	years := f.tenors()
	if f.settings.Legs == target.LegsThesis {
		for i := range years {
			years[i] = max(years[i], quarter)
		}
		return NewThesisPricer(f.discount, years), slices.Compact(years), nil
	}
	for i := range years {
		years[i] = f.view.Date.YearsTo(f.quotes[i].Maturity)
	}
	pricer, err := market.NewCDSPricer(f.discount, f.maturities(), nil)
	return pricer, years, err
}

// trades returns the coupon and the clean upfront at which the market trades each contract.
func (f *curveFit) trades() (coupons, upfronts []float64, _ error) {
	coupons, upfronts = make([]float64, len(f.quotes)), make([]float64, len(f.quotes))
	for i, q := range f.quotes {
		if q.Type == schemas.ParSpread {
			coupons[i] = q.Spread
			continue
		}
		legs, err := q.FlatLegs(f.discount, f.recovery)
		if err != nil {
			return nil, nil, err
		}
		coupons[i], upfronts[i] = q.Coupon, legs.Upfront(q.Coupon, f.recovery).Clean
	}
	return coupons, upfronts, nil
}

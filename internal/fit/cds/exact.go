package cds

import (
	"context"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/exact"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// FlagShifted marks an intensity that was shifted to match every quote. Its law is that of its survival knots.
const FlagShifted schemas.Flag = "shifted"

const flagNegativeShift schemas.Flag = "negative_shift"

// unshiftedError names the root mean square of the misses, in basis points, that a shift takes up.
const unshiftedError = "unshifted_rmse_bp"

// fitBarrier publishes the bootstrapped curve, and the barrier that reproduces it.
func (f *curveFit) fitBarrier(ctx context.Context, model models.ImpliedBarrier, survival *market.Curve) error {
	if err := f.fitHazards(ctx, survival); err != nil {
		return err
	}
	return exact.PublishBarrier(model, f.view.Date, f.truncated, f.outcome)
}

// fitShifted fits the process by least squares, and then shifts it onto the bootstrapped curve: at every time, the shift
// is that curve's hazard rate less the process's own forward rate (Brigo and Alfonsi, 2005).
func (f *curveFit) fitShifted(ctx context.Context, request *target.Request, model models.Shifted, survival *market.Curve) error {
	if err := f.needISDALegs(); err != nil {
		return err
	}
	estimate, err := f.searchUnshifted(ctx, *request, model)
	if err != nil {
		return err
	}
	if err := f.publishHazards(survival); err != nil {
		return err
	}
	f.outcome.Parameters = slices.DeleteFunc(f.outcome.Parameters, func(p schemas.Parameter) bool { return p.State != schemas.StateFixed })
	curvefit.Take(estimate, f.outcome)
	f.publishShift(model, estimate.Values, survival)
	f.outcome.Add(unshiftedError, f.rmseOf(estimate), schemas.StateDerived)
	f.judgeRepricing()
	f.judgeQuotes()
	return nil
}

// searchUnshifted starts again from cold if a warm search does much worse than its prior did. The published error is
// always nil, so it can show neither that, nor what a pull toward the prior would cost.
func (f *curveFit) searchUnshifted(ctx context.Context, request target.Request, model models.Shifted) (search.Estimate, error) {
	const maxGrowth = 1.25
	defer func() { f.outcome.Searched = false }()
	before := request.Prior[unshiftedError]
	request.Parameters = slices.Clone(request.Parameters)
	estimate, err := f.searchModel(ctx, model, &request)
	if err == nil && f.outcome.Warm && f.rmseOf(estimate) > maxGrowth*before {
		f.outcome.Evaluations += estimate.Evaluations
		f.outcome.Warm, request.Prior = false, nil
		return f.searchModel(ctx, model, &request)
	}
	return estimate, err
}

func (f *curveFit) rmseOf(estimate search.Estimate) float64 {
	return math.Sqrt(estimate.Objective / float64(len(f.quotes)))
}

// publishShift publishes the mean of the shift up to each maturity from the one before, and its lowest in any month.
func (f *curveFit) publishShift(model models.Shifted, values []float64, survival *market.Curve) {
	var start, before float64
	lowest := math.Inf(1)
	for _, segment := range f.segments() {
		months := math.Ceil(12 * (segment.Years - start))
		years, step := make([]float64, int(months)), (segment.Years-start)/months
		for i := range years {
			years[i] = start + float64(i+1)*step
		}
		atStart := before
		for i, unshifted := range fallingSurvival(model, years, values, f.discount) {
			integral := math.Log(max(unshifted, leastSurvival)) + years[i]*survival.Rate(years[i])
			lowest, before = min(lowest, (integral-before)/step), integral
		}
		f.outcome.Add("shift_"+string(segment.Tenor), (before-atStart)/(segment.Years-start), schemas.StateDerived)
		start = segment.Years
	}
	f.outcome.Add("lowest_shift", lowest, schemas.StateDerived)
	if f.outcome.Flag(FlagShifted); lowest < 0 {
		f.outcome.Flag(flagNegativeShift)
	}
}

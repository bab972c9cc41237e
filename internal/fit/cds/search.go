package cds

import (
	"context"
	"math"

	"github.com/recal/recal/internal/fit/curvefit"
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
	errs, err := f.newSpreadErrors(model)
	if err != nil {
		return nil, err
	}
	objective := errs.of(request.Parameters, func(dst, p []float64) { model.Survival(dst, errs.years, p, f.discount) })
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

// tolerance is the share of the loss that a search may leave. One whose steps fail leaves up to a thousand times that,
// which is a thousandth of a basis point in an RMSE of two.
const tolerance = 1e-6

// searchModel searches on a stand-in for the model's curve. While the model's own curve prices the quotes otherwise at
// the point found, it moves the stand-in onto that curve and descends again.
func (f *curveFit) searchModel(ctx context.Context, model models.DefaultCurve, request *target.Request) (search.Estimate, error) {
	// A gap costs at most half its square of the errors. Closing a large one may leave one that still matters.
	const corrections, small, large = 3, 0.02, 0.2
	defer f.outcome.Timed()()
	curvefit.LimitFreedom(model, request.Parameters, len(f.quotes), f.settings, f.outcome)
	errs, err := f.newSpreadErrors(model)
	if err != nil {
		return search.Estimate{}, err
	}
	curve, sought := newStandIn(model, request.Parameters, errs, f.discount), request.Search(nil, schemas.MethodLeastSquares, f.outcome)
	sought.HalfWidths, sought.Tolerance = f.halfWidths(), tolerance
	estimate, err := search.LeastSquares(ctx, curve, sought)
	for i, gap := 0, math.Inf(1); i < corrections && err == nil && gap > large; i++ {
		if gap = curve.gap(estimate.Values); !(gap > small) {
			break
		}
		curve.closeGap()
		f.outcome.Evaluations += estimate.Evaluations
		sought.Method, sought.Start = schemas.MethodLeastSquares, estimate.Values
		estimate, err = search.LeastSquares(ctx, curve, sought)
	}
	return estimate, err
}

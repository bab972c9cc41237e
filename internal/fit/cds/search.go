package cds

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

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
	objective, err := f.newSpreadErrors(model, request.Parameters)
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

// spreadErrors is the least-squares target of any default curve: the running spread, in basis points, by which the
// model's price of each contract exceeds the market's. For a par quote that is the difference of par spreads.
type spreadErrors struct {
	model      models.DefaultCurve
	parameters []models.Parameter
	discount   *market.Curve
	recovery   float64
	pricer     *market.CDSPricer
	years      []float64
	// The market trades each contract at a coupon and a clean upfront.
	coupons, upfronts []float64

	survival, bumped, bumpedErrors []float64
	legs                           []market.CDSLegs
}

func (f *curveFit) newSpreadErrors(model models.DefaultCurve, parameters []models.Parameter) (*spreadErrors, error) {
	pricer, err := market.NewCDSPricer(f.discount, f.maturities(), nil)
	if err != nil {
		return nil, err
	}
	n, years := len(f.quotes), pricer.Years()
	e := &spreadErrors{
		model: model, parameters: parameters, discount: f.discount, recovery: f.recovery, pricer: pricer, years: years,
		coupons: make([]float64, n), upfronts: make([]float64, n), legs: make([]market.CDSLegs, n),
		survival: make([]float64, len(years)), bumped: make([]float64, len(parameters)), bumpedErrors: make([]float64, n),
	}
	for i, q := range f.quotes {
		if q.Type == schemas.ParSpread {
			e.coupons[i] = q.Spread
			continue
		}
		legs, err := q.FlatLegs(f.discount, f.recovery)
		if err != nil {
			return nil, err
		}
		e.coupons[i], e.upfronts[i] = q.Coupon, legs.Upfront(q.Coupon, f.recovery).Clean
	}
	return e, nil
}

// Len implements [search.Residuals].
func (e *spreadErrors) Len() int { return len(e.legs) }

// Eval implements [search.Residuals]. Derivatives are one-sided differences that stay inside the bounds.
func (e *spreadErrors) Eval(r []float64, jac *mat.Dense, p []float64) {
	e.model.Survival(e.survival, e.years, p, e.discount)
	e.pricer.Legs(e.legs, e.survival)
	for i, legs := range e.legs {
		gap := legs.Upfront(e.coupons[i], e.recovery).Clean - e.upfronts[i]
		r[i] = basisPoints * gap / (legs.Annuity - legs.Accrual)
	}
	if jac == nil {
		return
	}
	for j, parameter := range e.parameters {
		step := 1e-7 * max(math.Abs(p[j]), math.Abs(parameter.Typical))
		if p[j]+step > parameter.Upper {
			step = -step
		}
		copy(e.bumped, p)
		e.bumped[j] += step
		e.Eval(e.bumpedErrors, nil, e.bumped)
		for i := range r {
			jac.Set(i, j, (e.bumpedErrors[i]-r[i])/step)
		}
	}
}

package mle

import (
	"context"
	"fmt"
	"math"

	"github.com/recal/recal/internal/num/curvature"
	"github.com/recal/recal/optimize"
)

// StandardErrors returns those of the estimate x, from the observed information: the negated Hessian of the
// log-likelihood, by central differences that stay inside the bounds.
//
// An error is +Inf where the likelihood does not determine the parameter, being flat or not at a maximum in some
// direction that moves it. It is NaN where the theory gives none: the parameter is fixed or on a bound, and the others'
// errors take it as known; or the likelihood is not finite close by.
func StandardErrors(ctx context.Context, problem Problem, x []float64) ([]float64, error) {
	if err := problem.checkEstimate(x); err != nil {
		return nil, err
	}
	cost := func(x []float64) float64 {
		if ctx.Err() != nil {
			return math.NaN()
		}
		return problem.cost(x)
	}
	_, errs := curvature.Observed(cost, x, problem.Lower, problem.Upper)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return errs, nil
}

func (p Problem) checkEstimate(x []float64) error {
	if p.LogLikelihood == nil || len(x) == 0 || len(p.Lower) != len(x) || len(p.Upper) != len(x) {
		return fmt.Errorf("%w: it needs a LogLikelihood, and bounds for each of the %d parameters", optimize.ErrInvalid, len(x))
	}
	for i, v := range x {
		if !(p.Lower[i] <= v && v <= p.Upper[i]) || math.IsInf(p.Upper[i]-p.Lower[i], 0) {
			return fmt.Errorf("%w: parameter %d is %g, which must lie within finite bounds, not %g and %g",
				optimize.ErrInvalid, i, v, p.Lower[i], p.Upper[i])
		}
	}
	return nil
}

package mle

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/num/curvature"
	"github.com/recal/recal/optimize"
)

const (
	// aimedBow is the second difference of the log-likelihood that steps are sized for. It makes a step a hundredth of
	// a standard error: far above rounding, and well inside the range where the log-likelihood is a parabola.
	aimedBow = 1e-4
	// longestStep, as a share of a parameter's range, keeps a curved ridge from passing for a peak.
	longestStep = 1e-3
	// maxInflation is the variance inflation beyond which differences cannot tell the information from a singular one.
	maxInflation = 1e6
	// onBound is the distance from a bound, as a share of its size, within which a parameter lies on it.
	onBound = 1e-6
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
	value, steps := cost(x), make([]float64, len(x))
	for i := range x {
		width, room := problem.Upper[i]-problem.Lower[i], min(x[i]-problem.Lower[i], problem.Upper[i]-x[i])
		if room > onBound*min(width, max(math.Abs(x[i]), 1)) {
			steps[i] = stepFor(cost, x, i, value, min(room/2, longestStep*max(width, math.Abs(x[i]))))
		}
	}
	errs := curvature.Variances(curvature.Hessian(cost, x, value, steps), maxInflation)
	for i, step := range steps {
		if errs[i] = math.Sqrt(errs[i]); step == 0 {
			errs[i] = math.NaN()
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return errs, nil
}

// stepFor sizes the step along parameter i by the curvature there, so that the parameter's units do not matter.
func stepFor(cost func([]float64) float64, x []float64, i int, value, longest float64) float64 {
	aim := max(aimedBow, 1e-8*math.Abs(value))
	step, at := min(longest, max(1e-3*math.Abs(x[i]), 1e-6*longest)), slices.Clone(x)
	for range 8 {
		at[i] = x[i] + step
		bow := cost(at) - 2*value
		at[i] = x[i] - step
		bow += cost(at)
		factor := math.Sqrt(aim / math.Abs(bow))
		if math.IsNaN(factor) || factor == 0 {
			factor, longest = 0.1, step/10
		}
		next := min(longest, step*min(factor, 100))
		if next > step/3 && next < step*3 {
			return next
		}
		step = next
	}
	return step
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

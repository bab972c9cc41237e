package curvature

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// aimedBow is the second difference of the log-likelihood that steps are sized for. It makes a step a hundredth of
	// a standard error: far above rounding, and well inside the range where the log-likelihood is a parabola.
	aimedBow = 1e-4
	// longestStep, as a share of a parameter's range, keeps a curved ridge from passing for a peak.
	longestStep = 1e-3
	// maxObservedInflation is the variance inflation beyond which differences cannot tell the information from a singular one.
	maxObservedInflation = 1e6
	// onBound is the distance from a bound, as a share of its size, within which a parameter lies on it.
	onBound = 1e-6
)

// Observed returns the observed information at x of a cost, which is a negated log-likelihood, and the standard errors
// that [Variances] gives. A variable on a bound has a row of zeros and an error of NaN.
func Observed(cost func([]float64) float64, x, lower, upper []float64) (information *mat.SymDense, errs []float64) {
	value, steps := cost(x), make([]float64, len(x))
	for i := range x {
		width, room := upper[i]-lower[i], min(x[i]-lower[i], upper[i]-x[i])
		if room > onBound*min(width, max(math.Abs(x[i]), 1)) {
			steps[i] = stepFor(cost, x, i, value, min(room/2, longestStep*max(width, math.Abs(x[i]))))
		}
	}
	information = Hessian(cost, x, value, steps)
	errs = Variances(information, maxObservedInflation)
	for i, step := range steps {
		if errs[i] = math.Sqrt(errs[i]); step == 0 {
			errs[i] = math.NaN()
		}
	}
	return information, errs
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

package models

// ImpliedBarrier is a model with no parameters, in which a firm defaults when a standard Brownian motion from 0 is
// found at or below a barrier. The barrier is the one that reproduces a given survival curve.
type ImpliedBarrier interface {
	Model
	// Barrier returns the knots of that barrier, up to so many years or just past them.
	Barrier(survival func(years float64) float64, years float64) (times, levels []float64)
	// BarrierSurvival returns the probability of no default up to each knot of a barrier. It is more accurate than
	// Barrier, so that it measures how well that did.
	BarrierSurvival(times, levels []float64) []float64
}

// Shifted is an intensity that, once fitted, may gain the function of time that makes it match every quote. Its Survival
// is without that shift.
type Shifted interface {
	DefaultCurve
	// HasShift reports whether this form gains it.
	HasShift() bool
}

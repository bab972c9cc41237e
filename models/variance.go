package models

// StochasticVariance is a process whose first parameter is today's value of a variance that moves. If that is all the
// state that it has, options on the equity of a firm with such assets can be priced.
type StochasticVariance interface {
	Characteristic
	// LogTransform returns ln E[exp(z X + zVariance v)], where v is the variance after so many years and X is as in
	// the cumulant.
	LogTransform(z, zVariance, years Expr, p []Expr) Expr
}

// TwoRegimes is a process that starts in the first of two regimes, and has no other state. Options on the equity of a
// firm with such assets can be priced.
type TwoRegimes interface {
	Characteristic
	// LogRegimeTransform returns ln E[exp(z X + zRegime s)], where s is 1 in the second regime after so many years and 0
	// in the first, and X is as in the cumulant.
	LogRegimeTransform(z, zRegime, years Expr, p []Expr) Expr
	// Switched returns the parameter values of the same process as it goes on from the second regime.
	Switched(p []float64) []float64
}

package models

// StochasticVariance is a process whose first parameter is today's value of a variance that moves. If that is all the
// state that it has, options on the equity of a firm with such assets can be priced.
type StochasticVariance interface {
	Characteristic
	// LogTransform returns ln E[exp(z X + zVariance v)], where v is the variance after so many years and X is as in
	// the cumulant.
	LogTransform(z, zVariance, years Expr, p []Expr) Expr
}

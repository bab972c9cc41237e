package models

// ShortRate is a model of the riskless rate. Its first four parameters are r0, kappa, theta and sigma.
type ShortRate interface {
	Model
	// LogBonds writes to dst the logarithm of the value of 1 paid after each of the times in years.
	LogBonds(dst, years, p []float64)
	// LogTransition returns the log density of the rate to, so many years after it was from.
	LogTransition(from, to, years float64, p []float64) float64
	// Elasticity is the power of the rate to which its volatility is proportional. Above 0, the rate cannot be
	// negative.
	Elasticity() float64
}

// RateDriven is a model with a short rate of its own. Unless a calibration is named to supply that part, it is fitted
// to the discount curve first, and inherited from there.
type RateDriven interface {
	Dependent
	// ShortRate returns the model that the rate follows.
	ShortRate() ShortRate
}

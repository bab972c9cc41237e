package models

// Series is a process whose log price is normal given its jumps, its regimes or its clock, so that an option is worth
// a weighted sum of Black values. The sum keeps its relative accuracy at the shortest expiries and the farthest strikes.
type Series interface {
	Model
	// SeriesValue returns the undiscounted value of a European call or put over its strike K, at logStrike = ln(K/F).
	// Where the series cannot be summed it returns NaN.
	SeriesValue(call bool, logStrike, years float64, p []float64) float64
}

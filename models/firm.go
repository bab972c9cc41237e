package models

// Firm is a model of a firm's assets, of which the equity is a European call struck at the debt. It can be fitted to
// a history of equity values.
//
// Values are logarithms of ratios to the debt, so no result depends on the money unit.
type Firm interface {
	Model
	// ImplyAssets inverts the value of equity. Equity and assets are in units of the debt's present value, and the
	// debt is due in maturity years. On entry logAssets holds first guesses. On return it holds the assets at which
	// the equity is worth logEquity, or NaN, and logDelta holds the logarithm of d equity / d assets there.
	ImplyAssets(logAssets, logDelta, logEquity []float64, maturity float64, p []float64)
	// LogDensities writes to dst the log density, under the physical measure, of each log return of the assets over
	// step years. The two must not overlap.
	LogDensities(dst, returns []float64, step float64, p []float64)
	// DriftAndVol returns the assets' expected growth rate under the physical measure, and the annualised standard
	// deviation of their log return.
	DriftAndVol(p []float64) (drift, vol float64)
	// DefaultProbability returns the probability that assets of e^logCover times the debt's face value, expected to
	// grow at the rate drift, are below that face value after horizon years.
	DefaultProbability(logCover, drift, horizon float64, p []float64) float64
}

// FirmProcess is a process that has a form of its own in which to describe a firm. A [Levy] process
// needs none, since its cumulant gives all that a [Firm] must.
type FirmProcess interface {
	Model
	// Firm returns that form. Its parameters are those of the process, and then its drifts.
	Firm() Firm
}

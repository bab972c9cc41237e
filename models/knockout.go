package models

// KnockOut is a model of a firm whose share is worth its assets less a barrier until that first reaches zero, and
// nothing afterwards. Assets and barrier grow with the share's forward, so one set of parameters gives both its
// options and its default curve, which takes no discounts. The first parameter is [Leverage]: the barrier over the sum
// of itself and the share price.
type KnockOut interface {
	DefaultCurve
	// Calls writes to dst the undiscounted values of European calls on the share. Values and strikes are in units of
	// the forward. Puts follow by parity, since they pay their strike after a default. Where the model cannot be
	// evaluated it writes NaN.
	Calls(dst, strikes []float64, years float64, p []float64)
}

// IntegratedVariance is a [KnockOut] whose assets have a variance that moves independently of their own shocks. The
// firm is then described by the Laplace transform of that variance's integral.
type IntegratedVariance interface {
	KnockOut
	// LogLaplace writes ln E[exp(-u ∫ variance dt)] for each positive argument u, up to each of the times in years.
	// The destination has a row of arguments for each time.
	LogLaplace(dst, arguments, years, p []float64)
}

// FirmPair is a model of two firms. As a [KnockOut] it describes the first.
type FirmPair interface {
	IntegratedVariance
	// Second returns the values at which the model describes the second firm instead. It leaves the leverage as it is.
	Second(p []float64) []float64
	// Correlation returns that of the two firms' asset returns over so many years.
	Correlation(years float64, p []float64) float64
	// Mirror returns the values that give each firm the same law as p does, and the opposite correlation.
	Mirror(p []float64) []float64
	// Unseen returns, by name, the parameters of which the prices of one firm, or of both, say nothing of their own.
	// Each has the value at which to hold it, given the correlation that is known from elsewhere.
	Unseen(firms int, correlation float64) map[string]float64
}

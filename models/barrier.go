package models

// Debt is a firm's one zero-coupon bond.
type Debt struct {
	// Face is in units of today's assets. One below the barrier at maturity, such as 0, stands for that barrier.
	Face float64
	// Years is the time until it is due, and Rate the continuous riskless rate.
	Years, Rate float64
}

// BarrierFirm is a firm that defaults when its assets first fall to a barrier, which is [Leverage] times their value
// today. Its equity is a down-and-out call on them. All money is in units of today's assets.
type BarrierFirm interface {
	DefaultCurve
	// Equity returns the value of the equity, and its derivative in the assets with the barrier and the debt held still.
	Equity(debt Debt, p []float64) (value, delta float64)
	// EquityOptions returns the values of a European call and put on the whole equity, which is worth nothing after
	// default. They are NaN unless expiry, in years, is before the debt is due.
	EquityOptions(strike, expiry float64, debt Debt, p []float64) (call, put float64)
}

package process

import (
	"math"

	"github.com/recal/recal/internal/num/special"
)

// MertonFirm is one firm of the [Merton] model on one date. A fit publishes its fields as asset_value, asset_vol,
// default_point, debt_maturity and rate. All but Rate must be positive.
//
// A drift is the assets' expected growth rate: Rate gives the risk-neutral measure, and asset_drift the physical one.
type MertonFirm struct {
	Assets, Vol float64
	// Debt is the face value of a zero-coupon bond that is due in Maturity years.
	Debt, Maturity float64
	// Rate is the continuous riskless rate to Maturity.
	Rate float64
}

// DistanceToDefault returns the number of standard deviations by which the log assets are expected to exceed the log
// debt at maturity.
func (f MertonFirm) DistanceToDefault(drift float64) float64 {
	return distanceToDefault(math.Log(f.Assets/f.Debt), drift, f.Vol, f.Maturity)
}

// DefaultProbability returns the probability that the assets are below the debt at maturity.
func (f MertonFirm) DefaultProbability(drift float64) float64 {
	return special.NormalCDF(-f.DistanceToDefault(drift))
}

// LossGivenDefault returns the share of the debt that its holders expect to lose if the firm defaults.
func (f MertonFirm) LossGivenDefault(drift float64) float64 {
	d1, d2 := f.d(drift)
	logForwardCover := math.Log(f.Assets/f.Debt) + drift*f.Maturity
	return -math.Expm1(logForwardCover + special.LogNormalCDF(-d1) - special.LogNormalCDF(-d2))
}

// EquityValue returns the value of the shares, a call on the assets.
func (f MertonFirm) EquityValue() float64 {
	d1, d2 := f.d(f.Rate)
	return f.Assets*special.NormalCDF(d1) - f.risklessDebt()*special.NormalCDF(d2)
}

// DebtValue returns the value of the debt.
func (f MertonFirm) DebtValue() float64 {
	d1, d2 := f.d(f.Rate)
	return f.Assets*special.NormalCDF(-d1) + f.risklessDebt()*special.NormalCDF(d2)
}

// CreditSpread returns the debt's continuous yield over Rate.
func (f MertonFirm) CreditSpread() float64 {
	return -math.Log1p(-f.DefaultProbability(f.Rate)*f.LossGivenDefault(f.Rate)) / f.Maturity
}

// TerminalCDSSpread returns the par spread of protection to Maturity that settles at the end of each period, with no
// accrued premium. The model has no default time, so the running maximum of its risk-neutral default probability
// stands in for one. That is a convention, and a lower bound on the spread under first passage.
func (f MertonFirm) TerminalCDSSpread(recovery float64, paymentsPerYear int) float64 {
	var protection, annuity, defaulted float64
	perYear := float64(paymentsPerYear)
	periods := max(1, math.Round(f.Maturity*perYear))
	for i := 1.0; i <= periods; i++ {
		due := f
		due.Maturity = i / perYear
		discount, next := math.Exp(-f.Rate*due.Maturity), max(defaulted, due.DefaultProbability(f.Rate))
		protection += discount * (next - defaulted)
		annuity += discount * (1 - next) / perYear
		defaulted = next
	}
	return (1 - recovery) * protection / annuity
}

// EquityOptions returns the values of a European call and put on the whole equity. They are NaN unless expiry, in
// years, is before Maturity.
//
// R. Geske, The valuation of compound options, Journal of Financial Economics 7 (1979), 63-81.
func (f MertonFirm) EquityOptions(strike, expiry float64) (call, put float64) {
	atExpiry := f
	atExpiry.Maturity -= expiry
	exercise := f // The option ends in the money where this firm survives.
	exercise.Debt, exercise.Maturity = atExpiry.assetsWorth(strike), expiry

	a1, a2 := exercise.d(f.Rate)
	d1, d2 := f.d(f.Rate)
	rho, discounted := math.Sqrt(expiry/f.Maturity), strike*math.Exp(-f.Rate*expiry)
	value := func(side float64) float64 {
		equity := f.Assets*special.BivariateNormalCDF(side*a1, d1, side*rho) -
			f.risklessDebt()*special.BivariateNormalCDF(side*a2, d2, side*rho)
		return max(0, side*(equity-discounted*special.NormalCDF(side*a2)))
	}
	return value(1), value(-1)
}

// assetsWorth returns the assets at which the equity has the given value.
func (f MertonFirm) assetsWorth(equity float64) float64 {
	unit := f.risklessDebt()
	logAssets := []float64{math.Log1p(equity / unit)}
	Merton{}.ImplyAssets(logAssets, []float64{0}, []float64{math.Log(equity / unit)}, f.Maturity, []float64{f.Vol, 0})
	return unit * math.Exp(logAssets[0])
}

func (f MertonFirm) d(drift float64) (d1, d2 float64) {
	d2 = f.DistanceToDefault(drift)
	return d2 + f.Vol*math.Sqrt(f.Maturity), d2
}

func (f MertonFirm) risklessDebt() float64 { return f.Debt * math.Exp(-f.Rate*f.Maturity) }

// Package cirswap values interest-rate swaps, and options to enter them, on the short rate of Cox, Ingersoll and Ross
// (1985), "A theory of the term structure of interest rates".
package cirswap

import (
	"math"

	"github.com/recal/recal/optimize"
)

// Rate is the short rate dr = Kappa (Theta - r) dt + Sigma sqrt(r) dW, which starts at R0.
type Rate struct {
	R0, Kappa, Theta, Sigma float64
	// shift, unless it is nil, is the discount due to a function of time that is added to the rate.
	shift func(years float64) float64
}

// Matching adds to the rate the function of time with which it gives a market's discounts, as in Brigo and Mercurio
// (2001), "A deterministic-shift extension of analytically-tractable and time-homogeneous short-rate models". Laws and
// bonds remain those of the rate without it.
func (r Rate) Matching(discount func(years float64) float64) Rate {
	matched := r
	matched.shift = func(years float64) float64 { return discount(years) / r.bond(1, years).value(r.R0) }
	return matched
}

// Shift returns the factor by which [Rate.Matching] changes every discount over so many years.
func (r Rate) Shift(years float64) float64 {
	if r.shift == nil {
		return 1
	}
	return r.shift(years)
}

func (r Rate) gamma() float64 { return math.Sqrt(r.Kappa*r.Kappa + 2*r.Sigma*r.Sigma) }

func (r Rate) shape() float64 { return 2 * r.Kappa * r.Theta / (r.Sigma * r.Sigma) }

// bond returns the value of an amount that is paid after so many years.
func (r Rate) bond(amount, years float64) bond {
	h := r.gamma()
	decayed, excess := -math.Expm1(-h*years), 2*r.Sigma*r.Sigma/(h+r.Kappa)
	logLevel := -r.shape() * (excess*years/2 + math.Log1p(-excess*decayed/(2*h)))
	return bond{amount * math.Exp(logLevel), 2 * decayed / (2*h - excess*decayed)}
}

// Discount returns today's value of 1 paid after so many years.
func (r Rate) Discount(years float64) float64 { return r.bond(r.Shift(years), years).value(r.R0) }

// Law returns that of the rate after so many years.
func (r Rate) Law(years float64) Law {
	scale := -r.Sigma * r.Sigma * math.Expm1(-r.Kappa*years) / (2 * r.Kappa)
	return Law{scale, r.shape(), r.R0 * math.Exp(-r.Kappa*years) / scale}
}

// ForwardLaw is [Rate.Law] under the forward measure of that time.
func (r Rate) ForwardLaw(years float64) Law {
	h, variance := r.gamma(), r.Sigma*r.Sigma
	decayed := -math.Expm1(-h * years)
	p := 2 * h / (variance * decayed)
	q := p*(1-decayed) + (r.Kappa+h)/variance
	return Law{1 / q, r.shape(), p * p * (1 - decayed) * r.R0 / q}
}

// Swap pays a fixed rate and receives the floating one, or the reverse if its notional is negative. Its payments are
// counted back from its maturity, Frequency times a year.
type Swap struct{ Notional, Fixed, Start, Maturity, Frequency float64 }

// bond is worth level × exp(-duration × the rate).
type bond struct{ level, duration float64 }

func (b bond) value(rate float64) float64 { return b.level * math.Exp(-b.duration*rate) }

// Bonds is a sum of zero-coupon bonds.
type Bonds []bond

// Remaining returns what is left of some swaps at a time, without the interest that has accrued since the last payment.
func (r Rate) Remaining(swaps []Swap, t float64) (bonds Bonds) {
	passed := r.Shift(t)
	payment := func(amount, at float64) bond { return r.bond(amount*r.Shift(at)/passed, at-t) }
	for _, s := range swaps {
		start := max(s.Start, t)
		if start >= s.Maturity {
			continue
		}
		bonds = append(bonds, payment(s.Notional, start), payment(-s.Notional, s.Maturity))
		for paid := s.Maturity; paid > start; paid -= 1 / s.Frequency {
			bonds = append(bonds, payment(-s.Notional*s.Fixed*min(1/s.Frequency, paid-start), paid))
		}
	}
	return bonds
}

// Value returns that of the bonds at a short rate.
func (bonds Bonds) Value(rate float64) (value float64) {
	for _, b := range bonds {
		value += b.value(rate)
	}
	return value
}

// Parts returns the means of the positive and of the negative part of the value. Between two rates at which the value
// is zero, each bond's share is in closed form, as in Jamshidian (1989), "An exact bond option formula".
func (bonds Bonds) Parts(law Law) (positive, negative float64) {
	var before float64
	for _, edge := range append(bonds.zeros(law), math.Inf(1)) {
		var below float64
		for _, b := range bonds {
			mean, tilted := law.tilted(b.duration)
			below += b.level * mean * tilted.cdf(edge)
		}
		positive, negative, before = positive+max(below-before, 0), negative+max(before-below, 0), below
	}
	return positive, negative
}

// zeros returns the rates at which the value changes sign.
func (bonds Bonds) zeros(law Law) (rates []float64) {
	const cells = 64
	least, most := law.span()
	from, wasPositive := least, bonds.Value(least) > 0
	for i := 1.0; i <= cells; i++ {
		to := least + (most-least)*(i/cells)*(i/cells)
		if isPositive := bonds.Value(to) > 0; isPositive != wasPositive {
			zero, _ := optimize.Brent(bonds.Value, from, to, 1e-13) // The ends bracket it.
			rates, wasPositive = append(rates, zero), isPositive
		}
		from = to
	}
	return rates
}

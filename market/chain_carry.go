package market

import (
	"math"
	"slices"

	"github.com/recal/recal/market/internal/american"
	"github.com/recal/recal/market/internal/robust"
)

// settleCarry finds the spot and each expiry's discount and forward.
func (c *chainCleaner) settleCarry() {
	// Each American pair costs two early-exercise premiums on every pass.
	const europeanPairs, americanPairs, maxPasses = 12, 6, 8
	c.startDiscounts()
	pairs := europeanPairs
	if c.anyAmerican {
		pairs = americanPairs
	}
	for _, e := range c.expiries {
		e.choosePairs(pairs)
		e.implyForward()
	}
	c.settleSpot()
	// Premiums depend on the forward, and parity holds only net of premiums.
	for pass := 0; c.anyAmerican && pass < maxPasses; pass++ {
		if c.Rates == nil {
			c.discountFromCarry()
			c.settleSpot()
		}
		if !c.refineForwards() {
			break
		}
		c.settleSpot()
	}
	c.fillForwards()
	if c.rateFlag != "" {
		c.flag(c.rateFlag)
	}
	if c.spotImplied {
		c.flag(flagImpliedSpot)
	}
}

func (c *chainCleaner) startDiscounts() {
	switch {
	case len(c.expiries) == 0:
	case c.Rates != nil:
		for _, e := range c.expiries {
			e.Discount = c.Rates.At(e.Years)
		}
	case !c.anyAmerican && c.discountFromParity():
		c.rateFlag = flagImpliedRate
	default:
		c.rateFlag = flagZeroRate
	}
}

// discountFromCarry takes the rate to be the forwards' growth plus the known dividends. Early exercise hides the
// discount from parity, and this is the least rate that the forwards allow.
func (c *chainCleaner) discountFromCarry() {
	const highest = 0.5
	var first *chainExpiry
	var rates []robust.Point
	logGross := func(e *chainExpiry) float64 { // ln of the forward as it would be with no dividends.
		terms := c.terms(e, c.knownYield())
		return math.Log(e.Forward/terms.Forward()) + terms.Rate*e.Years
	}
	for _, e := range c.withForwards() {
		if first == nil {
			first = e
		} else if rate := (logGross(e) - logGross(first)) / (e.Years - first.Years); rate < highest {
			rates = append(rates, robust.Point{Y: rate, Width: (e.band + first.band) / (e.Years - first.Years)})
		}
	}
	var rate float64
	c.rateFlag = flagZeroRate
	if len(rates) > 0 {
		if rate = max(robust.Level(rates), 0); rate > 0 {
			c.rateFlag = flagRateFromCarry
		}
	}
	for _, e := range c.expiries {
		e.Discount = math.Exp(-rate * e.Years)
	}
}

// settleSpot keeps the quoted spot unless there is none or the nearest forwards rule it out, as they do a price
// struck after hours.
func (c *chainCleaner) settleSpot() {
	const (
		// unknownYield is as much yield or borrow as may explain a gap between spot and forward.
		unknownYield = 0.1
		// An index closes before its options do, and a European chain's spot bears on no vol.
		europeanSlack = 0.005
	)
	c.spot, c.spotImplied = c.quotedSpot, false
	var spots []robust.Point
	for _, e := range c.withForwards() {
		carry := e.rate() - c.knownYield()
		spot := e.Forward*math.Exp(-carry*e.Years) + e.dividendValue(carry)
		spots = append(spots, robust.Point{Y: spot, Width: e.band + unknownYield*e.Years})
	}
	if len(spots) == 0 || isPositive(c.Spot) {
		return
	}
	implied := robust.Median(spots, 3)
	if !c.anyAmerican {
		implied.Width += europeanSlack
	}
	if math.Abs(c.spot/implied.Y-1) > implied.Width {
		c.spot, c.spotImplied = implied.Y, true
	}
}

// refineForwards finds the pairs' premiums afresh wherever the market has moved since they were last found, and
// reports whether it had.
func (c *chainCleaner) refineForwards() (moved bool) {
	const shareOfBand = 0.05
	for _, e := range c.withForwards() {
		terms, last := c.terms(e, c.impliedYield(e)), e.priced
		shift := (math.Abs(terms.Rate-last.Rate)+math.Abs(terms.Yield-last.Yield))*e.Years + math.Abs(last.Spot/terms.Spot-1)
		if !(shift > shareOfBand*e.band) {
			continue
		}
		moved, e.priced = true, terms
		c.pricer.Reset(terms, american.Coarse)
		for _, pair := range e.pairs {
			c.findPremium(pair.call)
			c.findPremium(pair.put)
		}
		e.implyForward()
	}
	return moved
}

// findPremium values a market's right to early exercise, with the pricer at its expiry.
func (c *chainCleaner) findPremium(m *optionMarket) {
	right := rightOf(m.kind)
	if !m.american || c.pricer.NeverEarly(right, m.strike) {
		m.premium, m.uninformative = 0, false
		return
	}
	var verdict american.Verdict
	m.vol, verdict = c.pricer.Implied(right, m.strike, m.mid(), m.vol)
	if m.premium, m.uninformative = 0, verdict != american.Found; !m.uninformative {
		m.premium = max(m.mid()-c.pricer.European(right, m.strike, m.vol), 0)
	}
}

// fillForwards gives a forward to the expiries that have no parity: from the yields implied on either side, else
// from the known dividends, else from the last implied yield if that is not too far back.
func (c *chainCleaner) fillForwards() {
	const furthestReach = 2
	known := c.withForwards()
	canCarry := c.Rates != nil && (c.DividendYield != nil || len(c.Dividends) > 0)
	for _, e := range c.expiries {
		if e.Forward > 0 || e.tooShort {
			continue
		}
		yield, flag := c.knownYield(), flagForwardInterpolated
		switch next := slices.IndexFunc(known, func(k *chainExpiry) bool { return k.Years > e.Years }); {
		case next == 0:
			yield = c.impliedYield(known[0])
		case next > 0:
			a, b := known[next-1], known[next]
			share := (e.Years - a.Years) / (b.Years - a.Years)
			yield = ((1-share)*c.impliedYield(a)*a.Years + share*c.impliedYield(b)*b.Years) / e.Years
		case canCarry:
			flag = flagForwardFromSpot
		case len(known) > 0 && e.Years <= furthestReach*known[len(known)-1].Years:
			yield = c.impliedYield(known[len(known)-1])
		default:
			continue
		}
		if terms := c.terms(e, yield); isPositive(terms.Forward()) {
			e.Forward = terms.Forward()
			c.flag(flag)
		}
	}
}

func (c *chainCleaner) withForwards() []*chainExpiry {
	return slices.DeleteFunc(slices.Clone(c.expiries), func(e *chainExpiry) bool { return e.Forward == 0 })
}

func (c *chainCleaner) terms(e *chainExpiry, yield float64) american.Expiry {
	return american.Expiry{Spot: c.spot, Years: e.Years, Rate: e.rate(), Yield: yield, Dividends: e.dividends}
}

func (c *chainCleaner) knownYield() float64 {
	if c.DividendYield == nil {
		return 0
	}
	return *c.DividendYield
}

// impliedYield returns the yield and borrow that, with the cash dividends, take the spot to an expiry's forward. It
// is NaN if the dividends are worth more than the share.
func (c *chainCleaner) impliedYield(e *chainExpiry) float64 {
	carry := e.rate()
	for range 8 { // Each round shrinks the error by about the dividends' share of the spot.
		carry = math.Log(e.Forward/(c.spot-e.dividendValue(carry))) / e.Years
	}
	return e.rate() - carry
}

func (e *chainExpiry) rate() float64 { return -math.Log(e.Discount) / e.Years }

func (e *chainExpiry) dividendValue(carry float64) (value float64) {
	for _, d := range e.dividends {
		value += d.Amount * math.Exp(-carry*d.Years)
	}
	return value
}

package market

import (
	"math"

	"github.com/recal/recal/market/internal/american"
	"github.com/recal/recal/schemas"
)

// implyVols turns one side of each strike into vols, and drops the other.
func (c *chainCleaner) implyVols() {
	either := c.Moneyness == MoneynessEither || c.Moneyness != MoneynessOut && c.oneType
	for _, e := range c.expiries {
		if e.tooShort {
			continue
		}
		usable := e.Forward > 0 && c.movePricer(e)
		e.Quotes = make([]VolQuote, 0, len(e.strikes))
		for _, row := range e.strikes {
			out, in := row.call, row.put
			if row.strike < e.Forward {
				out, in = in, out
			}
			switch {
			case !usable:
				c.dropMarket(out, DropNoForward)
				c.dropMarket(in, DropNoForward)
			case out != nil:
				c.addVols(e, out)
				c.dropMarket(in, DropInTheMoney)
			case either:
				if c.addVols(e, in) {
					c.flag(flagInTheMoney)
				}
			default:
				c.dropMarket(in, DropInTheMoney)
			}
		}
	}
}

func (c *chainCleaner) dropMarket(m *optionMarket, reason schemas.Reason) {
	if m != nil {
		c.drop(m.index, reason)
	}
}

// movePricer readies the pricer for an expiry's American quotes, and reports whether some yield gives its forward.
func (c *chainCleaner) movePricer(e *chainExpiry) bool {
	if !c.anyAmerican {
		return true
	}
	yield := c.impliedYield(e)
	c.pricer.Reset(c.terms(e, yield), american.Coarse)
	c.flag(flagEarlyExercise)
	if len(c.Dividends) == 0 && c.DividendYield == nil {
		c.flag(flagImpliedYield)
	}
	return !math.IsNaN(yield)
}

// addVols keeps or drops a market, and reports which.
func (c *chainCleaner) addVols(e *chainExpiry, m *optionMarket) (kept bool) {
	vols, reason := c.volsOf(e, m)
	if reason != "" {
		c.drop(m.index, reason)
		return false
	}
	e.Quotes = append(e.Quotes, vols)
	return true
}

// volsOf returns a market in vol, or why it has none that is wanted. Bid and ask share the premium of the mid.
func (c *chainCleaner) volsOf(e *chainExpiry, m *optionMarket) (VolQuote, schemas.Reason) {
	if m.strike < c.MinStrike*c.spot {
		return VolQuote{}, DropLowStrike
	}
	if c.findPremium(m); m.uninformative || m.american && m.bid <= payoff(m.kind, c.spot, m.strike) {
		return VolQuote{}, DropNoImpliedVol
	}
	option := European{m.kind, e.Forward, m.strike, e.Years, e.Discount}
	mid, err := option.ImpliedVol(m.mid() - m.premium)
	if err == nil && wingDelta(option, mid) < c.MinDelta {
		return VolQuote{}, DropSmallDelta
	}
	bid, bidErr := option.ImpliedVol(m.bid - m.premium)
	ask, askErr := option.ImpliedVol(m.ask - m.premium)
	if bidErr != nil && ask <= c.MaxWidth*mid {
		bid, bidErr = 0, nil
	}
	switch {
	case err != nil || bidErr != nil || askErr != nil:
		return VolQuote{}, DropNoImpliedVol
	case c.MaxWidth > 0 && ask-bid > c.MaxWidth*mid:
		return VolQuote{}, DropTooWide
	}
	return VolQuote{Index: m.index, Strike: m.strike, Bid: bid, Mid: mid, Ask: ask}, ""
}

// wingDelta returns the size of the forward delta of the strike's out-of-the-money option.
func wingDelta(o European, vol float64) float64 {
	total := vol * math.Sqrt(o.Years)
	d1 := math.Log(o.Forward/o.Strike)/total + total/2
	if o.Strike < o.Forward {
		d1 = -d1
	}
	return math.Erfc(-d1/math.Sqrt2) / 2
}

package equity

import (
	"cmp"
	"math"
	"slices"

	"github.com/recal/recal/internal/num/valid"
	"github.com/recal/recal/schemas"
)

// positive returns the value if it is a positive number, and otherwise zero.
func positive(value *float64) float64 {
	if value != nil && valid.Positive(*value) {
		return *value
	}
	return 0
}

// drop is a bar that will be accounted for if it turns out to lie in the window.
type drop struct {
	*schemas.EquityBar
	reason schemas.Reason
}

// screenBars keeps the bars that show a traded price, and places the window.
func (c *cleaner) screenBars() {
	drops := c.takePrices()
	drops = append(drops, c.remove(c.halts(), reasonHalted)...)
	drops = append(drops, c.remove(c.badTicks(), reasonBadTick)...)
	c.start = math.MinInt32
	if len(c.days) > 0 {
		c.start = c.days[max(0, len(c.days)-1-c.settings.Window)].Date
	}
	var sinceLast []drop
	for _, d := range drops {
		if d.Date < c.start && len(c.days) > c.settings.Window {
			continue
		}
		c.out.Rejects = append(c.out.Rejects, d.Reject(d.reason, ""))
		switch d.reason {
		case reasonHalted:
			c.out.Flag(flagHalted)
		case reasonBadTick:
			c.out.Flag(flagBadTick)
		}
		if len(c.days) > 0 && d.Date > c.last().Date {
			sinceLast = append(sinceLast, d)
		}
	}
	if len(sinceLast) > c.settings.MaxRepeats || slices.ContainsFunc(sinceLast, drop.worthless) {
		c.out.Doubt(flagHalted, "the shares show no trade after %s, so their price may be out of date; "+
			"if the firm has defaulted, give a default event", c.last().Date)
	}
}

// worthless reports whether the vendor gave a price of zero, rather than none.
func (d drop) worthless() bool {
	value := cmp.Or(d.Close, d.AdjustedClose, d.MarketCap)
	return value != nil && *value == 0
}

// takePrices makes a day of each bar that has a price, or a capitalisation if more bars have one of those.
func (c *cleaner) takePrices() (drops []drop) {
	bars := c.view.Equity
	var caps, prices int
	for i := range bars {
		if positive(bars[i].MarketCap) > 0 {
			caps++
		}
		if sharePrice(&bars[i]) > 0 {
			prices++
		}
	}
	c.capsOnly = caps > prices
	c.days = spareDays.Get(len(bars))[:0]
	follows := false
	for i := range bars {
		price := sharePrice(&bars[i])
		if c.capsOnly {
			price = positive(bars[i].MarketCap)
		}
		if price > 0 {
			c.days = append(c.days, day{EquityBar: &bars[i], price: price, follows: follows})
		} else {
			drops = append(drops, drop{&bars[i], reasonNoPrice})
		}
		follows = price > 0
	}
	if !c.capsOnly {
		c.scaleAdjusted()
	}
	return drops
}

func sharePrice(bar *schemas.EquityBar) float64 {
	if bar.Close != nil {
		return positive(bar.Close)
	}
	return positive(bar.AdjustedClose)
}

// halts returns the indices of the days that repeat a price for too long to be holidays, or that end the history
// without a trade.
func (c *cleaner) halts() (halted []int) {
	for i := 1; i < len(c.days); i++ {
		from := i
		for i < len(c.days) && c.days[i].price == c.days[from-1].price && positive(c.days[i].Volume) == 0 {
			i++
		}
		endsUntraded := i == len(c.days) && c.last().Volume != nil && positive(c.days[from-1].Volume) > 0
		if i-from > c.settings.MaxRepeats || endsUntraded {
			for ; from < i; from++ {
				halted = append(halted, from)
			}
		}
	}
	return halted
}

// badTicks returns the indices of the days whose price leaps out of a calm series and straight back.
func (c *cleaner) badTicks() (bad []int) {
	const smallest, undone = 1.8, 0.1
	for i := 1; c.settings.InferJumps && i+1 < len(c.days); i++ {
		if !c.movesBy(i, smallest) {
			continue
		}
		out, back := c.logMove(i), c.logMove(i+1)
		normal := max(c.meanMove(i-daysBefore, i), c.meanMove(i+2, i+2+daysAfter))
		if math.Abs(out+back) < undone*math.Abs(out) && math.Abs(out) > isolation*normal && !c.volumeSurges(i) {
			bad = append(bad, i)
			i++
		}
	}
	return bad
}

// remove drops the days at ascending indices.
func (c *cleaner) remove(indices []int, reason schemas.Reason) []drop {
	if len(indices) == 0 {
		return nil
	}
	drops := make([]drop, len(indices))
	for j, i := range indices {
		drops[j] = drop{c.days[i].EquityBar, reason}
		c.days[i].EquityBar = nil
		if i+1 < len(c.days) {
			c.days[i+1].follows = false
		}
	}
	c.days = slices.DeleteFunc(c.days, func(d day) bool { return d.EquityBar == nil })
	return drops
}

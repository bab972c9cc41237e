package equity

import (
	"cmp"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
)

// scaleAdjusted brings each day that has only an adjusted price to the level of the next day that has a traded one
// too, or else of the last such day.
func (c *cleaner) scaleAdjusted() {
	if !slices.ContainsFunc(c.days, func(d day) bool { return d.Close == nil }) {
		return
	}
	scale, from := 1.0, 0
	rescale := func(days []day) {
		for i := range days {
			if days[i].Close == nil {
				days[i].price *= scale
			}
		}
	}
	for i := range c.days {
		if d := &c.days[i]; d.Close != nil && positive(d.AdjustedClose) > 0 {
			scale = d.price / *d.AdjustedClose
			rescale(c.days[from:i])
			from = i
		}
	}
	rescale(c.days[from:])
}

// checkLevel compares the sources of the last day's value, and gives adjusted prices the level of a chain's spot.
func (c *cleaner) checkLevel() {
	last, spot := c.last(), c.chainSpot()
	marketCap, shares, traded := positive(last.MarketCap), positive(last.SharesOutstanding), positive(last.Close)
	if marketCap > 0 && shares > 0 && traded > 0 {
		c.compareLevels("close times shares", traded*shares, "market_cap", marketCap)
	}
	switch {
	case marketCap > 0 || c.capsOnly:
	case traded > 0:
		if spot > 0 {
			c.compareLevels("the close", traded, "the option chain's spot", spot)
		}
	case spot > 0:
		c.takeLevel(spot)
	case !c.recentlyTraded():
		c.out.Flag(flagAdjustedLevel)
		if !c.settings.TrustAdjusted && !c.endsUnadjusted() {
			c.out.Doubt(flagAdjustedLevel, "the prices are adjusted for later dividends, so %.6g on %s may be below the traded price; "+
				"give traded closes, market_cap or an option chain of that day, or set trust_adjusted", last.price, last.Date)
		}
	}
}

// compareLevels flags two values of the equity that disagree, and doubts them if no day's trading could explain it.
func (c *cleaner) compareLevels(name string, value float64, otherName string, other float64) {
	const inexplicable = 0.25
	switch gap := max(value/other, other/value) - 1; {
	case gap > max(inexplicable, c.settings.LevelTolerance):
		c.out.Doubt(target.FlagLevelMismatch, "%s is %.6g on %s, but %s is %.6g; one may be restated for a later split, "+
			"or cover only one class of shares (level_tolerance)", name, value, c.last().Date, otherName, other)
	case gap > c.settings.LevelTolerance:
		c.out.Flag(target.FlagLevelMismatch)
	}
}

// takeLevel scales the adjusted prices so that they end at a traded price.
func (c *cleaner) takeLevel(traded float64) {
	c.out.Flag(flagLevelFromChain)
	scale := traded / c.last().price
	if math.Abs(1/scale-1) > c.settings.LevelTolerance {
		c.out.Flag(target.FlagLevelMismatch)
	}
	for i := range c.days {
		if c.days[i].Close == nil {
			c.days[i].price *= scale
		}
	}
}

// chainSpot returns the spot of a chain quoted on the last day, or zero.
func (c *cleaner) chainSpot() float64 {
	for i := range c.view.Options {
		quote := &c.view.Options[i]
		if spot := cmp.Or(c.spot, positive(quote.Spot)); quote.Date == c.last().Date && spot > 0 {
			return spot
		}
	}
	return 0
}

// recentlyTraded reports whether an adjusted price was tied to a traded level within a quarter of the last day.
func (c *cleaner) recentlyTraded() bool {
	return slices.ContainsFunc(c.days[c.firstOn(c.last().Date-92):], func(d day) bool {
		return positive(d.AdjustedClose) > 0 && (d.Close != nil || positive(d.MarketCap) > 0)
	})
}

// endsUnadjusted reports whether the vendor's adjusted series seems to end on the as-of date, where it equals the
// traded price. A view cannot show whether later bars exist, but an adjustment for later dividends takes prices off
// whole cents. From 100 up, a vendor that prints five digits shows whole cents either way.
func (c *cleaner) endsUnadjusted() bool {
	const evidence = 3
	offCents := func(d day) bool {
		cents := 100 * d.price
		return math.Abs(cents-math.Round(cents)) > 1e-4+2e-7*cents // Some vendors keep prices in single precision.
	}
	if slices.ContainsFunc(c.days[max(0, len(c.days)-evidence):], offCents) {
		return false
	}
	return c.last().price < 100 || slices.ContainsFunc(c.days, func(d day) bool { return d.price >= 100 && offCents(d) })
}

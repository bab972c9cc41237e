package equity

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// shareSource says where the share counts come from.
type shareSource int

const (
	fromSheets shareSource = iota
	fromBars
	// fromCaps is the bars' capitalisation over their price, which is on the price's split basis by construction.
	fromCaps
)

const (
	// shareJump is the daily change in a bar's share count from which it is not taken for a return.
	shareJump = 0.02
	// restatementDays is how far from a split its effect on the counts may be dated: a report filed after the split
	// restates a period before it, and a vendor's count may wait for the next report.
	restatementDays = 120
)

// chooseShares takes the counts from the bars, unless the balance sheets have a newer one.
func (c *cleaner) chooseShares() error {
	if c.capsOnly {
		c.shares, c.sharesFrom = timeline{figures: []figure{{value: 1}}}, fromCaps
		return nil
	}
	counts, source, newest := c.barCounts()
	inSheets := len(c.shares.figures) > 0
	switch {
	case len(counts.figures) > 0 && (!inSheets || newest >= c.shares.latest(c.last().Date).period):
		c.shares, c.sharesFrom = counts, source
	case inSheets:
		c.checkReports(&c.shares, "share count", c.last().Date)
	default:
		return c.out.Fail(target.FlagNoData, "the prices have no share count; give shares_outstanding with them or "+
			"in a balance sheet, or give market_cap")
	}
	return nil
}

// barCounts returns the bars' share counts, and the source and date of the newest.
func (c *cleaner) barCounts() (counts timeline, source shareSource, newest schemas.Date) {
	var before float64
	for i := range c.days {
		d := &c.days[i]
		count, from := positive(d.SharesOutstanding), fromBars
		if marketCap := positive(d.MarketCap); marketCap > 0 {
			count, from = marketCap/d.price, fromCaps
		}
		if count == 0 {
			continue
		}
		if count != before {
			counts.add(figure{from: d.Date, period: d.Date, value: count})
		}
		before, source, newest = count, from, d.Date
	}
	return counts, source, newest
}

// countAtStart returns the share count for the start of a return, given each end's own.
func (c *cleaner) countAtStart(own, atEnd float64) float64 {
	switch {
	case c.sharesFrom == fromSheets && !c.settings.Textbook():
		return atEnd
	case c.sharesFrom != fromSheets && math.Abs(atEnd-own) > shareJump*own:
		c.out.Flag(flagShareJump)
		return atEnd
	}
	return own
}

// countJump returns the index of the count, dated near a split, that is most nearly ratio times the one before. It
// returns 0 if none is within tolerance of that, in logarithms.
func (c *cleaner) countJump(date schemas.Date, ratio, tolerance float64) int {
	best, counts := 0, c.shares.figures
	for j := 1; j < len(counts); j++ {
		if date < counts[j-1].period-restatementDays || date > counts[j].period+restatementDays {
			continue
		}
		if miss := math.Abs(math.Log(counts[j].value / counts[j-1].value / ratio)); miss < tolerance {
			best, tolerance = j, miss
		}
	}
	return best
}

// rebaseShares restates every count in the shares of the last day, as the prices are.
func (c *cleaner) rebaseShares() {
	for _, s := range c.splits {
		if j := c.countJump(s.date, s.ratio, min(math.Abs(math.Log(s.ratio))/2, 0.25)); j > 0 {
			scaleFigures(c.shares.figures[:j], s.ratio)
		} else {
			c.rebaseForUncounted(s)
		}
	}
	if c.settings.InferJumps && c.sharesFrom != fromCaps {
		c.rebaseForUndeclared()
	}
}

// rebaseForUncounted deals with a split at which the counts do not jump: they are all from before it, or all restated.
func (c *cleaner) rebaseForUncounted(s split) {
	const advice = "; give a balance sheet dated after the split, or market_cap"
	if c.sharesFrom != fromSheets {
		if s.inPrices && c.last().Date-s.date < restatementDays {
			c.out.Doubt(target.FlagShareBasis, "the bars' share count does not change at the split of %s, and may not reflect it yet", s.date)
		}
		return
	}
	newest := c.shares.figures[len(c.shares.figures)-1]
	if newest.period >= s.date {
		return
	}
	scaleFigures(c.shares.figures, s.ratio)
	c.out.Flag(target.FlagShareBasis)
	// A vendor that restates prices may restate counts too, and so does a report that is filed after the split.
	if !s.inPrices || len(c.shares.figures) == 1 && newest.from >= s.date {
		c.out.Doubt(target.FlagShareBasis, "the share count of %s is taken to be from before the split of %s, and multiplied by %.4g"+advice,
			newest.period, s.date, s.ratio)
	}
}

// rebaseForUndeclared finds the splits that only the counts show, because the prices are restated for them.
func (c *cleaner) rebaseForUndeclared() {
	const tolerance = 0.05
	counts := c.shares.figures
	for j := 1; j < len(counts); j++ {
		ratio, ok := nearestRatio(counts[j].value/counts[j-1].value, wholeRatios, tolerance)
		if !ok || counts[j].from <= c.start {
			continue
		}
		if counts[j].from > c.last().Date { // Interpolation must not run towards a split that is yet to come.
			c.shares.figures = slices.Clip(counts[:j])
			return
		}
		scaleFigures(counts[:j], ratio)
		c.out.Flag(target.FlagShareBasis)
		if ratio == 2 {
			c.out.Doubt(target.FlagShareBasis, "the share count doubles by %s, which is taken for a split but may be a merger; "+
				"give a split event, or set infer_jumps=false", counts[j].period)
		}
	}
}

func scaleFigures(figures []figure, by float64) {
	for i := range figures {
		figures[i].value *= by
	}
}

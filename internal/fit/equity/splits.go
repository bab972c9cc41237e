package equity

import (
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/schemas"
)

// split is a change of the share unit.
type split struct {
	date schemas.Date
	// ratio is the new shares per old share.
	ratio float64
	// inPrices says that the prices as given jump at it, rather than being restated for it.
	inPrices bool
}

// The usual ratios of a split; their inverses are those of a reverse split. Prices often fall by a fractional ratio
// on news, so those need other evidence.
var (
	wholeRatios = []float64{2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100}
	allRatios   = append([]float64{5.0 / 4, 4.0 / 3, 3.0 / 2, 5.0 / 2}, wholeRatios...)
)

// smallestJump is the factor below which a move is never questioned.
const smallestJump = 1.2

// nearestRatio returns the ratio or inverse ratio nearest to x, and whether it is within tolerance in logarithms.
func nearestRatio(x float64, ratios []float64, tolerance float64) (float64, bool) {
	size := max(x, 1/x)
	miss := func(ratio float64) float64 { return max(size/ratio, ratio/size) }
	best := ratios[0]
	for _, ratio := range ratios {
		if miss(ratio) < miss(best) {
			best = ratio
		}
	}
	ok := math.Log(miss(best)) <= tolerance
	if x < 1 {
		best = 1 / best
	}
	return best, ok
}

// repairJumps takes out of the returns whatever is not a gain or a loss, trying the best evidence first.
func (c *cleaner) repairJumps() {
	declared := c.applyEvents()
	for i := 1; i < len(c.days); i++ {
		if c.applyVendorReturn(i) || !c.movesBy(i, smallestJump) || slices.Contains(declared, i) {
			continue
		}
		if !c.applyCountJump(i) && c.settings.InferJumps {
			c.inferJump(i)
		}
	}
}

// undoSplit restates the prices before day i.
func (c *cleaner) undoSplit(i int, ratio float64) {
	for j := range i {
		c.days[j].price /= ratio
	}
	c.splits = append(c.splits, split{c.days[i].Date, ratio, true})
	c.flagOn(i, flagSplit)
}

// flagOn raises a flag if the return of day i is in the window.
func (c *cleaner) flagOn(i int, flag schemas.Flag) {
	if c.days[i].Date > c.start {
		c.out.Flag(flag)
	}
}

// applyEvents undoes the declared splits that the prices show, and returns the indices of their days. A ratio of 1
// declares that a day's move is real.
func (c *cleaner) applyEvents() (declared []int) {
	for _, event := range c.view.Events {
		ratio := positive(event.Value)
		repeated := func(s split) bool { return s.ratio == ratio && max(s.date-event.Date, event.Date-s.date) <= daysAfter }
		if event.Type != schemas.Split || ratio == 0 || event.Date > c.last().Date || slices.ContainsFunc(c.splits, repeated) {
			continue
		}
		i, shown := c.dayOfSplit(event.Date, ratio)
		switch {
		case ratio == 1:
			declared = append(declared, i)
		case c.capsOnly: // A capitalisation does not change at a split.
		case shown:
			c.undoSplit(i, ratio)
			declared = append(declared, i)
		default:
			c.splits = append(c.splits, split{event.Date, ratio, false})
		}
	}
	return declared
}

// dayOfSplit returns the day on which the prices show a split. Vendors date some by their record or payment day, so a
// large one is also looked for on the days around.
func (c *cleaner) dayOfSplit(date schemas.Date, ratio float64) (i int, shown bool) {
	const slack = 3
	size := math.Log(ratio)
	shows := func(i int, within float64) bool {
		return i > 0 && i < len(c.days) && math.Abs(c.logMove(i)+size) < within*math.Abs(size)
	}
	due := c.firstOn(date)
	if shows(due, 0.5) {
		return due, true
	}
	for i := due - slack; i <= due+slack && date >= c.days[0].Date; i++ {
		if shows(i, 0.25) && c.movesBy(i, smallestJump) {
			return i, true
		}
	}
	return due, false
}

// applyVendorReturn makes day i's return the vendor's where the two differ by more than an ordinary dividend. It
// reports whether the vendor has settled what the return is.
func (c *cleaner) applyVendorReturn(i int) bool {
	const largestDividend, rounding = 0.1, 0.01
	d, growth := &c.days[i], c.vendorGrowth(i)
	if growth == 0 || d.Close == nil && d.Return == nil && !c.capsOnly {
		return false
	}
	excess := growth * c.days[i-1].price / d.price
	tolerance, flag := largestDividend, flagDistribution
	if c.capsOnly {
		tolerance, flag = shareJump, flagShareJump
	}
	if math.Abs(excess-1) <= tolerance {
		return d.Return != nil && d.follows // An adjusted close can miss a split just as the close does.
	}
	ratio, usual := nearestRatio(excess, allRatios, rounding)
	switch {
	case !c.capsOnly && usual:
		c.undoSplit(i, ratio)
	case !c.capsOnly && excess < 1/smallestJump:
		c.undoSplit(i, excess)
	default:
		d.lost = 1 - 1/excess
		c.flagOn(i, flag)
	}
	return true
}

// applyCountJump undoes a split that a matching jump in the share count confirms, and reports whether there is one.
func (c *cleaner) applyCountJump(i int) bool {
	move := c.logMove(i)
	j := c.countJump(c.days[i].Date, math.Exp(-move), min(math.Abs(move)/4, 0.15))
	if j == 0 {
		return false
	}
	counts := c.shares.figures
	ratio, usual := nearestRatio(counts[j].value/counts[j-1].value, allRatios, 0.05)
	switch sameDay := c.sharesFrom != fromSheets && counts[j].period == c.days[i].Date; {
	case sameDay && !usual:
		ratio = counts[j].value / counts[j-1].value
	case !sameDay && (!usual || !c.isolated(i)): // A firm in trouble may issue shares in the quarter of its crash.
		return false
	}
	c.undoSplit(i, ratio)
	return true
}

func (c *cleaner) isolated(i int) bool {
	return math.Abs(c.logMove(i)) > isolation*c.normalMove(i) && !c.volumeSurges(i)
}

// inferJump judges a large move that nothing in the data explains, if it is isolated.
func (c *cleaner) inferJump(i int) {
	const (
		// fewestAfter is the number of later days needed to tell a change of units from news.
		fewestAfter = 3
		// implausibleRise is a one-day factor that is far more often an odd reverse split than a gain.
		implausibleRise = 3
	)
	if !c.isolated(i) {
		return
	}
	d, growth := &c.days[i], c.days[i].price/c.days[i-1].price
	ratio, splitLike := c.looksLikeSplit(i)
	settled, issue := i+fewestAfter < len(c.days), c.capsOnly && growth > 1
	doubt := func(flag schemas.Flag, reading string) {
		if d.Date > c.start {
			c.out.Doubt(flag, "the equity changes by a factor of %.3g on %s, which is taken %s; "+
				"give a split event for that day, of value 1 if the move is real", growth, d.Date, reading)
		}
	}
	switch {
	case issue && settled:
		if d.noReturn = true; d.Date > c.start {
			c.reject(&d.Stamp, reasonShareJump, "the return, as market_cap grows %.3g times", growth)
			c.out.Flag(flagShareJump)
		}
	case issue:
		doubt(flagShareJump, "as real but may be new shares")
	case splitLike && settled && !c.capsOnly:
		c.undoSplit(i, ratio)
		doubt(flagPossibleSplit, fmt.Sprintf("for a split of %.3g", ratio))
	case splitLike || growth > implausibleRise:
		doubt(flagPossibleSplit, "as real but may be a split")
	}
}

// looksLikeSplit returns the whole ratio that explains day i's move to within an ordinary day's trading, if any.
func (c *cleaner) looksLikeSplit(i int) (ratio float64, ok bool) {
	// restless is a mean daily move at which firms do not split their shares, though they may merge them.
	const restless = 0.05
	move, normal := c.logMove(i), c.normalMove(i)
	tolerance := min(0.01+3*normal, 0.03+0.05*math.Abs(move))
	ratio, ok = nearestRatio(math.Exp(-move), wholeRatios, tolerance)
	return ratio, ok && (ratio < 1 || normal < restless)
}

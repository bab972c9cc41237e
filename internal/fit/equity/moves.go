package equity

import "math"

// A move is isolated if it is many times the mean absolute move on both sides of it. News that moves a price that far
// leaves it restless for days, while a change of units does not.
const (
	daysBefore, daysAfter = 20, 5
	isolation             = 12
)

// movesBy reports whether day i's price is above or below the day before's by at least a factor.
func (c *cleaner) movesBy(i int, factor float64) bool {
	before, price := c.days[i-1].price, c.days[i].price
	return price >= factor*before || before >= factor*price
}

func (c *cleaner) logMove(i int) float64 { return math.Log(c.days[i].price / c.days[i-1].price) }

// meanMove returns the mean absolute log move of those days from index from up to until that exist, or zero.
func (c *cleaner) meanMove(from, until int) float64 {
	from, until = max(from, 1), min(until, len(c.days))
	var sum float64
	for i := from; i < until; i++ {
		sum += math.Abs(c.logMove(i))
	}
	return sum / float64(max(until-from, 1))
}

// normalMove returns the size of the moves around day i, on the more restless side.
func (c *cleaner) normalMove(i int) float64 {
	return max(c.meanMove(i-daysBefore, i), c.meanMove(i+1, i+1+daysAfter))
}

// volumeSurges reports whether far more than usual was traded on day i, both in shares and in money. A split changes
// only the first.
func (c *cleaner) volumeSurges(i int) bool {
	const surge = 3
	var shares, money, n float64
	for _, d := range c.days[max(0, i-daysBefore):i] {
		if volume := positive(d.Volume); volume > 0 {
			shares, money, n = shares+volume, money+volume*d.price, n+1
		}
	}
	volume := positive(c.days[i].Volume)
	return n*volume > surge*shares && n*volume*c.days[i].price > surge*money
}

// vendorGrowth returns the ratio by which the vendor says that a holding grew on day i, or zero if it does not say.
func (c *cleaner) vendorGrowth(i int) float64 {
	before, d := &c.days[i-1], &c.days[i]
	if d.Return != nil && d.follows && *d.Return > -1 {
		return 1 + *d.Return
	}
	// Two files may be adjusted up to different dates.
	if from, to := positive(before.AdjustedClose), positive(d.AdjustedClose); from > 0 && before.Source == d.Source {
		return to / from
	}
	return 0
}

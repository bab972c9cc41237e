package market

import (
	"cmp"
	"math"
	"slices"

	"github.com/recal/recal/market/internal/robust"
)

// parityPoints returns call less put against strike, which is Discount × (Forward - strike) for European options,
// at each strike that has both.
func parityPoints(strikes []strikeMarket) []robust.Point {
	const (
		// premiumDoubt is the share of an early-exercise premium that may be wrong, for it rests on a flat vol.
		premiumDoubt = 0.2
		leastWidth   = 1e-6 // Of the strike, for markets whose bid is their ask.
	)
	points, widths := make([]robust.Point, 0, len(strikes)), make([]float64, 0, len(strikes))
	for _, row := range strikes {
		call, put := row.call, row.put
		if call == nil || put == nil || call.uninformative || put.uninformative {
			continue
		}
		width := (call.ask-call.bid+put.ask-put.bid)/2 + premiumDoubt*(call.premium+put.premium)
		points = append(points, robust.Point{X: row.strike, Y: call.mid() - call.premium - put.mid() + put.premium, Width: width})
		widths = append(widths, width)
	}
	// One freakishly tight market must not outvote the rest.
	floor := medianOf(widths) / 2
	for i := range points {
		points[i].Width = max(points[i].Width, floor, leastWidth*points[i].X)
	}
	return points
}

// forwardPoints returns the forward that each of some strikes implies.
func (e *chainExpiry) forwardPoints(strikes []strikeMarket) []robust.Point {
	points := parityPoints(strikes)
	for i, p := range points {
		points[i].Y, points[i].Width = p.X+p.Y/e.Discount, p.Width/e.Discount
	}
	return points
}

// choosePairs picks the strikes nearest the money, where a wrong discount or premium harms the forward least. Stale
// quotes cluster there too, so a wider ring of strikes first votes those out.
func (e *chainExpiry) choosePairs(count int) {
	points := e.forwardPoints(e.strikes)
	if len(points) == 0 {
		return
	}
	rough := robust.Median(points, 1).Y
	points = nearestPoints(robust.Inliers(nearestPoints(points, rough, 3*count)), rough, count)
	for _, p := range points {
		i, _ := slices.BinarySearchFunc(e.strikes, p.X, func(row strikeMarket, strike float64) int { return cmp.Compare(row.strike, strike) })
		e.pairs = append(e.pairs, e.strikes[i])
	}
}

// nearestPoints returns the count points nearest to x, of some that are in order.
func nearestPoints(points []robust.Point, x float64, count int) []robust.Point {
	for len(points) > count {
		if last := len(points) - 1; x-points[0].X > points[last].X-x {
			points = points[1:]
		} else {
			points = points[:last]
		}
	}
	return points
}

// implyForward sets the forward to the vendor's, unless there is none or several pairs contradict it.
func (e *chainExpiry) implyForward() {
	const (
		pairsToOverrule = 3
		vendorBand      = 1e-3
	)
	e.Forward, e.band = e.vendorForward, vendorBand
	points := e.forwardPoints(e.pairs)
	if len(points) == 0 {
		return
	}
	forward := robust.Level(points)
	if !isPositive(forward) {
		return
	}
	width := slices.MinFunc(points, func(a, b robust.Point) int { return cmp.Compare(a.Width, b.Width) }).Width
	e.band = width / forward
	if e.vendorForward == 0 || len(points) >= pairsToOverrule && math.Abs(forward-e.vendorForward) > 2*width {
		e.Forward = forward
	}
}

// discountFromParity sets the discounts of European options from the slope of parity, and reports whether the quotes
// allow that. A short expiry's slope says little of its rate, so each rate is a mean of all, weighted by their
// precision and nearness.
func (c *chainCleaner) discountFromParity() bool {
	const (
		// drift is by how much zero rates a year apart typically differ.
		drift = 0.005
		// worstError is the largest standard error of a rate that is better than none.
		worstError = 0.02
	)
	rates := c.parityRates()
	var precision float64
	for _, p := range rates {
		precision += 1 / (p.Width * p.Width)
	}
	if precision*worstError*worstError < 1 {
		return false
	}
	for _, e := range c.expiries {
		var sum, weights float64
		for _, p := range rates {
			weight := 1 / (p.Width*p.Width + drift*drift*math.Abs(p.X-e.Years))
			sum, weights = sum+weight*p.Y, weights+weight
		}
		e.Discount = math.Exp(-sum / weights * e.Years)
	}
	return true
}

// parityRates returns each expiry's own zero rate and its standard error, without those far from all the others.
func (c *chainCleaner) parityRates() []robust.Point {
	const lowest, highest, steepest = -0.05, 1, 0.04
	var rates []robust.Point
	for _, e := range c.expiries {
		slope, stdError := robust.Slope(parityPoints(e.strikes))
		if rate := -math.Log(-slope) / e.Years; rate > lowest && rate < highest {
			rates = append(rates, robust.Point{X: e.Years, Y: rate, Width: stdError / (-slope * e.Years)})
		}
	}
	if len(rates) == 0 {
		return nil
	}
	usual := robust.Median(rates, 1).Y
	return slices.DeleteFunc(rates, func(p robust.Point) bool { return math.Abs(p.Y-usual) > steepest+3*p.Width })
}

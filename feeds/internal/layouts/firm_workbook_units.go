package layouts

import (
	"cmp"
	"math"
	"slices"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
)

var moneyUnits = []cell.Unit{cell.Ones, cell.Thousands, cell.Millions, cell.Billions}

// settleUnits finds the unit of the capitalisations from the share counts that they imply, and then that of the balance
// sheets from the capitalisations. Debt alone is no yardstick, since a firm may have next to none.
func (w *firmSheets) settleUnits(s *scan.Sheet) {
	if w.capital != nil && !w.capital.UnitKnown() {
		settleSums(s, unitOfCounts(w.impliedCounts(s)), "in no other unit do they and the prices give share counts that listed firms have", w.capital)
	}
	unit := cell.Unstated
	if yardstick := cmp.Or(w.balance.equity, w.balance.liabilities); w.capital != nil && yardstick != nil && !yardstick.UnitKnown() {
		unit = unitOfRatio(medianOf(s, w.capital) / medianOf(s, yardstick))
	}
	settleSums(s, unit, "in any other unit they are out of all proportion to the capitalisations", w.balance.amounts()...)
}

// settleSums applies a unit that evidence gives. With none, sums that state none must be too large for anything but whole units.
func settleSums(s *scan.Sheet, unit cell.Unit, because string, columns ...*scan.Column) {
	const leastWhole = 1e9
	open := slices.DeleteFunc(columns, func(c *scan.Column) bool { return c == nil || c.UnitKnown() })
	switch {
	case len(open) == 0:
	case unit != cell.Unstated:
		assumeAll(open, unit, because)
	case s.Sizes(open...).Quantile(0.5) >= leastWhole:
		assumeAll(open, cell.Ones, "the values are too large for thousands")
	default:
		s.Refuse("the sheet %q states no unit: set scale.%s to 1e6 for millions, 1000 for thousands or 1, or add it to the name, as in (USD m)",
			open[0].Heading, open[0].Field())
	}
}

// impliedCounts returns each firm's latest capitalisation over its price. It returns none unless that ratio is far
// steadier than the capitalisation, as it is only if the other sheet does hold prices.
func (w *firmSheets) impliedCounts(s *scan.Sheet) (counts scan.Sizes) {
	type pair struct{ capital, count float64 }
	last := map[string]pair{}
	steady, moves := 0, 0
	for r := range s.Preview() {
		firm, capital, price := r.Stamp().Entity, r.NonZero(w.capital), r.NonZero(w.price)
		if capital == nil || price == nil || r.Failed() {
			continue
		}
		now := pair{*capital, *capital / *price}
		if before, found := last[firm]; found && before.capital != now.capital {
			if moves++; math.Abs(now.count/before.count-1) < math.Abs(now.capital/before.capital-1)/2 {
				steady++
			}
		}
		last[firm] = now
	}
	if 2*steady <= moves {
		return nil
	}
	for _, firm := range last {
		counts = append(counts, firm.count)
	}
	slices.Sort(counts)
	return counts
}

// unitOfCounts returns the only unit, if there is one, in which three firms in four have a million shares or more and
// none has a trillion.
func unitOfCounts(counts scan.Sizes) cell.Unit {
	const fewestShares, mostShares = 1e6, 1e12
	units := slices.DeleteFunc(slices.Clone(moneyUnits), func(unit cell.Unit) bool {
		size := math.Pow10(unit.Exponent())
		return counts.Quantile(0.25)*size < fewestShares || counts.Quantile(1)*size >= mostShares
	})
	if len(units) != 1 {
		return cell.Unstated
	}
	return units[0]
}

// unitOfRatio returns the unit that is within a factor of 10 of a ratio. Units are 1,000 apart, so that a wrong one would
// take firms that are worth 100 times their books, or a hundredth.
func unitOfRatio(ratio float64) cell.Unit {
	const mostFactor = 10
	for _, unit := range moneyUnits {
		if factor := ratio / math.Pow10(unit.Exponent()); factor > 1.0/mostFactor && factor < mostFactor {
			return unit
		}
	}
	return cell.Unstated
}

// medianOf returns the typical size of a column's values, in whole units if its unit is known and else as written.
func medianOf(s *scan.Sheet, c *scan.Column) float64 {
	var sizes scan.Sizes
	for r := range s.Preview() {
		if value := r.NonZero(c); value != nil {
			sizes = append(sizes, math.Abs(*value))
		}
	}
	slices.Sort(sizes)
	return sizes.Quantile(0.5)
}

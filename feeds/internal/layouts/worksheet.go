package layouts

import (
	"cmp"
	"math"
	"slices"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
)

// worksheet is a table of a share's prices, to which a user may have added its debt and an interest rate.
type worksheet struct {
	bars    *barColumns
	balance *balanceColumns
	rate    *riskFreeColumn
}

func (w *worksheet) read(s *scan.Sheet) {
	w.settleUnits(s)
	carried := w.balance.filed == nil && slices.ContainsFunc(w.balance.amounts(), isCarried)
	for r := range s.Rows() {
		stamp := r.Stamp()
		w.rate.add(s, r)
		reports := w.balance.reported(r)
		if reports {
			r.Part(func() {
				b := w.balance.report(s, r)
				if carried {
					b.Filed = new(b.Date)
					s.Assume("the debt is repeated from row to row, so each row's counts as known on its date")
				}
				r.AddBalanceSheet(b)
			})
		}
		if !reports || w.bars.priced(r) {
			w.bars.add(s, r, stamp)
		}
	}
}

// isCarried reports whether most of a column's figures are repeats, as when reports are lined up with daily prices.
func isCarried(c *scan.Column) bool {
	const leastRepeats = 3
	figures := slices.DeleteFunc(c.Sample(), func(text string) bool { return text == "0" })
	count := len(figures)
	slices.Sort(figures)
	return count > 0 && count >= leastRepeats*len(slices.Compact(figures))
}

func (w *worksheet) settleUnits(s *scan.Sheet) {
	if unit := w.sharedUnit(s); unit != cell.Unstated {
		assumeAll(append(w.balance.amounts(), w.bars.shares, w.bars.capital), unit,
			"the table has price times shares beside its other sums, and no other unit suits a listed firm")
	}
	requireWholeUnits(s, w.bars.capital, w.bars.shares)
	requireWholeUnits(s, w.balance.amounts()...)
	w.rate.settle(s)
}

// sharedUnit returns the unit of a table that states none, if a column of price times shares shows that its counts and
// its sums share one, and just one gives the count and the value that a listed firm can have.
func (w *worksheet) sharedUnit(s *scan.Sheet) cell.Unit {
	const fewestShares, mostValue = 1e6, 1e13
	shares := w.bars.shares
	if shares == nil || w.bars.traded == nil || shares.UnitKnown() || shares.Canonical() || cmp.Or(w.balance.amounts()...) == nil {
		return cell.Unstated
	}
	count := s.Sizes(shares).Quantile(1)
	if count >= fewestShares || s.Sizes(w.balance.amounts()...).Quantile(1) >= fewestShares {
		return cell.Unstated
	}
	value := s.Sizes(w.productColumn(s)).Quantile(1)
	units := slices.DeleteFunc([]cell.Unit{cell.Thousands, cell.Millions, cell.Billions}, func(unit cell.Unit) bool {
		size := math.Pow10(unit.Exponent())
		return count*size < fewestShares || value*size > mostValue
	})
	if value == 0 || len(units) != 1 {
		return cell.Unstated
	}
	return units[0]
}

// productColumn returns the column that is price times shares in the first rows, if there is one.
func (w *worksheet) productColumn(s *scan.Sheet) *scan.Column {
	const tolerance = 1e-3
	for _, c := range s.Columns() {
		agreeing := 0
		for _, row := range s.Below() {
			price, _ := s.Number(row.Cell(w.bars.traded.Index))
			count, _ := s.Number(row.Cell(w.bars.shares.Index))
			if value, _ := s.Number(row.Cell(c.Index)); math.Abs(price*count-value) < tolerance*value {
				agreeing++
			}
		}
		if 2*agreeing > len(s.Below()) {
			return c
		}
	}
	return nil
}

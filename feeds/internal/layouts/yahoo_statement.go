package layouts

import (
	"cmp"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var yahooOnlyField = liabilityField.Headed("total liabilities net minority interest", "ordinary shares number", "share issued")

// yahooStatement is Yahoo Finance's balance sheet, from its site or from yfinance. Both have a column for each period.
var yahooStatement = scan.Layout{Name: "yahoo_statement", Kind: schemas.KindBalanceSheets, DateOrder: cell.MonthFirst, Bind: func(s *scan.Sheet) func() {
	if !s.Forced() && (!s.Has(yahooOnlyField) || s.Has(tradedField) || s.Has(marketCapField)) {
		s.Lack("Yahoo's items, such as Ordinary Shares Number, without prices")
	}
	s.NeedDate(periodEndField)
	s.WantEntity(entityField)
	item := func(name string, headings ...string) *scan.Column {
		return s.Want(scan.NewField(name, scan.Amount, headings...))
	}
	c := wantBalanceColumns(s, s.Want(sharesField))
	issued, treasury := item("shares_issued", "share issued"), item("shares_in_treasury", "treasury shares number")
	shortGross, shortLeases := item("current_debt_and_capital_lease_obligation"), item("current_capital_lease_obligation")
	longGross, longLeases := item("long_term_debt_and_capital_lease_obligation"), item("long_term_capital_lease_obligation")
	total := item("total_debt")
	return func() {
		requireWholeUnits(s, c.shares)
		requireWholeUnits(s, c.amounts()...)
		s.Assume("debt is Current Debt and Long Term Debt, which leave out leases")
		for r := range s.Rows() {
			b := c.report(s, r)
			b.SharesOutstanding = cmp.Or(b.SharesOutstanding, netOf(r.NonZero(issued), r.Optional(treasury)))
			b.ShortTermDebt = cmp.Or(b.ShortTermDebt, netOf(r.Optional(shortGross), r.Optional(shortLeases)))
			b.LongTermDebt = cmp.Or(b.LongTermDebt, netOf(r.Optional(longGross), r.Optional(longLeases)))
			if b.ShortTermDebt == nil && !r.Blank(longGross) {
				b.ShortTermDebt = netOf(r.Optional(total), r.Optional(longGross))
			}
			r.AddBalanceSheet(b)
		}
	}
}}

// netOf returns a figure less a part of it, which may be absent. It returns nil if that leaves less than nothing.
func netOf(whole, part *float64) *float64 {
	switch {
	case whole == nil || part == nil:
		return whole
	case *whole < *part:
		return nil
	}
	return new(*whole - *part)
}

package layouts

import (
	"cmp"
	"slices"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	returnField     = scan.NewField("return", scan.Fraction)
	derivativeField = scan.NewField("option", scan.Text, "option symbol", "contract symbol", "contract name", "delta")
	periodEndField  = dateField.Or("date", "period end", "period end date", "period ending", "fiscal date ending", "quarter", "period")

	eventTypeField  = scan.NewField("type", scan.Text, "event", "event type", "action")
	eventValueField = scan.NewField("value", scan.Plain, "amount")
	announcedField  = scan.NewField("announced", scan.Dates, "announcement date", "declaration date", "declared")

	eventTypes = map[string]schemas.EventType{
		"dividend": schemas.Dividend, "cashdividend": schemas.Dividend, "split": schemas.Split, "stocksplit": schemas.Split,
		"default": schemas.Default, "bankruptcy": schemas.Default, "emergence": schemas.Emergence,
	}
)

// nativeEquity also reads the balance sheet of any row that has one.
var nativeEquity = scan.Layout{Name: "native_equity", Kind: schemas.KindEquity, Native: true, Bind: func(s *scan.Sheet) func() {
	s.WantDate(dateField)
	s.WantEntity(entityField)
	traded, adjusted, capital := s.Want(closeField), s.Want(adjustedCloseField), s.Want(marketCapField)
	shares, gain, volume := s.Want(sharesField), s.Want(returnField), s.Want(volumeField)
	if cmp.Or(traded, adjusted, capital) == nil {
		s.Lack("a column for close or market_cap")
	}
	if !s.Narrowed() && (s.Has(strikeField) || s.Has(expiryField) || s.Has(tenorField) || s.Has(derivativeField)) {
		s.Lack("a use for the terms of derivatives")
	}
	balance := wantBalanceColumns(s, shares)
	return func() {
		requireWholeUnits(s, capital, shares)
		requireWholeUnits(s, balance.amounts()...)
		for r := range s.Rows() {
			stamp := r.Stamp()
			reports := slices.ContainsFunc(balance.amounts(), func(c *scan.Column) bool { return !r.Blank(c) })
			if reports {
				r.Part(func() { r.AddBalanceSheet(balance.report(s, r)) })
			}
			if !reports || !r.Blank(traded) || !r.Blank(adjusted) || !r.Blank(capital) {
				r.AddEquity(schemas.EquityBar{
					Stamp: stamp, Close: r.Optional(traded), MarketCap: r.Optional(capital), SharesOutstanding: r.NonZero(shares),
					AdjustedClose: r.Optional(adjusted), Return: r.Optional(gain), Volume: r.Optional(volume),
				})
			}
		}
	}
}}

// balanceColumns are the items of a balance sheet.
type balanceColumns struct{ filed, shares, short, long, liabilities, assets, equity *scan.Column }

func wantBalanceColumns(s *scan.Sheet, shares *scan.Column) *balanceColumns {
	c := &balanceColumns{
		filed: s.Want(filedField), shares: shares, short: s.Want(shortDebtField), long: s.Want(longDebtField),
		liabilities: s.Want(liabilityField),
	}
	if assets, equity := s.Want(assetsField), s.Want(bookValueField); assets != nil && equity != nil {
		c.assets, c.equity = assets, equity
	}
	return c
}

// amounts returns the columns of money.
func (c *balanceColumns) amounts() []*scan.Column {
	return []*scan.Column{c.short, c.long, c.liabilities, c.assets, c.equity}
}

func (c *balanceColumns) report(s *scan.Sheet, r *scan.Row) schemas.BalanceSheet {
	b := schemas.BalanceSheet{
		Stamp: r.Stamp(), Filed: r.OptionalDate(c.filed), SharesOutstanding: r.NonZero(c.shares),
		ShortTermDebt: r.Optional(c.short), LongTermDebt: r.Optional(c.long), TotalLiabilities: r.Optional(c.liabilities),
	}
	if b.TotalLiabilities == nil && !r.Blank(c.assets) && !r.Blank(c.equity) {
		b.TotalLiabilities = r.Pointer(r.Number(c.assets) - r.Number(c.equity))
		s.Assume("total liabilities, where not given, are assets less book equity")
	}
	return b
}

var nativeBalanceSheets = scan.Layout{Name: "native_balance_sheets", Kind: schemas.KindBalanceSheets, Native: true, Bind: func(s *scan.Sheet) func() {
	s.WantDate(periodEndField)
	s.WantEntity(entityField)
	c := wantBalanceColumns(s, s.Want(sharesField))
	if c.shares == nil && cmp.Or(c.amounts()...) == nil {
		s.Lack("a column for shares_outstanding, short_term_debt, long_term_debt or total_liabilities")
	}
	if !s.Narrowed() && (s.Has(closeField) || s.Has(marketCapField)) {
		s.Lack("a use for prices")
	}
	return func() {
		requireWholeUnits(s, c.shares)
		requireWholeUnits(s, c.amounts()...)
		for r := range s.Rows() {
			r.AddBalanceSheet(c.report(s, r))
		}
	}
}}

var nativeEvents = scan.Layout{Name: "native_events", Kind: schemas.KindEvents, Native: true, Bind: func(s *scan.Sheet) func() {
	s.NeedDate(dateField.Or("date", "ex date", "ex dividend date", "effective date"))
	s.WantEntity(entityField)
	kind, value, announced := s.Need(eventTypeField), s.Want(eventValueField), s.Want(announcedField)
	if values := kind.Sample(); len(values) > 0 && !slices.ContainsFunc(values, func(text string) bool { return eventTypes[cell.Key(text)] != "" }) {
		s.Lack("types such as dividend, split, default or emergence")
	}
	return func() {
		for r := range s.Rows() {
			r.AddEvent(schemas.Event{Stamp: r.Stamp(), Type: scan.Choice(r, kind, eventTypes), Value: r.Optional(value), Announced: r.OptionalDate(announced)})
		}
	}
}}

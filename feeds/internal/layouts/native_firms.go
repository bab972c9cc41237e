package layouts

import (
	"cmp"
	"math"
	"slices"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	tradedField = closeField.Or("close", "close price", "closing price", "px", "prccd", "fechamento", "preço", "precio", "cierre", "schlusskurs",
		"schluss", "clôture", "cours de clôture", "chiusura", "slotkoers")
	shareCountField = sharesField.Or("shares_outstanding", "cshoc", "num shares", "no of shares", "share count", "shares outst")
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

// nativeEquity also reads the balance sheet, the events and the interest rate of any row that has them.
var nativeEquity = scan.Layout{Name: "native_equity", Kind: schemas.KindEquity, Native: true, Bind: func(s *scan.Sheet) func() {
	date := s.WantDate(dateField)
	s.WantEntity(entityField)
	c := &barColumns{
		traded: s.Want(tradedField), adjusted: s.Want(adjustedCloseField), capital: s.Want(marketCapField),
		shares: s.Want(shareCountField), gain: s.Want(returnField), volume: s.Want(volumeField), split: s.Want(splitField),
		restated: s.Want(restatedField), restatedTo: s.Want(restatedToField),
	}
	if !c.hasPrice() {
		s.Lack("a column for close or market_cap")
	}
	leaveDerivatives(s)
	w := &worksheet{bars: c, balance: wantBalanceColumns(s, c.shares)}
	if cmp.Or(w.balance.amounts()...) != nil {
		w.rate = newRiskFreeColumn(s.Want(riskFreeField))
		if date == nil && !s.Narrowed() {
			s.Lack("a column for date")
		}
	}
	return func() { w.read(s) }
}}

// leaveDerivatives keeps a layout of shares from a table of the prices of something else.
func leaveDerivatives(s *scan.Sheet) {
	if !s.Narrowed() && slices.ContainsFunc([]scan.Field{strikeField, expiryField, tenorField, derivativeField}, s.Has) {
		s.Lack("a use for the terms of derivatives")
	}
}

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

// reported reports whether a row has any sum of money.
func (c *balanceColumns) reported(r *scan.Row) bool {
	return slices.ContainsFunc(c.amounts(), func(amount *scan.Column) bool { return !r.Blank(amount) })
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
	date := s.WantDate(periodEndField)
	s.WantEntity(entityField)
	c := wantBalanceColumns(s, s.Want(shareCountField))
	if c.shares == nil && cmp.Or(c.amounts()...) == nil {
		s.Lack("a column for shares_outstanding, short_term_debt, long_term_debt or total_liabilities")
	}
	if date == nil {
		return bindSnapshot(s, c)
	}
	if !s.Narrowed() && (s.Has(tradedField) || s.Has(marketCapField)) {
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

// bindSnapshot reads figures that have no date. The date that the user gives is one on which they were at hand, so no
// filing lag applies. A snapshot's price is of some other moment than a close, and gives only the share count.
func bindSnapshot(s *scan.Sheet, c *balanceColumns) func() {
	price, capital := s.Want(tradedField.Or("current price")), s.Want(marketCapField)
	return func() {
		requireWholeUnits(s, c.shares, capital)
		requireWholeUnits(s, c.amounts()...)
		for r := range s.Rows() {
			b := c.report(s, r)
			if b.Filed == nil {
				b.Filed = new(b.Date)
				s.Assume("the figures count as known on the date given; if they were published later, a fit on that date looks ahead")
			}
			switch value, each := r.NonZero(capital), r.NonZero(price); {
			case b.SharesOutstanding != nil || value == nil:
			case each != nil:
				b.SharesOutstanding = new(math.Round(*value / *each))
				s.Assume("the share count is the capitalisation over the price")
			default:
				r.Part(func() { r.AddEquity(schemas.EquityBar{Stamp: b.Stamp, MarketCap: value}) })
			}
			r.AddBalanceSheet(b)
		}
	}
}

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

package layouts

import (
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	exDateField      = dateField.Headed("ex/eff date", "ex date", "ex dividend date", "ex div date")
	defaultDateField = dateField.Headed("default date", "date of default", "bankruptcy date", "bankruptcy filing date", "petition date",
		"chapter 11 date", "credit event date")
)

// yahooActions is Yahoo Finance's download of dividends or of splits, or yfinance's of both.
var yahooActions = scan.Layout{Name: "yahoo_actions", Kind: schemas.KindEvents, Bind: func(s *scan.Sheet) func() {
	s.NeedDate(dateField)
	s.WantEntity(entityField)
	c := &barColumns{dividend: s.Want(dividendField), split: s.Want(splitField)}
	s.Want(scan.NewField("capital_gains", scan.Plain))
	if c.dividend == nil && c.split == nil || !s.Narrowed() && len(s.Free()) > 0 {
		s.Lack("columns for dividends or splits alone")
	}
	return func() {
		for r := range s.Rows() {
			if !c.addEvents(r, r.Stamp()) {
				s.Assume("rows with no dividend and no split are passed over")
			}
		}
	}
}}

// dividendHistory is a list of dividends by ex-date, such as Nasdaq.com's.
var dividendHistory = scan.Layout{Name: "dividend_history", Kind: schemas.KindEvents, Bind: func(s *scan.Sheet) func() {
	if !s.Forced() && !s.Has(exDateField) {
		s.Lack("a column for the ex-date")
	}
	s.NeedDate(exDateField)
	s.WantEntity(entityField)
	amount := s.Need(eventValueField.Headed("cash amount", "dividend amount", "cash dividend", "dividend", "amount"))
	kind, announced := s.Want(eventTypeField), s.Want(announcedField)
	s.Want(scan.NewField("record_date", scan.Dates)) // These two help to tell the day from the month.
	s.Want(scan.NewField("payment_date", scan.Dates, "pay date"))
	if s.Has(tradedField) || s.Has(strikeField) || kind.Mostly(func(text string) bool { return eventTypes[cell.Key(text)] != "" }) {
		s.Lack("dividends alone")
	}
	return func() {
		for r := range s.Rows() {
			e := schemas.Event{Stamp: r.Stamp(), Type: schemas.Dividend, Value: r.Optional(amount), Announced: r.OptionalDate(announced)}
			if key := cell.Key(r.Text(kind)); strings.Contains(key, "stock") || strings.Contains(key, "split") {
				r.RejectCell(scan.BadValue, kind, "is not a dividend in cash")
			}
			r.AddEvent(e)
		}
	}
}}

// defaultList has a row for each firm that defaulted, with the day on which it did.
var defaultList = scan.Layout{Name: "default_list", Kind: schemas.KindEvents, Bind: func(s *scan.Sheet) func() {
	if !s.Forced() && (!s.Has(defaultDateField) || s.Has(dateField)) {
		s.Lack("a single date, which is that of the default")
	}
	date := s.NeedDate(defaultDateField)
	s.WantEntity(entityField)
	emerged := s.Want(scan.NewField("emerged", scan.Dates, "emergence date", "date emerged"))
	return func() {
		for r := range s.Rows() {
			if r.Blank(date) {
				s.Assume("a firm with no default date has not defaulted")
				continue
			}
			stamp := r.Stamp()
			if r.AddEvent(schemas.Event{Stamp: stamp, Type: schemas.Default}); !r.Blank(emerged) {
				stamp.Date = r.Date(emerged)
				r.AddEvent(schemas.Event{Stamp: stamp, Type: schemas.Emergence})
			}
		}
	}
}}

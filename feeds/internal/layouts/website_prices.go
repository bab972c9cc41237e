package layouts

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	stooqName      = regexp.MustCompile(`(?i)stooq|[._](us|uk|de|jp|hk)(_[dwm])?\.(txt|csv)`)
	stooqOnlyField = scan.NewField("open_interest", scan.Plain).Headed("openint", "zamkniecie")
	dayChangeField = scan.NewField("change", scan.Fraction, "chg", "var", "variation", "+/- %")
	volField       = volumeField.Or("vol")
)

// stooqPrices is Stooq's history, from its bulk archive or its site. Every price is adjusted for splits and dividends.
var stooqPrices = scan.Layout{Name: "stooq_prices", Kind: schemas.KindEquity, Bind: func(s *scan.Sheet) func() {
	if !s.Forced() && !s.Has(stooqOnlyField) && (!s.Has(openField) || !stooqName.MatchString(filepath.Base(s.Name()))) {
		s.Lack("a column for OpenInt")
	}
	s.NeedDate(dateField)
	s.WantEntity(entityField)
	c := &barColumns{traded: s.Need(closeField.Headed("close", "zamkniecie")), volume: s.Want(volField.Or("wolumen"))}
	if s.Has(adjustedCloseField) {
		s.Lack("a place for adjusted_close")
	}
	leaveRicherTables(s)
	leaveDerivatives(s)
	return func() {
		c.takeAsAdjusted(s, "Stooq's are")
		markRestated(s, c)
		for r := range s.Rows() {
			stamp := r.Stamp()
			stamp.Entity = strings.TrimSuffix(strings.ToUpper(stamp.Entity), ".US")
			c.add(s, r, stamp)
		}
	}
}}

// nasdaqPrices is Nasdaq.com's history, which is restated for splits alone.
var nasdaqPrices = scan.Layout{Name: "nasdaq_prices", Kind: schemas.KindEquity, DateOrder: cell.MonthFirst, Bind: func(s *scan.Sheet) func() {
	if last := closeField.Headed("close/last"); !s.Forced() && !s.Has(last) {
		s.Lack("a column for Close/Last")
	}
	return bindTradedPrices(s, closeField.Or("close/last"))
}}

// investingPrices is Investing.com's history, in its main languages. It is restated for splits alone.
var investingPrices = scan.Layout{Name: "investing_prices", Kind: schemas.KindEquity, Bind: func(s *scan.Sheet) func() {
	if !s.Forced() && (!s.Has(dayChangeField) || !s.Has(volumeField.Headed("vol"))) {
		s.Lack("columns for Vol. and Change")
	}
	return bindTradedPrices(s, closeField.Headed("price", "último", "dernier", "zuletzt"))
}}

func bindTradedPrices(s *scan.Sheet, price scan.Field) func() {
	s.NeedDate(dateField)
	s.WantEntity(entityField)
	c := &barColumns{traded: s.Need(price), volume: s.Want(volField)}
	leaveRicherTables(s)
	leaveDerivatives(s)
	return func() {
		markRestated(s, c)
		c.read(s)
	}
}

package layouts

import (
	"cmp"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var gvkeyField = scan.NewField("gvkey", scan.Text, "global company key")

// compustatItem heads a field with an item's mnemonics and description, in the quarterly file or the annual one.
func compustatItem(field scan.Field, names ...string) scan.Field {
	var headings []string
	for _, name := range names {
		headings = append(headings, name+"q", name, name+" quarterly")
	}
	return field.Or(headings...)
}

// compustatFundamentals is Compustat's quarterly or annual file, in millions.
var compustatFundamentals = scan.Layout{Name: "compustat_fundamentals", Kind: schemas.KindBalanceSheets, DateOrder: cell.MonthFirst, Bind: bindCompustat}

func bindCompustat(s *scan.Sheet) func() {
	if !s.Forced() && !s.Has(gvkeyField) && !s.Has(dateField.Headed("datadate")) {
		s.Lack("a column for gvkey or datadate")
	}
	s.NeedDate(periodEndField.Or("datadate"))
	rows := compustatRows{
		gvkey: s.Want(gvkeyField), ticker: s.Want(entityField.Or("entity", "tic", "ticker symbol", "ticker", "conm")),
		format: s.Want(scan.NewField("datafmt", scan.Text)), industry: s.Want(scan.NewField("indfmt", scan.Text)),
		level: s.Want(scan.NewField("consol", scan.Text)), currency: s.Want(currencyField.Or("curcdq", "curcd")),
	}
	c := &balanceColumns{
		filed:       s.Want(filedField.Or("rdq", "report date of quarterly earnings")),
		shares:      s.Want(compustatItem(sharesField, "csho", "common shares outstanding")),
		short:       s.Want(compustatItem(shortDebtField, "dlc", "debt in current liabilities", "debt in current liabilities total")),
		long:        s.Want(compustatItem(longDebtField, "dltt", "long term debt total")),
		liabilities: s.Want(compustatItem(liabilityField, "lt", "liabilities total")),
		assets:      s.Want(compustatItem(assetsField, "at", "assets total")),
		equity:      s.Want(compustatItem(bookValueField, "teq", "seq", "ceq", "common ordinary equity total")),
	}
	if cmp.Or(c.short, c.long, c.liabilities) == nil && (c.assets == nil || c.equity == nil) {
		s.Lack("a column for dlcq, dlttq or ltq, or for atq and ceqq")
	}
	if s.Has(tradedField) {
		s.Lack("a use for prices")
	}
	return func() {
		assumeMillions(s, "Compustat gives it so", c.amounts()...)
		assumeMillions(s, "Compustat gives it so", c.shares)
		rows.read(s, c)
	}
}

// compustatRows are the columns that say whose report a row is, and in which of its formats.
type compustatRows struct{ gvkey, ticker, format, industry, level, currency *scan.Column }

func (c compustatRows) stamp(r *scan.Row) schemas.Stamp {
	stamp := r.Stamp()
	stamp.Entity = cmp.Or(r.Text(c.ticker), r.Text(c.gvkey))
	return stamp
}

// oddities ranks how far a row is from the consolidated report, as first published, in the industrial format.
func (c compustatRows) oddities(r *scan.Row) (count int) {
	for _, usual := range [...]bool{r.Text(c.format) != "SUMM_STD", r.Text(c.industry) != "FS", cmp.Or(r.Text(c.level), "C") == "C"} {
		if count *= 2; !usual {
			count++
		}
	}
	return count
}

func (c compustatRows) read(s *scan.Sheet, items *balanceColumns) {
	fewest := map[schemas.Stamp]int{}
	for r := range s.Preview() {
		stamp := c.stamp(r)
		if held, found := fewest[stamp]; !found || c.oddities(r) < held {
			fewest[stamp] = c.oddities(r)
		}
	}
	for r := range s.Rows() {
		b := items.report(s, r)
		if b.Stamp = c.stamp(r); c.oddities(r) > fewest[b.Stamp] {
			r.Reject(scan.Duplicate, "the period is also given in Compustat's standard format")
		}
		if b.Filed != nil && *b.Filed < b.Date {
			b.Filed = nil
			s.Assume("a report date before its period's end is left out")
		}
		if currency := r.Text(c.currency); currency != "" && currency != "USD" {
			s.Assume("some firms report in %s and are not converted, so their prices must be in it too, as those of CRSP are not", currency)
		}
		r.AddBalanceSheet(b)
	}
}

package layouts

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	bloombergEquity = regexp.MustCompile(`(?i)^(\S+?)(?: +U[SNWQ]|( +[A-Z]{2}))? +Equity$`)
	lastPriceField  = closeField.Headed("px last", "last price")
)

// bloombergShare returns F for "F US Equity" and "VOD LN" for "VOD LN Equity", or nothing for any other security.
func bloombergShare(text string) string {
	parts := bloombergEquity.FindStringSubmatch(text)
	if parts == nil {
		return ""
	}
	return strings.ToUpper(parts[1] + parts[2])
}

// These are Bloomberg's histories of firms, each named above its columns: with prices, or of balance sheets alone.
var (
	bloombergPrices = scan.Layout{Name: "bloomberg_prices", Kind: schemas.KindEquity, Bind: func(s *scan.Sheet) func() {
		return bindBloombergFirms(s, lastPriceField)
	}}
	bloombergBalanceSheets = scan.Layout{Name: "bloomberg_balance_sheets", Kind: schemas.KindBalanceSheets, Bind: func(s *scan.Sheet) func() {
		return bindBloombergFirms(s, liabilityField.Headed("bs st borrow", "bs lt borrow", "bs tot liab2"))
	}}
)

// bloombergFirm is the columns below one security.
type bloombergFirm struct {
	shareSeries
	balance balanceColumns
}

func bindBloombergFirms(s *scan.Sheet, mark scan.Field) func() {
	names, starts := sharesAbove(s)
	if len(names) == 0 || !s.Has(mark) || len(s.Below()) > 0 && slices.Contains(s.Below()[0].Cells, "PX_LAST") {
		s.Lack("fields such as PX_LAST or BS_LT_BORROW below a security such as F US Equity")
		return nil
	}
	var firms []*bloombergFirm
	var date *scan.Column
	for i, own := range columnsFrom(s, starts) {
		if at := slices.IndexFunc(own, isBloombergDate); at >= 0 {
			date = s.Claim(own[at], dateField)
			if slices.ContainsFunc(own[at+1:], func(c *scan.Column) bool { return isBloombergDate(c) && !slices.Equal(c.Sample(), date.Sample()) }) {
				s.Refuse("%s has several columns of dates: save its prices and its balance sheets apart", names[i])
			}
		} else if date == nil {
			s.Lack("a column for date")
		}
		firm := wantBloombergFirm(s, own)
		firm.entity, firm.date = names[i], date
		firms = append(firms, firm)
	}
	return func() {
		const because = "Bloomberg's add-in gives it so"
		for _, firm := range firms {
			assumeMillions(s, because, firm.capital)
			assumeMillions(s, because, firm.balance.amounts()...)
			assumeMillions(s, because, firm.balance.shares)
			firm.shares.Assume(cell.Millions, because)
			if firm.traded != nil && firm.capital == nil && firm.shares == nil {
				s.DateFrom(firm.date)
				markRestated(s, &firm.barColumns)
			}
		}
		for r := range s.Rows() {
			for _, firm := range firms {
				firm.addPriced(s, r)
				r.Part(func() { firm.addReport(s, r) })
			}
		}
	}
}

func isBloombergDate(c *scan.Column) bool {
	return c.HoldsDates() && !c.Mostly(cell.IsNumber) || strings.HasPrefix(c.Key, "date")
}

// columnsFrom cuts the table where each security starts.
func columnsFrom(s *scan.Sheet, starts []int) (blocks [][]*scan.Column) {
	columns, from := s.Columns(), 0
	for _, start := range starts[1:] {
		if start-1 > from && isBloombergDate(columns[start-1]) { // The name is over the prices, not their dates.
			start--
		}
		blocks, from = append(blocks, columns[from:start]), start
	}
	return append(blocks, columns[from:])
}

func wantBloombergFirm(s *scan.Sheet, own []*scan.Column) *bloombergFirm {
	firm := new(bloombergFirm)
	firm.barColumns = barColumns{
		traded: s.WantAmong(own, lastPriceField), volume: s.WantAmong(own, volumeField.Or("px volume")),
		capital: s.WantAmong(own, marketCapField.Or("current market cap")), shares: s.WantAmong(own, sharesField.Headed("eqy sh out")),
	}
	firm.balance = balanceColumns{
		short: s.WantAmong(own, shortDebtField.Headed("bs st borrow")), long: s.WantAmong(own, longDebtField.Headed("bs lt borrow")),
		liabilities: s.WantAmong(own, liabilityField.Headed("bs tot liab2")), shares: s.WantAmong(own, sharesField.Headed("bs sh out")),
	}
	return firm
}

func (f *bloombergFirm) addReport(s *scan.Sheet, r *scan.Row) {
	if f.balance.reported(r) {
		s.DateFrom(f.date)
		b := f.balance.report(s, r)
		b.Entity = f.entity
		r.AddBalanceSheet(b)
	}
}

// sharesAbove returns the shares of the nearest title row that names any, and the column of each.
func sharesAbove(s *scan.Sheet) (names []string, starts []int) {
	for _, row := range slices.Backward(s.Above()) {
		for i := range s.Columns() {
			if name := bloombergShare(row.Cell(i)); name != "" && !slices.Contains(names, name) {
				names, starts = append(names, name), append(starts, i)
			}
		}
		if len(names) > 0 {
			break
		}
	}
	return names, starts
}

// assumeMillions applies a vendor's unit, unless the figures are so large that they have been multiplied out already.
func assumeMillions(s *scan.Sheet, because string, columns ...*scan.Column) {
	const leastMultiplied = 1e8
	if cmp.Or(columns...) != nil && s.Sizes(columns...).Quantile(0.5) < leastMultiplied {
		assumeAll(columns, cell.Millions, because)
	}
}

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

// bloombergPrices is a Bloomberg history of shares, each named above its columns.
var bloombergPrices = scan.Layout{Name: "bloomberg_prices", Kind: schemas.KindEquity, Bind: func(s *scan.Sheet) func() {
	names, starts := sharesAbove(s)
	if len(names) == 0 || !s.Has(lastPriceField) || len(s.Below()) > 0 && slices.Contains(s.Below()[0].Cells, "PX_LAST") {
		s.Lack("PX_LAST below a security such as F US Equity")
		return nil
	}
	columns := s.Columns()
	isDate := func(c *scan.Column) bool {
		return c.HoldsDates() && !c.Mostly(cell.IsNumber) || strings.HasPrefix(c.Key, "date")
	}
	starts[0] = 0
	for i := 1; i < len(starts); i++ {
		if starts[i]-1 > starts[i-1] && isDate(columns[starts[i]-1]) { // The name is over the prices, not their dates.
			starts[i]--
		}
	}
	var all []*shareSeries
	var date *scan.Column
	for i, end := range append(starts[1:], len(columns)) {
		own := columns[starts[i]:end]
		if at := slices.IndexFunc(own, isDate); at >= 0 {
			date = s.Claim(own[at], dateField)
		} else if date == nil {
			s.Lack("a column for date")
		}
		all = append(all, &shareSeries{entity: names[i], date: date, barColumns: barColumns{
			traded: s.NeedAmong(own, lastPriceField), volume: s.WantAmong(own, volumeField.Or("px volume")),
			capital: s.WantAmong(own, marketCapField.Or("current market cap")), shares: s.WantAmong(own, sharesField.Headed("eqy sh out")),
		}})
	}
	return func() {
		for _, series := range all {
			assumeMillions(s, "Bloomberg's add-in gives it so", series.capital)
			series.shares.Assume(cell.Millions, "Bloomberg's add-in gives it so")
		}
		readSideBySide(s, all)
	}
}}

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

package layouts

import (
	"cmp"
	"slices"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/feeds/internal/table"
	"github.com/recal/recal/schemas"
)

// yfinanceDownload is a frame from yfinance's download. It has a row of items and a row of tickers, in either order,
// and may have a third that heads only the dates.
var yfinanceDownload = scan.Layout{Name: "yfinance_download", Kind: schemas.KindEquity, Bind: func(s *scan.Sheet) func() {
	items, tickers := downloadHeadings(s)
	if items == nil {
		s.Lack("a row of items and a row of tickers")
		return nil
	}
	if s.SkipRows(1); len(s.Below()) > 0 && s.Below()[0].Filled() == 1 && !cell.IsDate(s.Below()[0].Cell(0), false) {
		s.SkipRows(1)
	}
	columns := s.Columns()
	dates := slices.IndexFunc(items, func(item string) bool { return item == "date" || item == "datetime" })
	if dates < 0 {
		dates = max(0, slices.IndexFunc(columns, (*scan.Column).HoldsDates))
	}
	s.DateFrom(s.Claim(columns[dates], dateField))
	var all []*shareSeries
	free := s.Free()
	for i := range columns {
		if i == dates || tickers[i] == "" || !slices.Contains(free, columns[i]) && columns[i].Heading != "" {
			continue
		}
		at := slices.IndexFunc(all, func(series *shareSeries) bool { return series.entity == tickers[i] })
		if at < 0 {
			at, all = len(all), append(all, &shareSeries{entity: tickers[i]})
		}
		all[at].claimItem(s, columns[i], items[i])
	}
	return func() {
		all = slices.DeleteFunc(all, func(series *shareSeries) bool { return !series.hasPrice() })
		var bars []*barColumns
		for _, series := range all {
			bars = append(bars, &series.barColumns)
			series.takeAsAdjusted(s, "yfinance writes them so when it gives no Adj Close")
		}
		markRestated(s, bars...)
		readSideBySide(s, all)
	}
}}

func (c *barColumns) claimItem(s *scan.Sheet, column *scan.Column, item string) {
	switch item {
	case "close":
		c.traded = s.Claim(column, closeField)
	case "adjclose":
		c.adjusted = s.Claim(column, adjustedCloseField)
	case "volume":
		c.volume = s.Claim(column, volumeField)
	case "dividends":
		c.dividend = s.Claim(column, dividendField)
	case "stocksplits":
		c.split = s.Claim(column, splitField)
	}
}

// downloadHeadings returns each column's item, as a key, and its ticker. It returns nil for any other table.
func downloadHeadings(s *scan.Sheet) (items, tickers []string) {
	if len(s.Below()) == 0 || !isSecondHeader(&s.Below()[0]) {
		return nil, nil
	}
	var upper, lower []string
	merged := "" // A workbook has the upper heading once, over all its columns.
	for i, c := range s.Columns() {
		merged = cmp.Or(c.Heading, merged)
		upper, lower = append(upper, merged), append(lower, s.Below()[0].Cell(i))
	}
	for _, rows := range [][2][]string{{upper, lower}, {lower, upper}} {
		items = nil
		for _, heading := range rows[0] {
			items = append(items, cell.Key(heading))
		}
		if at := slices.IndexFunc(items, func(item string) bool { return item == "close" || item == "adjclose" }); at >= 0 && isSymbol(rows[1][at]) {
			return items, rows[1]
		}
	}
	return nil, nil
}

func isSecondHeader(row *table.Row) bool {
	return !slices.ContainsFunc(row.Cells, func(text string) bool { return cell.IsDate(text, false) }) && !cell.IsNumber(row.Cell(1))
}

// isSymbol tells a ticker from the unit or currency that may stand below a heading.
func isSymbol(text string) bool {
	_, isUnit := cell.UnitNote(text)
	return symbolShape.MatchString(text) && (!isUnit || len(text) < len("USD"))
}

package layouts

import (
	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// listedLayout returns the layout of a table of US-listed options. Its vendor writes the year first, so dates in any
// other order come from a spreadsheet, which may be set for any country.
func listedLayout(name string, bind func(*scan.Sheet) func()) scan.Layout {
	return scan.Layout{Name: name, Kind: schemas.KindOptions, Zone: schemas.NewYork, Bind: bind}
}

// monthFirst is for a vendor that writes dates as in the United States.
func monthFirst(layout scan.Layout) scan.Layout {
	layout.DateOrder = cell.MonthFirst
	return layout
}

// cboeJSON is the delayed chain behind cboe.com. Its timestamp is the time of the download, in UTC.
var cboeJSON = listedLayout("cboe_json", func(s *scan.Sheet) func() {
	needMark(s, "current price")
	needMark(s, "option")
	t := newListedTable(s)
	read := t.bind()
	t.stamp = downloadTimes(s, func(r *scan.Row) schemas.Stamp {
		stamp := r.Stamp()
		if t.date == nil || t.date.Key != "timestamp" || stamp.Time == nil {
			return stamp
		}
		m := r.Moment(t.date)
		if m.Zone == "" {
			m.Zone = cell.UTC
			s.Assume("the timestamp states no zone and is read as UTC, as CBOE writes it")
		}
		inUTC := s.StampAt(m)
		inUTC.Entity = stamp.Entity
		return inUTC
	})
	return read
})

// historicalOptionData is the end-of-day history of historicaloptiondata.com, at any of its levels.
var historicalOptionData = monthFirst(listedLayout("historicaloptiondata", func(s *scan.Sheet) func() {
	if isBareHistory(s.Columns()) {
		s.NameColumns("UnderlyingSymbol", "UnderlyingPrice", "Exchange", "OptionRoot", "OptionExt", "Type", "Expiration", "DataDate",
			"Strike", "Last", "Bid", "Ask")
		s.Assume("there is no header, and the columns are in the order of historicaloptiondata.com")
	}
	needMark(s, "option ext", "option root", "option alias", "aka")
	return newListedTable(s).bind()
}))

// isBareHistory reports whether a first row is one of the vendor's daily files, which come with no header.
func isBareHistory(first []*scan.Column) bool {
	const fewestColumns = 14
	return len(first) >= fewestColumns && optionTypes[first[5].Key] != "" && cell.IsNumber(first[1].Heading) &&
		!cell.IsNumber(first[3].Heading) && cell.IsDate(first[6].Heading, true) && cell.IsDate(first[7].Heading, true) &&
		cell.IsNumber(first[8].Heading)
}

// iVolatility is the end-of-day history of ivolatility.com. Its adjusted close is no spot, since strikes are as listed.
var iVolatility = monthFirst(listedLayout("ivolatility", func(s *scan.Sheet) func() {
	needMark(s, "stock price for iv", "is interpolated", "stock price close", "unadjusted")
	return newListedTable(s).bind()
}))

// yahooOptions is a chain from Yahoo Finance's pages or from yfinance. Its bids and asks can be as old as the last trade.
var yahooOptions = monthFirst(listedLayout("yahoo_options", func(s *scan.Sheet) func() {
	needMark(s, "contract symbol", "contract name")
	t := newListedTable(s)
	t.lastTrade = s.Need(lastTradeField.Or("last trade date est", "last trade date edt"))
	t.stamp = downloadTimes(s, (*scan.Row).Stamp)
	return t.bind()
}))

// occOptions is any other table of bids and asks by OCC symbol.
var occOptions = listedLayout("occ_options", func(s *scan.Sheet) func() {
	t := newListedTable(s)
	t.lastTrade = s.Want(lastTradeField)
	read := t.bind()
	if !s.Lacking() && !t.symbol.Mostly(isOCC) {
		s.Lack("a column of OCC symbols")
	}
	return read
})

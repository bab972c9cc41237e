package layouts

import (
	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// listedLayout returns the layout of a table of US-listed options.
func listedLayout(name string, bind func(*scan.Sheet) func()) scan.Layout {
	return scan.Layout{Name: name, Kind: schemas.KindOptions, Zone: schemas.NewYork, DateOrder: cell.MonthFirst, Bind: bind}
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
var historicalOptionData = listedLayout("historicaloptiondata", func(s *scan.Sheet) func() {
	needMark(s, "option ext", "option root", "option alias", "aka")
	return newListedTable(s).bind()
})

// iVolatility is the end-of-day history of ivolatility.com. Its adjusted close is no spot, since strikes are as listed.
var iVolatility = listedLayout("ivolatility", func(s *scan.Sheet) func() {
	needMark(s, "stock price for iv", "is interpolated", "stock price close", "unadjusted")
	return newListedTable(s).bind()
})

// yahooOptions is a chain from Yahoo Finance's pages or from yfinance. Its bids and asks can be as old as the last trade.
var yahooOptions = listedLayout("yahoo_options", func(s *scan.Sheet) func() {
	needMark(s, "contract symbol", "contract name")
	t := newListedTable(s)
	t.lastTrade = s.Need(lastTradeField.Or("last trade date est", "last trade date edt"))
	t.stamp = downloadTimes(s, (*scan.Row).Stamp)
	return t.bind()
})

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

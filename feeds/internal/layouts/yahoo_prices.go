package layouts

import (
	"time"

	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// yahooPrices is Yahoo Finance's price history. Its Close is restated for splits, and its Adj Close for dividends too.
// By default yfinance leaves Adj Close out, and writes it under Close.
var yahooPrices = scan.Layout{Name: "yahoo_prices", Kind: schemas.KindEquity, Bind: func(s *scan.Sheet) func() {
	s.NeedDate(dateField)
	s.WantEntity(entityField)
	c := &shareSeries{barColumns: barColumns{
		traded: s.Need(closeField.Headed("close")), adjusted: s.Want(adjustedCloseField.Headed("adj close")), volume: s.Want(volumeField),
		dividend: s.Want(dividendField), split: s.Want(splitField),
	}}
	if c.adjusted == nil && !c.hasYahooSplits() && !s.Forced() && (!s.Has(openField) || !c.traded.Mostly(offTick)) {
		s.Lack("a column for adjusted_close")
	}
	if s.Has(adjustedCloseField) {
		s.Lack("Yahoo's heading for adjusted_close")
	}
	leaveRicherTables(s)
	leaveDerivatives(s)
	return func() {
		c.takeAsAdjusted(s, "yfinance writes them so when it gives no Adj Close (set layout to native_equity if they were traded)")
		refuseEarlyDays(s)
		findRestatements(s, c)
		markRestated(s, &c.barColumns)
		c.read(s)
	}
}}

// refuseEarlyDays catches daily bars whose midnights were converted to a zone further west, as pandas does to UTC.
// Each then falls on the day before its own, so that the week runs from Sunday to Thursday.
func refuseEarlyDays(s *scan.Sheet) {
	const enough = 20
	if s.Zone() != "" {
		return
	}
	days := map[schemas.Date]bool{}
	var weekdays [7]int
	for r := range s.Preview() {
		stamp := r.Stamp()
		if stamp.Time == nil || days[stamp.Date] || len(days) == enough {
			break
		}
		days[stamp.Date] = true
		weekdays[stamp.Date.Weekday()]++
	}
	if len(days) >= len(weekdays) && weekdays[time.Sunday] > 0 && weekdays[time.Friday] == 0 {
		s.Refuse("the bars fall on Sundays and never on Fridays, so their times may be of another zone: set timezone to the exchange's")
	}
}

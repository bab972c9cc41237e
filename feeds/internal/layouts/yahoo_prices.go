package layouts

import (
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// yahooPrices is Yahoo Finance's price history. Its Close is restated for splits, and its Adj Close for dividends too.
// By default yfinance leaves Adj Close out, and writes it under Close.
var yahooPrices = scan.Layout{Name: "yahoo_prices", Kind: schemas.KindEquity, Bind: func(s *scan.Sheet) func() {
	s.NeedDate(dateField)
	s.WantEntity(entityField)
	c := &barColumns{
		traded: s.Need(closeField.Headed("close")), adjusted: s.Want(adjustedCloseField.Headed("adj close")), volume: s.Want(volumeField),
		dividend: s.Want(dividendField), split: s.Want(splitField),
	}
	history := c.split != nil && c.split.Key == "stocksplits"
	if c.adjusted == nil && !history && !s.Forced() && (!s.Has(openField) || !c.traded.Mostly(offTick)) {
		s.Lack("a column for adjusted_close")
	}
	if s.Has(adjustedCloseField) {
		s.Lack("Yahoo's heading for adjusted_close")
	}
	leaveRicherTables(s)
	leaveDerivatives(s)
	return func() {
		c.takeAsAdjusted(s, "yfinance writes them so when it gives no Adj Close (set layout to native_equity if they were traded)")
		if history && c.traded != nil {
			noteRestatement(s, c.split)
		}
		c.read(s)
	}
}}

// noteRestatement warns of the splits that Yahoo has carried back into the closes.
func noteRestatement(s *scan.Sheet, split *scan.Column) {
	var last schemas.Date
	for r := range s.Preview() {
		if splitRatio(r, split) != nil {
			last = max(last, r.Stamp().Date)
		}
	}
	if last != 0 {
		s.Assume("closes before %s are restated for that day's split, so a fit dated earlier needs share counts that are restated too", last)
	}
}

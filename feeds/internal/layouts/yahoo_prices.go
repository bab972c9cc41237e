package layouts

import (
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// yahooPrices is Yahoo Finance's price history. Its Close is restated for splits, and its Adj Close for dividends too.
var yahooPrices = scan.Layout{Name: "yahoo_prices", Kind: schemas.KindEquity, Bind: func(s *scan.Sheet) func() {
	s.NeedDate(dateField)
	s.WantEntity(entityField)
	traded, adjusted := s.Need(closeField.Headed("close")), s.Need(adjustedCloseField.Headed("adj close"))
	volume := s.Want(volumeField)
	if s.Has(marketCapField) || s.Has(sharesField) {
		s.Lack("a place for market_cap and shares_outstanding")
	}
	return func() {
		for r := range s.Rows() {
			bar := schemas.EquityBar{Stamp: r.Stamp(), Close: r.Optional(traded), AdjustedClose: r.Optional(adjusted), Volume: r.Optional(volume)}
			if bar.Close != nil && bar.AdjustedClose != nil && *bar.AdjustedClose <= 0 {
				bar.AdjustedClose = nil
				s.Assume("an Adj Close that large dividends have pushed to zero or below is left out")
			}
			r.AddEquity(bar)
		}
	}
}}

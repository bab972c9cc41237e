package layouts

import (
	"strings"

	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var curveField = scan.NewField("curve", scan.Text, "curve name")

var nativeRates = scan.Layout{Name: "native_rates", Kind: schemas.KindRates, Native: true, Bind: func(s *scan.Sheet) func() {
	s.WantDate(dateField)
	tenor, rate, currency, curve := s.Need(tenorField), s.Need(zeroRateField), s.Want(currencyField), s.Want(curveField)
	return func() {
		settleRates(s, rate)
		for r := range s.Rows() {
			r.AddRate(schemas.ZeroRate{
				Stamp: r.Stamp(), Tenor: r.Tenor(tenor), Rate: r.Number(rate), Currency: strings.ToUpper(r.Text(currency)), Curve: r.Text(curve),
			})
		}
	}
}}

package layouts

import (
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var curveField = scan.NewField("curve", scan.Text, "curve name")

var nativeRates = scan.Layout{Name: "native_rates", Kind: schemas.KindRates, Native: true, Bind: func(s *scan.Sheet) func() {
	s.WantDate(dateField)
	tenor, rate, currency, curve := s.Need(tenorField.Or("tenor", "days", "years", "months")), s.Need(zeroRateField), s.Want(currencyField), s.Want(curveField)
	return func() {
		switch {
		case isDumpOfRates(s):
		case rate.Canonical():
			settleRates(s, rate)
		default:
			settleQuotedRates(s, rate)
		}
		tenorOf := tenorReader(s, tenor)
		for r := range s.Rows() {
			r.AddRate(schemas.ZeroRate{
				Stamp: r.Stamp(), Tenor: tenorOf(r), Rate: r.Number(rate), Currency: strings.ToUpper(r.Text(currency)), Curve: r.Text(curve),
			})
		}
	}
}}

// isDumpOfRates reports whether recal wrote the table, whose rates are then decimals however high they are.
func isDumpOfRates(s *scan.Sheet) bool {
	headings := []string{"date", "tenor", "zero_rate", "currency", "curve", "timezone", "time"}
	return slices.EqualFunc(s.Columns(), headings, func(c *scan.Column, heading string) bool { return c.Heading == heading })
}

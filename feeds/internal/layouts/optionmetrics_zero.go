package layouts

import (
	"cmp"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// optionMetricsZero is IvyDB's zero curve: a date, a number of days and a continuous rate in percent.
var optionMetricsZero = scan.Layout{Name: "optionmetrics_zero", Kind: schemas.KindRates, Bind: func(s *scan.Sheet) func() {
	s.NeedDate(dateField)
	days, rate, currency := s.Need(tenorField.Headed("days")), s.Need(rateField.Headed("rate")), s.Want(currencyField)
	if len(s.Free()) > 0 && !s.Forced() {
		s.Lack("the columns date, days and rate alone")
	}
	return func() {
		// Its long end has never been this low in percent.
		if s.Sizes(rate).Quantile(1) <= mostDecimalRate {
			settleQuotedRates(s, rate)
		}
		rate.Assume(cell.Percent, "OptionMetrics publishes it so")
		if currency == nil {
			s.Assume("the rates are continuous zero rates in USD; set currency if not")
		}
		for r := range s.Rows() {
			r.AddRate(schemas.ZeroRate{
				Stamp: r.Stamp(), Tenor: r.Tenor(days), Rate: r.Number(rate),
				Currency: cmp.Or(strings.ToUpper(r.Text(currency)), "USD"), Curve: "optionmetrics",
			})
		}
	}
}}

package options

import (
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// expectedDividends lists the cash dividends that go ex during the life of the view's options. A dividend event
// replaces the configured dividend that it is a firmer statement of: the one within half a period of it.
func expectedDividends(view *target.View) []market.Dividend {
	first, last := view.Options[0].Date, view.Options[0].Expiry
	for i := range view.Options {
		first, last = max(first, view.Options[i].Date), max(last, view.Options[i].Expiry)
	}
	var declared []market.Dividend
	for _, event := range view.Events {
		if event.Type == schemas.Dividend && event.Value != nil {
			declared = append(declared, market.Dividend{Date: event.Date, Amount: *event.Value})
		}
	}
	dividends := slices.Compact(slices.Clone(declared)) // Two files may report one dividend.
	for _, expected := range view.Facts.Dividends {
		months, days := expected.Every.Span()
		reach := schemas.Date(months*15 + days/2)
		for n, date := 1, expected.Date; date <= last; n++ {
			if !slices.ContainsFunc(declared, func(d market.Dividend) bool { return max(d.Date-date, date-d.Date) <= reach }) {
				dividends = append(dividends, market.Dividend{Date: date, Amount: expected.Amount})
			}
			if months+days == 0 {
				break
			}
			date = expected.Date.AddMonths(n*months) + schemas.Date(n*days)
		}
	}
	return slices.DeleteFunc(dividends, func(d market.Dividend) bool { return d.Date <= first || d.Date > last })
}

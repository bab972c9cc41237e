package equity

import (
	"math"

	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Span is the dates of the two prices behind a return.
type Span struct{ From, To schemas.Date }

// AssetReturns returns the log returns of the assets that a model implies at some parameter values, from a view that
// is cleaned as for a fit.
func AssetReturns(view *target.View, settings *target.EquitySettings, model models.Firm, values []float64) (map[Span]float64, error) {
	c := cleaner{view: view, settings: settings, out: new(target.Outcome)}
	s, err := c.clean()
	if err != nil {
		return nil, err
	}
	returns := make(map[Span]float64, len(s.dates))
	for i, r := range firm.NewHistory(s.returns, settings.Step, settings.DebtMaturity).AssetReturns(model, values) {
		returns[Span{c.days[c.firstOn(s.dates[i])-1].Date, s.dates[i]}] = r
	}
	return returns, nil
}

// PriceReturns returns the log returns of what has no balance sheet, such as an index, without its halts and bad ticks.
func PriceReturns(view *target.View, settings *target.EquitySettings) map[Span]float64 {
	c := cleaner{view: view, settings: settings, out: new(target.Outcome)}
	c.screenBars()
	window, returns := c.window(), map[Span]float64{}
	for i := 1; i < len(window); i++ {
		returns[Span{window[i-1].Date, window[i].Date}] = math.Log(window[i].price / window[i-1].price)
	}
	return returns
}

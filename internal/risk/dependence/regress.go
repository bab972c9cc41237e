package dependence

import (
	"context"
	"fmt"

	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

// Regression is of a firm's asset returns on those of an index, both in standard units. The square of the loading is
// its R², and the firm's asset correlation.
type Regression struct{ Loading, StdError float64 }

// Regress takes for the one factor the archived prices of an entity, which needs no fit.
func Regress(ctx context.Context, book *risk.Book, fits []*risk.Fit, index string) ([]Regression, error) {
	series, err := seriesOf(ctx, book, fits)
	if err != nil {
		return nil, err
	}
	market, err := indexReturns(ctx, book, fits[0], book.Entity(index))
	if err != nil {
		return nil, fmt.Errorf("index: %w", err)
	}
	p := align(append(series, market))
	regressions := make([]Regression, len(fits))
	var shortest overlap
	for i, f := range fits {
		x, y := p.shared(i, len(fits), nil, nil)
		shortest = shortest.orShorter(overlap{f.Name, index, len(x)})
		regressions[i].Loading, regressions[i].StdError = correlate(x, y)
	}
	book.Note("the factor is the return of %s", index)
	return regressions, shortest.judge(book, &p)
}

// indexReturns returns those of an entity's prices, over the window of a fit.
func indexReturns(ctx context.Context, book *risk.Book, like *risk.Fit, index string) (map[equity.Span]float64, error) {
	settings, err := target.DecodeSettings([]byte(like.Settings))
	if err != nil {
		return nil, err
	}
	const reachPerYear = 2 * 365 // Days, with room for gaps.
	asOf, date := book.AsOf()
	prices, err := book.Market(ctx, schemas.KindEquity, index, date-schemas.Date(reachPerYear*float64(settings.Window+1)*settings.Step))
	if err != nil {
		return nil, err
	}
	if len(prices.Equity) == 0 {
		return nil, fmt.Errorf("no prices of %s are archived up to %s; give them to recal run", index, date)
	}
	data, err := view.New(index, "", target.Facts{Timezone: prices.Equity[0].Zone}, settings, prices)
	if err != nil {
		return nil, err
	}
	return equity.PriceReturns(&data.At(asOf).View, &settings.EquitySettings), nil
}

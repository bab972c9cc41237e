package joint

import (
	"context"
	"slices"

	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/schemas"
)

// found holds the fit to every market, and the values of the fit without the CDS.
type found struct {
	search.Estimate
	withoutCDS []float64
}

// search fits the markets for the shares first, and then adds the CDS.
func (f *fit) search(ctx context.Context) (found, error) {
	defer f.outcome.Timed()()
	var quotes *levered.Quotes
	if f.options != nil {
		quotes = &f.options.Quotes
	}
	parts := f.shareParts(quotes)
	alone, err := f.minimise(ctx, parts, f.guess())
	if err != nil || len(f.credit.Quoted) == 0 {
		return found{alone, alone.Values}, err
	}
	credit, err := f.creditPart()
	if err != nil {
		return found{}, err
	}
	all, err := f.minimise(ctx, append(parts, credit), alone.Values)
	return found{all, alone.Values}, err
}

func (f *fit) guess() []float64 {
	var guess []float64
	if f.options != nil {
		guess = f.options.Guess(f.issuer, f.capital)
	}
	values := make([]float64, len(f.Parameters))
	for i, p := range f.Parameters {
		if values[i] = p.Typical; guess != nil {
			values[i] = min(max(guess[i], p.Lower), p.Upper)
		}
	}
	return values
}

func (f *fit) minimise(ctx context.Context, parts []part, anchor []float64) (search.Estimate, error) {
	request := f.Search(slices.Clone(anchor), schemas.MethodLeastSquares, f.outcome)
	if request.Method == schemas.MethodAuto {
		request.Method = schemas.MethodLeastSquares
	}
	loss, halfWidths := f.loss(parts, anchor)
	request.HalfWidths = halfWidths
	estimate, err := search.LeastSquares(ctx, loss, request)
	println("stage", estimate.Evaluations, estimate.Objective, estimate.Converged)
	f.outcome.Method, f.outcome.Evaluations = request.Method, f.outcome.Evaluations+estimate.Evaluations
	return estimate, err
}

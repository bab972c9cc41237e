// Package options fits a process to an option chain or to a volatility surface.
package options

import (
	"context"
	"fmt"
	"time"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Target fits any model that has a characteristic function, by least squares in implied vol or in price.
type Target struct{}

// Methods implements [target.Target].
func (Target) Methods(model models.Model) []schemas.Method {
	if _, ok := model.(models.Characteristic); !ok && !hasBarrier(model) {
		return nil
	}
	return search.LeastSquaresMethods()
}

// Underlying implements [target.Target].
func (Target) Underlying(model models.Model) schemas.Underlying {
	if hasBarrier(model) {
		return schemas.UnderlyingAssets
	}
	return schemas.UnderlyingStock
}

// sample is the quotes to be fitted, from a chain or a surface.
type sample struct {
	// residuals lack only their model values. They are in order of expiry and then strike.
	residuals []schemas.Residual
	// smiles divide the residuals by expiry.
	smiles []smile
	spot   float64
	newest time.Time
	// huberAt is the weighted error from which the loss is linear, or 0 for plain squares.
	huberAt float64
}

type smile struct {
	expiry                   schemas.Date
	years, forward, discount float64
	count                    int
}

// Fit implements [target.Target].
func (Target) Fit(ctx context.Context, request *target.Request, outcome *target.Outcome) error {
	if model, ok := request.Model.(models.KnockOut); ok {
		return fitKnockOut(ctx, model, request, outcome)
	}
	if hasBarrier(request.Model) {
		return fitBarrier(ctx, request, outcome)
	}
	model, ok := request.Model.(models.Characteristic)
	if !ok {
		return fmt.Errorf("%s has no characteristic function, so it cannot be fitted to options", request.Model.Spec().Name)
	}
	request = withoutUnseen(request, model)
	quotes, err := readSample(request, outcome)
	if err != nil {
		return err
	}
	if request.Settings.Underlying == schemas.UnderlyingAssets {
		return fitLevered(ctx, request, quotes, outcome)
	}

	stop := outcome.Timed()
	objective := surface.New(model, quotes.surface())
	objective.InPrice = request.Settings.Errors == target.ErrorsPrice
	quest := request.Search(objective.Start(), schemas.MethodLeastSquares, outcome)
	quest.HuberAt, quest.HalfWidths = quotes.huberAt, quotes.halfWidths()
	estimate, err := objective.Fit(ctx, quest)
	stop()
	if err != nil {
		return err
	}
	outcome.Evaluations = estimate.Evaluations
	vols, unresolved, err := objective.ResolvedVols(estimate.Values)
	if err != nil {
		return fmt.Errorf("the fitted model cannot price its quotes: %w", err)
	}
	for i, vol := range vols {
		quotes.residuals[i].ModelValue = vol
	}
	doubtUnresolved(quotes.residuals, unresolved, outcome)
	judge(request, quotes, objective, &estimate, outcome)
	for i, unseen := range surface.Unseen(model) {
		if !unseen {
			outcome.Parameters = append(outcome.Parameters, estimate.Parameters[i])
		}
	}
	outcome.Add("spot", quotes.spot, schemas.StateFixed)
	outcome.Residuals, outcome.Curves = quotes.residuals, quotes.knots()
	return nil
}

func doubtUnresolved(rows []schemas.Residual, unresolved []int, outcome *target.Outcome) {
	if len(unresolved) > 0 {
		outcome.Doubt(flagUnresolved, "the model prices %d quotes, such as %s, too near zero to give a vol, so their model_value "+
			"is an upper limit; raise min_delta, or choose a model with heavier tails", len(unresolved), rows[unresolved[0]].QuoteID)
	}
}

// readSample cleans and weighs the view's chain, or else its surface.
func readSample(request *target.Request, outcome *target.Outcome) (*sample, error) {
	var quotes *sample
	if len(request.View.Options) == 0 {
		quotes = readSurface(request.View, request.Settings, outcome)
	} else {
		quotes = target.Remember(request, func() cleanedChain { return cleanChain(request.View, request.Settings) }).take(outcome)
	}
	if err := checkEnough(len(quotes.residuals), request, outcome); err != nil {
		return nil, err
	}
	outcome.Observations, outcome.DataAsOf = len(quotes.residuals), quotes.newest
	quotes.weigh(&request.Settings.OptionSettings)
	return quotes, nil
}

// withoutUnseen returns the request with the parameters that options cannot see held still.
func withoutUnseen(request *target.Request, model models.Characteristic) *target.Request {
	seen := *request
	seen.Parameters = surface.Visible(model, request.Parameters)
	return &seen
}

func (s *sample) surface() []surface.Smile {
	n := len(s.residuals)
	strikes, vols, weights := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range s.residuals {
		r := &s.residuals[i]
		strikes[i], vols[i], weights[i] = *r.Strike, r.MarketValue, r.Weight
	}
	smiles, from := make([]surface.Smile, len(s.smiles)), 0
	for i, one := range s.smiles {
		to := from + one.count
		smiles[i] = surface.Smile{Years: one.years, Forward: one.forward, Strikes: strikes[from:to], Vols: vols[from:to], Weights: weights[from:to]}
		from = to
	}
	return smiles
}

// knots returns the discount curve and then the forward curve, each with one knot to a time.
func (s *sample) knots() []schemas.Knot {
	var discounts, forwards []schemas.Knot
	for i, one := range s.smiles {
		if i == 0 || one.years > s.smiles[i-1].years {
			discounts = append(discounts, schemas.Knot{Kind: schemas.CurveDiscount, Date: one.expiry, Years: one.years, Value: one.discount})
			forwards = append(forwards, schemas.Knot{Kind: schemas.CurveForward, Date: one.expiry, Years: one.years, Value: one.forward})
		}
	}
	return append(discounts, forwards...)
}

func (s *sample) sawQuoteAt(known time.Time) {
	if known.After(s.newest) {
		s.newest = known
	}
}

package options

import (
	"context"

	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Reads implements [target.Reader]. Options on a levered firm need its balance sheet.
func (Target) Reads(_ models.Model, settings *target.Settings) target.Kinds {
	if settings.Underlying == schemas.UnderlyingAssets {
		return target.Equity
	}
	return 0
}

// fitLevered fits the process as the assets of the firm on whose shares the options are.
func fitLevered(ctx context.Context, model models.Characteristic, request *target.Request, s *sample, outcome *target.Outcome) error {
	chain, err := levered.NewChain(ctx, model, request, levered.Quotes{Smiles: s.surface(), Spot: s.spot, Knots: s.knots()}, outcome)
	if err != nil {
		return err
	}
	estimate, err := chain.Fit(ctx, s.huberAt, outcome)
	if err != nil {
		return err
	}
	for i, vol := range chain.ModelVols(estimate.Values) {
		s.residuals[i].ModelValue = vol
	}
	judge(request, s, chain, &estimate, outcome)
	outcome.Evaluations, outcome.Residuals = estimate.Evaluations, s.residuals
	return chain.Publish(estimate, outcome)
}

package options

import (
	"context"

	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Reads implements [target.Reader]. Options on a levered firm need its balance sheet.
func (Target) Reads(model models.Model, settings *target.Settings) target.Kinds {
	if hasBarrier(model) || settings.Underlying == schemas.UnderlyingAssets {
		return target.Equity
	}
	return 0
}

func hasBarrier(model models.Model) bool {
	switch model.(type) {
	case models.BarrierFirm, models.KnockOut:
		return true
	}
	return false
}

// fitBarrier fits a firm whose barrier is its default point.
func fitBarrier(ctx context.Context, request *target.Request, outcome *target.Outcome) error {
	s, err := readSample(request, outcome)
	if err != nil {
		return err
	}
	return fitLevered(ctx, request, s, outcome)
}

func (s *sample) levered() levered.Quotes {
	return levered.Quotes{Smiles: s.surface(), Spot: s.spot, Knots: s.knots()}
}

// fitLevered fits the model as the assets of the firm on whose shares the options are.
func fitLevered(ctx context.Context, request *target.Request, s *sample, outcome *target.Outcome) error {
	chain, err := levered.NewChain(request, s.levered(), outcome)
	if err != nil {
		return err
	}
	estimate, err := chain.Fit(ctx, s.huberAt, s.halfWidths(), outcome)
	if err != nil {
		return err
	}
	vols, unresolved := chain.ModelVols(estimate.Values)
	for i, vol := range vols {
		s.residuals[i].ModelValue = vol
	}
	doubtUnresolved(s.residuals, unresolved, outcome)
	judge(request, s, chain, &estimate, outcome)
	outcome.Evaluations, outcome.Residuals = estimate.Evaluations, s.residuals
	return chain.Publish(estimate, outcome)
}

package cds

import (
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Market is a firm's CDS as one part of a joint fit. In a fit to other markets it has no quotes, and only publishes.
type Market struct {
	fit curveFit
	// Quoted are the quotes as spreads, by maturity.
	Quoted []schemas.Residual
}

// ReadMarket selects the quotes as a fit to them alone would. The outcome must be the market's own.
func ReadMarket(view *target.View, settings *target.Settings, discount *market.Curve, outcome *target.Outcome) (*Market, error) {
	m := &Market{fit: curveFit{settings: settings, view: view, outcome: outcome, roll: settings.RollOn(view.Date), discount: discount}}
	if !settings.Fit.Has(target.CDS) {
		m.fit.chooseRecovery()
		return m, nil
	}
	if err := m.fit.selectQuotes(); err != nil {
		return nil, err
	}
	m.fit.chooseRecovery()
	survival, err := m.fit.bootstrap()
	if err != nil {
		return nil, err
	}
	m.Quoted, err = m.aside(func(f *curveFit) error { return f.publishHazards(survival) })
	return m, err
}

// aside returns the residuals that some work publishes, and leaves the outcome as it is.
func (m *Market) aside(publish func(*curveFit) error) ([]schemas.Residual, error) {
	f := m.fit
	f.outcome, f.quotes = new(target.Outcome), slices.Clone(f.quotes)
	err := publish(&f)
	return f.outcome.Residuals, err
}

// Errors returns the function that writes a model's misses of the quotes, in basis points.
func (m *Market) Errors(model models.DefaultCurve) (func(r, values []float64), error) {
	errs, err := m.fit.newSpreadErrors(model)
	if err != nil {
		return nil, err
	}
	curve := newStandIn(model, make([]models.Parameter, len(model.Spec().Parameters)), errs, m.fit.discount)
	return func(r, values []float64) { curve.Eval(r, nil, values) }, nil
}

// Recovery is the one that the market prices by.
func (m *Market) Recovery() float64 { return m.fit.recovery }

// Price returns the quotes beside a model's spreads.
func (m *Market) Price(model models.DefaultCurve, values []float64) ([]schemas.Residual, error) {
	return m.aside(func(f *curveFit) error { return f.publishModel(model, values) })
}

// Publish gives the outcome the model's default probabilities, curves and residuals, and judges the quotes.
func (m *Market) Publish(model models.DefaultCurve, values []float64) error {
	if model.DefaultRule() == schemas.AtMaturity {
		m.fit.outcome.Flag(flagRunningMaximum)
	}
	err := m.fit.publishModel(model, values)
	if err == nil && len(m.Quoted) > 0 {
		m.fit.judgeQuotes()
	}
	return err
}

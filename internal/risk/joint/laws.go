package joint

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/recal/recal/internal/num/twofirm"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/dependence"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// A lognormal process gives two firms that can default only at the horizon a Gaussian copula.
type lognormal interface{ Lognormal() }

// fitted is two firms under one model, with the values of its parameters for each.
type fitted[M any] struct {
	model  M
	values [2][]float64
}

// capable returns the firms' model, if they have the same one and it has a capability: in the form in which it was fitted,
// or else as the process that that form was made from.
func capable[M any](p *pair) (found fitted[M], ok bool) {
	entry, err := p.book.Models.Find(p.fits[0].Model)
	if err != nil || p.fits[0].Model != p.fits[1].Model {
		return found, false
	}
	for i, f := range p.fits {
		model, values, err := f.Priced.Fitted()
		if found.model, ok = model.(M); !ok {
			found.model, ok = entry.Model.(M)
		}
		if found.values[i] = values; !ok || err != nil {
			return found, false
		}
	}
	return found, true
}

// join chooses the law of the two defaults by what their model is capable of.
func (p *pair) join(ctx context.Context) (*findings, error) {
	if p.Method == GaussianCopula {
		return p.copula(ctx)
	}
	if walks, ok := p.walks(); ok {
		return p.firstPassage(ctx, walks)
	}
	if m, ok := capable[covarianceProcess](p); ok {
		return p.stochasticCovariance(ctx, m)
	}
	if m, ok := capable[indexBarrier](p); ok && p.Method != PartialMonteCarlo {
		return p.impliedBarriers(ctx, m.model)
	}
	if p.Method != Auto {
		return nil, fmt.Errorf("method: %s simulates two firms' assets down to a barrier, which %s does not describe; use %s", p.Method, p.modelNames(), Auto)
	}
	if m, ok := capable[models.SharedShock](p); ok {
		return p.sharedShock(m)
	}
	if m, ok := capable[factorProcess](p); ok {
		return p.sharedFactor(m)
	}
	if _, ok := capable[lognormal](p); ok {
		p.book.Note("as in Merton's model, a firm defaults only if its assets are below its debt at the horizon itself")
		return p.gaussian(ctx, "Merton's model", p.brownianFloor())
	}
	if p.Correlation == nil {
		return nil, fmt.Errorf("%s gives no joint law of default for %s; to join their curves by a Gaussian copula give correlation, "+
			"or the method %s to estimate it from their equity fits", p.modelNames(), p.names(), GaussianCopula)
	}
	return p.copula(ctx)
}

func (p *pair) modelNames() string {
	if a, b := p.fits[0].Model, p.fits[1].Model; a != b {
		return a + " with " + b
	}
	return p.fits[0].Model
}

func (p *pair) copula(ctx context.Context) (*findings, error) {
	p.book.Note("the two default curves are joined by a Gaussian copula, which is an assumption and no part of their fits")
	return p.gaussian(ctx, "a Gaussian copula", closedForm)
}

func (p *pair) gaussian(ctx context.Context, title string, floor resolution) (*findings, error) {
	correlation, err := p.assetCorrelation(ctx)
	if err != nil {
		return nil, err
	}
	found := p.exact(title, floor, func(_ float64, pds [2]float64) float64 { return twofirm.Gaussian(pds, correlation) })
	found.implied = &correlation
	return found, nil
}

// brownianFloor is the resolution of lognormal assets, whose fits to equity work out a PD directly.
func (p *pair) brownianFloor() resolution {
	if p.areEquityFits() {
		return deepTail
	}
	return closedForm
}

// exact returns the findings of a law that needs no simulation.
func (p *pair) exact(title string, floor resolution, joint func(years float64, pds [2]float64) float64) *findings {
	found := &findings{title: title, floor: floor}
	for h, years := range p.horizons {
		found.points = append(found.points, point{years: years, Estimate: twofirm.Estimate{PDs: p.published[h], Joint: joint(years, p.published[h])}})
	}
	return found
}

func (p *pair) walks() (walks [2]twofirm.Walk, ok bool) {
	for i, f := range p.fits {
		if walks[i].Distance, walks[i].Drift, ok = f.Priced.Walk(p.measure); !ok {
			break
		}
	}
	return walks, ok
}

func (p *pair) firstPassage(ctx context.Context, walks [2]twofirm.Walk) (*findings, error) {
	correlation, err := p.assetCorrelation(ctx)
	switch {
	case err != nil:
		return nil, err
	case p.Method != Auto:
		return p.simulateAssets(ctx, twofirm.Constant(walks[0], walks[1], correlation), "constant covariance")
	}
	return p.exact("Zhou's first passage", p.brownianFloor(), func(years float64, _ [2]float64) float64 {
		if ctx.Err() != nil {
			return math.NaN()
		}
		return twofirm.JointPassage(walks[0], walks[1], correlation, years)
	}), ctx.Err()
}

// assetCorrelation returns the setting, or else the correlation of the asset returns that the firms' equity fits imply.
func (p *pair) assetCorrelation(ctx context.Context) (float64, error) {
	if p.Correlation != nil {
		p.book.Note("the asset correlation of %g is the one given", *p.Correlation)
		return *p.Correlation, nil
	}
	fits, err := p.equityFits(ctx)
	var found *dependence.Correlations
	if err == nil {
		found, err = dependence.AssetCorrelations(ctx, p.book, fits)
	}
	if err != nil {
		return 0, fmt.Errorf("%s need an asset correlation; give correlation, or fit both to equity so that it can be estimated: %w", p.names(), err)
	}
	correlation := found.Values.At(0, 1)
	if !(math.Abs(correlation) <= twofirm.MostCorrelated) {
		return 0, fmt.Errorf("the asset returns of %s have a correlation of %.4g, as if they were one firm; give correlation", p.names(), correlation)
	}
	place := p.place()
	place.RunID, place.OtherRunID = fits[0].RunID, fits[1].RunID
	p.estimated = risk.Section{Name: "correlation", Title: "The estimate used, whose error the figures above leave out"}
	p.estimated.AddEstimate(place, "asset_correlation", schemas.UnitNumber, correlation, found.StdErrors.At(0, 1))
	return correlation, nil
}

func (p *pair) areEquityFits() bool {
	return cmp.Or(dependence.GivesReturns(p.fits[0]), dependence.GivesReturns(p.fits[1])) == nil
}

func (p *pair) equityFits(ctx context.Context) ([]*risk.Fit, error) {
	if p.EquityCalibration == "" && p.areEquityFits() {
		return p.fits[:], nil
	}
	var wants []risk.Want
	for _, f := range p.fits {
		wants = append(wants, risk.Want{
			Entity: f.Name, Calibration: p.EquityCalibration, Unfiltered: true, Suits: dependence.GivesReturns, Choose: "equity_calibration",
		})
	}
	return p.book.Fits(ctx, wants...)
}

// refuseCorrelation is for a model that has a dependence of its own.
func (p *pair) refuseCorrelation() error {
	if p.Correlation == nil && p.EquityCalibration == "" {
		return nil
	}
	return fmt.Errorf("correlation: %s has a dependence of its own; leave out correlation and equity_calibration, or replace that "+
		"dependence by the method %s", p.modelNames(), GaussianCopula)
}

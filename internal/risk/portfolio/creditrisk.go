package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/risk/creditrisk"
	"github.com/recal/recal/schemas"
)

const mostSectors = 100

func (a *analysis) creditRisk(ctx context.Context) (*loss.Figures, error) {
	p, err := a.sectorPortfolio()
	if err != nil {
		return nil, err
	}
	figures, err := a.sectorFigures(ctx, p)
	if err != nil || a.Defaults == Clayton {
		return figures, err
	}
	if a.Defaults == Bernoulli {
		a.judgeCap(figures.Mean.Estimate)
	} else {
		a.judgePoisson(figures)
	}
	for _, tail := range figures.Tails {
		atRisk, shortfall, err := p.Limit(tail.Confidence)
		if err != nil {
			return nil, fmt.Errorf("the limit law at the confidence %g: %w", tail.Confidence, err)
		}
		a.extras = append(a.extras, extra{tail.Confidence, "limit_var", schemas.UnitMoney, loss.Estimate{Value: atRisk}},
			extra{tail.Confidence, "limit_es", schemas.UnitMoney, loss.Estimate{Value: shortfall}})
		if whole := tail.Shortfall; whole.Value > 0 {
			ratio := loss.Estimate{Value: shortfall / whole.Value, StdError: shortfall * whole.StdError / (whole.Value * whole.Value)}
			a.extras = append(a.extras, extra{tail.Confidence, "diversification_ratio", schemas.UnitNumber, ratio})
		}
	}
	return figures, nil
}

func (a *analysis) sectorFigures(ctx context.Context, p *creditrisk.Portfolio) (*loss.Figures, error) {
	switch {
	case a.Defaults == Clayton && !p.OneFactor():
		return nil, errors.New("defaults: Clayton's copula is that of one sector, with a variance, that holds all of every name; use bernoulli")
	case a.Defaults == Clayton:
		return a.exactly(ctx, p.Clayton(), "the defaults poisson")
	case a.Defaults == Bernoulli && p.OneFactor():
		return a.exactly(ctx, p.Bernoulli(), "the defaults poisson")
	case a.Defaults == Bernoulli:
		return a.simulate(ctx, p.NewDraw)
	}
	return p.Poisson(ctx, a.levels)
}

// judgeCap doubts Bernoulli defaults whose probabilities often reach 1, which lowers their means.
func (a *analysis) judgeCap(mean loss.Estimate) {
	const mostTrusted = 0.01
	var uncapped float64
	for _, o := range a.obligors {
		uncapped += o.pd * o.lossAtDefault()
	}
	if uncapped-mean.Value > mostTrusted*uncapped+4*mean.StdError {
		a.book.Doubt("some PDs times their factors pass 1, so the expected loss is %.0f%% too low; the defaults clayton keep every PD, "+
			"as does the method %s", 100*(1-mean.Value/uncapped), OneFactor)
	}
}

// judgePoisson doubts a tail that owes much to names defaulting more than once.
func (a *analysis) judgePoisson(figures *loss.Figures) {
	const mostTrusted = 0.01
	a.book.Note("defaults are Poisson, so a name can default more than once")
	shortfall := figures.Tails[len(figures.Tails)-1].Shortfall
	var impossible float64
	for i, o := range a.obligors {
		impossible += max(shortfall.Parts[i].Value-o.lossAtDefault(), 0)
	}
	if impossible > mostTrusted*shortfall.Value {
		a.book.Doubt("Poisson defaults overstate the tail, where some names lose more than they owe; set defaults to bernoulli or clayton")
	}
}

// sectorPortfolio returns the model. What a name's weights leave over is in one more sector, of no variance.
func (a *analysis) sectorPortfolio() (*creditrisk.Portfolio, error) {
	sectors, weights := a.sectorWeights()
	if err := a.file.err(); err != nil {
		return nil, err
	}
	variances, err := a.variancesOf(sectors)
	if err != nil {
		return nil, err
	}
	const rounding = 1e-3
	p := &creditrisk.Portfolio{Variances: variances, Common: a.CommonVariance}
	specific := slices.ContainsFunc(weights, func(w []float64) bool { return floats.Sum(w) < 1-rounding })
	if specific {
		p.Variances = append(p.Variances, 0)
		a.book.Note("what a name's sector weights leave of 1 is in a sector with no variance of its own")
	}
	for i, o := range a.obligors {
		sum := floats.Sum(weights[i])
		if specific {
			weights[i] = append(weights[i], max(1-sum, 0))
		}
		switch {
		case sum > 1+rounding:
			a.file.fault(o.rows[0], "sector weights", fmt.Errorf("they add up to %.4g, which is more than 1", sum))
		case o.pd == 1:
			a.file.fault(o.rows[0], "pd", fmt.Errorf("%s has no place for a default that is certain; leave the name out", CreditRiskPlus))
		}
		floats.Scale(1/floats.Sum(weights[i]), weights[i])
		name := loss.Name{Loss: o.lossAtDefault() / float64(o.count), PD: o.pd, Count: o.count}
		p.Names = append(p.Names, creditrisk.Name{Name: name, Weights: weights[i]})
	}
	return p, a.file.err()
}

// sectorWeights returns the sectors and each obligor's weights: from a column for each, or one that names the sector.
func (a *analysis) sectorWeights() (sectors []string, weights [][]float64) {
	weights = make([][]float64, len(a.obligors))
	if headings := a.file.headed(sectorHeading); len(headings) > 0 {
		for _, heading := range headings {
			sectors = append(sectors, sectorHeading.FindStringSubmatch(heading)[1])
		}
		for i, o := range a.obligors {
			weights[i], _ = a.file.vector(o, headings, shares)
		}
		return sectors, weights
	}
	homes := make([]string, len(a.obligors))
	for i, o := range a.obligors {
		if homes[i] = a.file.agreedText(o.rows, "sector", oneName); homes[i] == "" && a.file.has("sector") {
			a.file.fault(o.rows[0], "sector", errors.New("there is none"))
		}
	}
	if sectors = slices.Compact(slices.Sorted(slices.Values(homes))); !a.file.has("sector") {
		a.book.Note("the file names no sectors, so all names are in one")
	}
	for i := 0; i < len(homes) && len(sectors) <= mostSectors; i++ {
		weights[i] = make([]float64, len(sectors))
		weights[i][slices.Index(sectors, homes[i])] = 1
	}
	return sectors, weights
}

func (a *analysis) variancesOf(sectors []string) ([]float64, error) {
	if len(sectors) > mostSectors {
		return nil, fmt.Errorf("%s: it has %d sectors, and the most is %d", a.File, len(sectors), mostSectors)
	}
	for _, sector := range slices.Sorted(maps.Keys(a.SectorVariances)) {
		if !slices.Contains(sectors, sector) {
			return nil, fmt.Errorf("sector_variances.%s: the sectors of %s are %q", sector, a.File, sectors)
		}
	}
	variances := make([]float64, len(sectors))
	for k, sector := range sectors {
		var own bool
		if variances[k], own = a.SectorVariances[sector]; own {
			continue
		}
		if a.SectorVariance == nil {
			return nil, fmt.Errorf("sector_variance: give that of %s, which is the variance of its yearly default rate over the square "+
				"of the mean; recal risk dependence estimates it from default counts", cmp.Or(sector, "the sector"))
		}
		variances[k] = *a.SectorVariance
	}
	if len(sectors) > 1 && a.CommonVariance == 0 {
		a.book.Note("the %d sectors are independent; common_variance links them", len(sectors))
	}
	return variances, nil
}

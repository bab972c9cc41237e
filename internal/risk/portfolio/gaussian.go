package portfolio

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/risk/vasicek"
	"github.com/recal/recal/schemas"
)

// gaussian runs one of the methods of the Gaussian factor model.
func (a *analysis) gaussian(ctx context.Context) (*loss.Figures, error) {
	if err := a.takeLoadings(ctx); err != nil {
		return nil, err
	}
	names := make([]vasicek.Name, len(a.obligors))
	for i, o := range a.obligors {
		names[i] = vasicek.Name{Obligor: vasicek.Obligor{PD: o.pd, Loadings: o.loadings}, Count: o.count, Facilities: o.facilities}
	}
	p := vasicek.NewPortfolio(names, a.cycle())
	a.judgeRecoveries()
	switch a.method {
	case MultiFactor:
		return a.simulate(ctx, p.NewDraw)
	case OneFactor:
		return a.exactly(ctx, p.Mixture(), string(Granularity))
	}
	if i := slices.IndexFunc(a.obligors, func(o *obligor) bool { return o.loadings[0] < 0 }); i >= 0 {
		return nil, fmt.Errorf("method: %s needs every name to suffer when the factor falls, and the loading of %s is %.3g; use %s",
			a.method, a.obligors[i].name, a.obligors[i].loadings[0], OneFactor)
	}
	if a.method == LargePool {
		a.notePool()
		return p.Pool().Figures(ctx, a.levels)
	}
	return a.granular(ctx, p)
}

// exactly finds the exact law. If there are too many names for that, the error offers something else.
func (a *analysis) exactly(ctx context.Context, m *loss.Mixture, instead string) (*loss.Figures, error) {
	if names := a.names(); names > loss.MostNames {
		return nil, fmt.Errorf("method: the exact law takes at most %d names, and there are %d; use %s", loss.MostNames, names, instead)
	}
	return m.Figures(ctx, a.levels, a.book.Workers)
}

func (a *analysis) notePool() {
	a.book.Note("each name stands for a pool of very many small ones, so the figures leave out the risk of being concentrated in a few")
}

func (a *analysis) granular(ctx context.Context, p *vasicek.Portfolio) (*loss.Figures, error) {
	const mostTrusted = 0.25
	figures, err := p.Granular(ctx, a.levels)
	if err != nil {
		return nil, fmt.Errorf("method: %w; use %s", err, OneFactor)
	}
	var worst float64
	for _, tail := range figures.Tails {
		limit := floats.Sum(p.Pool().Quantile(tail.Confidence))
		worst = max(worst, math.Abs(tail.ValueAtRisk.Value/limit-1))
		adjustment := loss.Estimate{Value: tail.ValueAtRisk.Value - limit}
		a.extras = append(a.extras, extra{tail.Confidence, "granularity_adjustment", schemas.UnitMoney, adjustment})
	}
	if worst > mostTrusted {
		a.book.Doubt("the granularity adjustment is up to %.0f%% of the VaR of a large pool, too much for a first-order correction; use %s",
			100*worst, OneFactor)
	}
	return figures, nil
}

// judgeRecoveries says how often Frye's normal recovery is no share at all, in the worst economy that is asked about.
func (a *analysis) judgeRecoveries() {
	const mostTrusted = 0.25
	if a.RecoveryCorrelation == 0 {
		return
	}
	var negative float64
	top := slices.Max(a.levels)
	for _, o := range a.obligors {
		for _, f := range o.facilities {
			if f.StdDev > 0 {
				negative = max(negative, a.cycle().RecoveryCDF(f.Severity, 0, mathext.NormalQuantile(1-top)))
			}
		}
	}
	const words = "Frye's recovery is normal, and at the confidence %g it is below zero in up to %.2g%% of defaults"
	if negative > mostTrusted {
		a.book.Doubt(words+"; lower lgd_std_dev or recovery_correlation", top, 100*negative)
	} else {
		a.book.Note(words, top, 100*negative)
	}
}

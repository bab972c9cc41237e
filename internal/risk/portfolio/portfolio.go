// Package portfolio is the analysis of a credit portfolio's loss.
package portfolio

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/num/montecarlo"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/vasicek"
	"github.com/recal/recal/schemas"
)

// Kind offers the analysis.
var Kind = risk.Kind{
	Name: schemas.AnalysisPortfolio, Arguments: "FILE",
	Short: "Loss distribution, VaR, expected shortfall and each name's contribution",
	Long: "FILE has the columns entity and exposure. It may also have lgd or recovery, lgd_std_dev, pd, rating, calibration,\n" +
		"asset_correlation, count, limit and drawn, loading_NAME for each factor, and sector or sector_NAME for each sector.\n" +
		"Default probabilities and correlations that it does not give come from the published fits.",
	Example: "  recal risk portfolio examples/portfolio/made_up_loans.csv --confidence 0.995\n" +
		"  recal risk portfolio examples/portfolio/made_up_loans.csv --method creditrisk_plus --sector-variance 0.8",
	Choices: map[string][]string{"method": phrase.Texts(methods), "defaults": phrase.Texts(defaultLaws)},
	New: func(arguments []string) (risk.Analysis, error) {
		if len(arguments) > 1 {
			return nil, errors.New("name one portfolio file")
		}
		s := &Settings{Common: risk.Defaults(), Method: Auto, Horizon: 1, Confidence: []float64{0.95, 0.99, 0.999}, Paths: 200_000}
		if len(arguments) == 1 {
			s.File = arguments[0]
		}
		return s, nil
	},
}

// analysis is one run.
type analysis struct {
	*Settings
	book     *risk.Book
	file     *file
	obligors []*obligor
	method   Method
	// levels are the confidences, ascending.
	levels []float64
	extras []extra
}

// Run implements [risk.Analysis].
func (s *Settings) Run(ctx context.Context, book *risk.Book) (_ []risk.Section, err error) {
	a := &analysis{Settings: s, book: book, method: s.Method, levels: slices.Compact(slices.Sorted(slices.Values(s.Confidence)))}
	if a.file, a.obligors, err = readFile(ctx, book, s); err != nil {
		return nil, err
	}
	if err := a.takeProbabilities(ctx); err != nil {
		return nil, err
	}
	if err := a.takeFacilities(); err != nil {
		return nil, err
	}
	if err := a.settleMethod(); err != nil {
		return nil, err
	}
	figures, err := a.figures(ctx)
	if err != nil {
		return nil, err
	}
	a.judgeRounding(figures)
	a.file.noteUnused(book)
	return a.report(figures), nil
}

// settleMethod chooses, if the user has not, the simplest method that has a use for all that is given.
func (a *analysis) settleMethod() error {
	switch {
	case a.method != Auto:
	case a.SectorVariance != nil || len(a.SectorVariances) > 0 || a.CommonVariance > 0 || a.Defaults != "":
		a.method = CreditRiskPlus
	case a.Factors > 1 || a.Correlations != "" && a.Factors == 0 || len(a.file.headed(loadingHeading)) > 1 || a.anyFacility(isRandom):
		a.method = MultiFactor
	case a.names() > loss.MostNames:
		a.method = Granularity
	default:
		a.method = OneFactor
	}
	if slices.Contains([]Method{OneFactor, CreditRiskPlus}, a.method) && a.anyFacility(isRandom) {
		return fmt.Errorf("method: %s takes each loss at default as known; for lgd_std_dev or draw_correlation use %s", a.method, MultiFactor)
	}
	if a.RecoveryCorrelation > 0 && !a.anyFacility(func(f vasicek.Facility) bool { return f.StdDev > 0 }) {
		return errors.New("recovery_correlation: recoveries must vary to be correlated; give lgd_std_dev")
	}
	return a.checkUse(a.method)
}

func (a *analysis) figures(ctx context.Context) (*loss.Figures, error) {
	switch a.method {
	case SingleClaim:
		return a.singleClaims()
	case BESQPool:
		return a.besqPool(ctx)
	case CreditRiskPlus:
		return a.creditRisk(ctx)
	default:
		return a.gaussian(ctx)
	}
}

func isRandom(f vasicek.Facility) bool { return !f.Certain() }

func (a *analysis) anyFacility(test func(vasicek.Facility) bool) bool {
	return slices.ContainsFunc(a.obligors, func(o *obligor) bool { return slices.ContainsFunc(o.facilities, test) })
}

func (a *analysis) names() (count int) {
	for _, o := range a.obligors {
		count += o.count
	}
	return count
}

// singleClaims takes each name on its own.
func (a *analysis) singleClaims() (*loss.Figures, error) {
	claims := make([]loss.Claim, len(a.obligors))
	for i, o := range a.obligors {
		claims[i] = loss.Claim{Exposure: o.lossAtDefault(), PD: o.pd, Severity: loss.Severity{Mean: 1}}
		switch first := o.facilities[0]; {
		case len(o.facilities) == 1 && first.Undrawn == 0:
			claims[i].Exposure, claims[i].Severity = first.Drawn, first.Severity
		case slices.ContainsFunc(o.facilities, isRandom):
			return nil, fmt.Errorf("method: %s takes one row with a known exposure if LGD is random, and %s is not that; use %s",
				SingleClaim, o.name, MultiFactor)
		}
		if o.count > 1 {
			return nil, fmt.Errorf("method: %s is %d names, which is no single claim; use %s", o.name, o.count, OneFactor)
		}
	}
	if len(claims) > 1 {
		a.book.Note("each name's figures are those of its claim alone, and the totals are their sums, with no credit for diversification")
	}
	return loss.StandAlone(claims, a.levels), nil
}

func (a *analysis) simulate(ctx context.Context, newDraw func() loss.Draw) (*loss.Figures, error) {
	const fewestBeyond = 100
	top := slices.Max(a.levels)
	if beyond := float64(a.Paths) * (1 - top); beyond < fewestBeyond-0.5 {
		a.book.Doubt("only %.0f of the paths lie beyond the confidence %g, too few to trust its figures or their errors; raise paths",
			beyond, top)
	}
	a.book.Note("the figures are simulated on %d paths", a.Paths)
	plan := montecarlo.Plan{Paths: a.Paths, Seed: a.Seed, Workers: a.book.Workers}
	return loss.Simulate(ctx, plan, len(a.obligors), newDraw, a.levels)
}

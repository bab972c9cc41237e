package dependence

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/risktest"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

var trueLoadings = []float64{0.9, 0.7, 0.5, -0.4}

// tradingDays returns the last so many weekdays up to Monday.
func tradingDays(n int) (dates []schemas.Date) {
	for back := 0; len(dates) < n; back++ {
		if back%7 != 1 && back%7 != 2 {
			dates = append(dates, fittest.Monday-schemas.Date(back))
		}
	}
	slices.Reverse(dates)
	return dates
}

// market returns Merton firms F0, F1 and so on with the true loadings on the entity INDEX. Each doubles its debt half
// way through, on one day, and its equity is unchanged by that.
func market() (*risktest.Source, []*fittest.Case) {
	const days, vol, step = 253, 0.2, 1.0 / 252
	random, dates, source := rand.New(rand.NewPCG(5, 6)), tradingDays(days), new(risktest.Source)
	factor, level := make([]float64, days), 100.0
	for day, date := range dates {
		factor[day] = random.NormFloat64()
		level *= math.Exp(0.01 * factor[day])
		source.Records.Equity = append(source.Records.Equity, schemas.EquityBar{Stamp: schemas.Stamp{Entity: "INDEX", Date: date}, Close: new(level)})
	}
	var cases []*fittest.Case
	for i, loading := range trueLoadings {
		c := &fittest.Case{Settings: target.Defaults()}
		c.Firm.Name, c.Firm.Date, c.Settings.Model, c.Settings.Fit = fmt.Sprint("F", i), fittest.Monday, "merton", target.Equity
		equity := 100.0
		for day, date := range dates {
			stamp, debt := schemas.Stamp{Entity: c.Firm.Name, Date: date}, 20.0*float64(1+2*day/days)
			// With so little debt the assets are the equity plus the debt.
			equity = (equity+debt)*math.Exp(vol*math.Sqrt(step)*(loading*factor[day]+math.Sqrt(1-loading*loading)*random.NormFloat64())) - debt
			c.Records.Equity = append(c.Records.Equity, schemas.EquityBar{Stamp: stamp, MarketCap: new(equity)})
			if day == 0 || day == days/2+1 {
				c.Records.BalanceSheets = append(c.Records.BalanceSheets, schemas.BalanceSheet{Stamp: stamp, ShortTermDebt: &debt, LongTermDebt: new(0.0)})
			}
		}
		cases = append(cases, c)
	}
	return source, cases
}

func analyse(t *testing.T, source *risktest.Source, s Settings) (*risk.Report, error) {
	t.Helper()
	s.Common, s.Factors = risk.Defaults(), max(s.Factors, 1)
	return source.Run(t, &s)
}

func mustBeNear(t *testing.T, figure schemas.RiskFigure, want, widest float64) {
	t.Helper()
	if math.Abs(figure.Value-want) > 3**figure.StdError || *figure.StdError > widest {
		t.Errorf("%s of %s %s: got %v ± %v, want %v", figure.Name, figure.Entity, figure.Other, figure.Value, *figure.StdError, want)
	}
}

func TestEquityFitsGiveBackTheirLoadingsThoughTheirDebtsJumpTogether(t *testing.T) {
	source, cases := market()
	source.Add(t, cases...)
	for _, index := range []string{"INDEX", ""} {
		report, err := analyse(t, source, Settings{Index: index})
		if err != nil {
			t.Fatal(err)
		}
		for i, figure := range risktest.Figures(t, report, "loadings", "loading") {
			mustBeNear(t, figure, trueLoadings[i], 0.1)
		}
		if index == "" {
			pairs := risktest.Figures(t, report, "correlations", "asset_correlation")
			mustBeNear(t, pairs[0], 0.9*0.7, 0.05)
			mustBeNear(t, pairs[2], 0.9*-0.4, 0.07)
		}
	}
}

func TestAShortOverlapIsDoubtedOrRefused(t *testing.T) {
	for window, want := range map[int]string{40: "on only 40 common dates", 25: "on 25 common dates, and a correlation needs 30"} {
		source, cases := market()
		cases[1].Settings.Window = window
		source.Add(t, cases[:3]...)
		if report, _ := analyse(t, source, Settings{}); report.Reason == nil || !strings.Contains(*report.Reason, "F0 and F1 have returns "+want) {
			t.Errorf("got %+v, want %q", report.RiskRun, want)
		}
	}
}

func TestImpliedCorrelationInvertsTheCopula(t *testing.T) {
	p1, p2 := special.NormalCDF(-2), special.NormalCDF(-1)
	for _, want := range []float64{-0.6, 0, 0.3, 0.9} {
		if got, err := ImpliedAssetCorrelation(p1, p2, special.BivariateNormalCDF(-2, -1, want)); err != nil || math.Abs(got-want) > 1e-9 {
			t.Errorf("got %v (%v), want %v", got, err, want)
		}
	}
	if got, err := ImpliedAssetCorrelation(p1, p2, 2*p1); err == nil {
		t.Errorf("a joint default that is likelier than one default implies %v", got)
	}
}

func TestCountsWithQuietYearsAreEstimated(t *testing.T) {
	text := "year,rating,obligors,defaults\n2000,AA,50,0\n"
	for i, defaults := range []int{0, 3, 14, 1, 0, 6, 22, 2} {
		text += fmt.Sprintf("%d,BB,400,%d\n", 2000+i, defaults)
	}
	report, err := analyse(t, new(risktest.Source), Settings{File: risktest.File(t, text)})
	if err != nil {
		t.Fatal(err)
	}
	for _, figure := range risktest.Figures(t, report, "default_counts", "pd") {
		mustBeNear(t, figure, 0.015, 0.01)
	}
	if notes := strings.Join(report.Notes, "\n"); !strings.Contains(notes, "AA has no estimate") || !strings.Contains(notes, "BB has no estimate by rate_mle") {
		t.Errorf("got the notes %s", notes)
	}
}

func TestStandardAndPoorsCountsShowCorrelationInTheLowerGrades(t *testing.T) {
	file := testenv.Sample(t, "data/ratings/sp_yearly_default_counts_1981-2000.csv")
	report, err := analyse(t, new(risktest.Source), Settings{File: file, Entities: []string{"BB", "B", "CCC"}})
	if err != nil {
		t.Fatal(err)
	}
	for _, figure := range risktest.Figures(t, report, "default_counts", "asset_correlation") {
		if figure.Value < 1.5**figure.StdError || figure.Value > 0.12 {
			t.Errorf("%s by %s: got %v ± %v", figure.Entity, figure.Label, figure.Value, *figure.StdError)
		}
	}
}

package risk_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/risktest"
	"github.com/recal/recal/schemas"
)

// listing gives the one-year PD of each firm of a file, times Scale.
type listing struct {
	risk.Common
	File  string
	Scale float64
}

func (l *listing) Run(ctx context.Context, book *risk.Book) ([]risk.Section, error) {
	table, err := book.Table(ctx, l.File, []feeds.Column{{Name: "entity", Required: true}})
	if err != nil {
		return nil, err
	}
	var wants []risk.Want
	for _, row := range table.Rows {
		wants = append(wants, risk.Want{Entity: row.Texts["entity"], Suits: risk.GivesDefault})
	}
	fits, err := book.Fits(ctx, wants...)
	if err != nil {
		return nil, err
	}
	measure, err := book.Measure(fits, schemas.Physical)
	section := risk.Section{Name: "firms"}
	for i := 0; err == nil && i < len(fits); i++ {
		var pd float64
		pd, err = fits[i].PD(measure, 1)
		section.Add(fits[i].Place(), "pd", schemas.UnitProbability, pd/l.Scale)
	}
	return []risk.Section{section}, err
}

func listingOf(t *testing.T, names ...string) *listing {
	t.Helper()
	return &listing{risk.Defaults(), risktest.File(t, "entity\n"+strings.Join(names, "\n")), 1}
}

func published(t *testing.T) *risktest.Source {
	t.Helper()
	source := &risktest.Source{Results: []schemas.Result{
		fittest.Hazard(t, "OLD", -7, schemas.OK), fittest.Hazard(t, "GONE", 0, schemas.OK), fittest.Hazard(t, "GONE", 1, schemas.Failed),
		fittest.Hazard(t, "A", 0, schemas.OK), fittest.Hazard(t, "A", 1, schemas.OK), fittest.Hazard(t, "BOTH", 1, schemas.OK),
		fittest.Hazard(t, "DOUBTED", 1, schemas.Suspect), fittest.Hazard(t, "NEVER", 1, schemas.Failed),
		fittest.Hazard(t, "SLIPPED", 0, schemas.OK), fittest.Hazard(t, "SLIPPED", 1, schemas.Failed),
	}}
	source.Results[2].Flags = []schemas.Flag{schemas.FlagDefaulted}
	source.Add(t, fittest.New(t, "BOTH", "merton", target.Equity, fittest.Monday+1), fittest.New(t, "BB", "hazard", target.DefaultRates, fittest.Monday-900))
	return source
}

func TestAnAnalysisUsesTheNewestFitAndNamesIt(t *testing.T) {
	source := published(t)
	report, err := source.Run(t, listingOf(t, "A"))
	if err != nil {
		t.Fatal(err)
	}
	want := source.Results[4]
	figure := risktest.Figures(t, report, "firms", "pd")[0]
	i := slices.IndexFunc(want.DefaultProbabilities, func(p schemas.DefaultProbability) bool { return p.HorizonYears == 1 })
	if figure.RunID != want.RunID || !slices.Equal(report.RunIDs, []string{want.RunID}) || math.Abs(figure.Value-want.DefaultProbabilities[i].PD) > 1e-12 {
		t.Errorf("got %+v from %v, want run %s", figure, report.RunIDs, want.RunID)
	}
	if report.Status != schemas.OK || !report.AsOf.Equal(want.AsOf) || *report.Measure != schemas.RiskNeutral || len(report.Notes) != 1 {
		t.Errorf("the run is %+v", report.RiskRun)
	}
}

func TestANameIsFoundInAnyCase(t *testing.T) {
	report, err := published(t).Run(t, listingOf(t, "a"))
	if err != nil || risktest.Figures(t, report, "firms", "pd")[0].Entity != "A" {
		t.Errorf("got %+v, %v", report, err)
	}
}

func TestADoubtfulFitMakesTheAnalysisSuspect(t *testing.T) {
	source := published(t)
	for name, want := range map[string]string{"DOUBTED": "the fit of DOUBTED is suspect", "SLIPPED": "since the next failed"} {
		report, err := source.Run(t, listingOf(t, "A", name))
		if err != nil || report.Status != schemas.Suspect || !strings.Contains(*report.Reason, want) {
			t.Errorf("%s: got %+v, %v", name, report.RiskRun, err)
		}
	}
}

func TestNoFitIsTakenByASilentDefault(t *testing.T) {
	source := published(t)
	for name, want := range map[string]string{
		"NOBODY": "NOBODY has no published fit",
		"DOUBTD": `DOUBTD has no published fit; did you mean "DOUBTED"?`,
		"a":      "A and a both name A",
		"NEVER":  "hazard-cds: it failed on 2024-03-12",
		"OLD":    "the fit of OLD is stale: its quotes are from 2024-03-04, the analysis is as of 2024-03-12, and max_age is 5d",
		"GONE":   "GONE has defaulted",
		"BOTH":   "BOTH has 2 fits that would do: hazard-cds, merton-equity; choose with model",
		"BB":     "the fits mix measures: there is no physical default probability for A (hazard-cds), and no risk_neutral one for BB",
	} {
		report, err := source.Run(t, listingOf(t, "A", name))
		if err == nil || !strings.Contains(err.Error(), want) || report.Status != schemas.Failed || len(report.Sections) > 0 {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func TestSettingsChooseAmongFitsAndMeasures(t *testing.T) {
	source, analysis := published(t), listingOf(t, "BOTH")
	analysis.Model = "merton"
	physical, err := source.Run(t, analysis)
	if err != nil {
		t.Fatal(err)
	}
	analysis.Measure = schemas.RiskNeutral
	neutral, err := source.Run(t, analysis)
	if err != nil {
		t.Fatal(err)
	}
	if *physical.Measure != schemas.Physical || physical.RiskID == neutral.RiskID || physical.Analysis == neutral.Analysis ||
		risktest.Figures(t, physical, "firms", "pd")[0].Value >= risktest.Figures(t, neutral, "firms", "pd")[0].Value {
		t.Errorf("got %+v and %+v", physical, neutral)
	}
}

func TestAFigureThatIsNoNumberFailsTheAnalysis(t *testing.T) {
	analysis := listingOf(t, "A")
	analysis.Scale = 0
	if _, err := published(t).Run(t, analysis); err == nil || !strings.Contains(err.Error(), "pd cannot be worked out") {
		t.Errorf("got %v", err)
	}
}

package stress

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/macro"
	"github.com/recal/recal/internal/risk/risktest"
	"github.com/recal/recal/schemas"
)

var law = macro.Return{Nu: 0.3}

func index(growth, jobless float64) float64 { return -2.2 - 6*growth + 3*jobless }

// economy has a bad-loan ratio that follows the model exactly, and a column that is the sum of two others.
func economy(years int) string {
	text := "date,Bad loans (%),growth,jobless,both\n"
	for i := range years {
		growth, jobless := 0.02*math.Sin(float64(i)), 0.06+0.02*math.Cos(0.7*float64(i))
		text += fmt.Sprintf("%d-12-31,%.12f,%.12f,%.12f,%.12f\n", 2020-i, 100*law.PD(index(growth, jobless)), growth, jobless, growth+jobless)
	}
	return text
}

func try(t *testing.T, source *risktest.Source, text string, change func(*Settings)) (*risk.Report, error) {
	t.Helper()
	analysis, _ := Kind.New([]string{risktest.File(t, text)})
	s := analysis.(*Settings)
	s.PD, s.Covariates = "bad_loans", []string{"growth", "jobless"}
	change(s)
	return source.Run(t, s)
}

func TestScenariosGiveTheModelsProbabilities(t *testing.T) {
	report, err := try(t, new(risktest.Source), economy(20), func(s *Settings) {
		s.Shock, s.Confidence, s.Loading = []string{"Growth=-0.03"}, []float64{0.99}, 0.5
		s.Scenarios = risktest.File(t, "scenario,Jobless,growth\nslump,0.09,-0.02\n")
	})
	if err != nil || report.Status != schemas.OK {
		t.Fatal(report, err)
	}
	factor, _ := law.Downturn(0.5, 0.99)
	indices, got := []float64{index(0, 0.08), index(-0.03, 0.08), index(-0.02, 0.09)}, risktest.Figures(t, report, "scenarios", "pd")
	for i, x := range indices {
		if math.Abs(got[i].Value-law.PD(x)) > 1e-8 || math.Abs(got[i+len(indices)].Value-law.ConditionalPD(x, 0.5, factor)) > 1e-8 {
			t.Errorf("%s has %g and %g", got[i].Label, got[i].Value, got[i+len(indices)].Value)
		}
	}
	for i, want := range []float64{-2.2, -6, 3} {
		if got := risktest.Figures(t, report, "coefficients", "coefficient")[i]; math.Abs(got.Value-want) > 1e-6 || got.StdError == nil {
			t.Errorf("%s is %g, want %g", got.Label, got.Value, want)
		}
	}
}

func TestAPublishedSeriesIsExplainedOnlyByWhatWasKnown(t *testing.T) {
	const days, lag = 12, 2
	source, text := new(risktest.Source), "date,growth\n"
	for day := range days {
		// The spreads of each day are driven by the covariate that is dated lag days earlier.
		c := fittest.New(t, "ACME", "hazard", target.CDS, fittest.Monday+schemas.Date(7*day))
		for i := range c.Records.CDS {
			*c.Records.CDS[i].SpreadBP = 100 * math.Exp(-0.3*math.Sin(float64(2*day)))
		}
		source.Add(t, c)
		text += fmt.Sprintf("%s,%.6f\n", fittest.Monday+schemas.Date(7*(day-lag)), math.Sin(float64(2*day)))
	}
	text += fmt.Sprintf("%s,99\n", fittest.Monday+7*(days-lag))
	report, err := try(t, source, text, func(s *Settings) { s.PD, s.Entity, s.Covariates, s.Lag = "", "ACME", nil, 7*lag })
	if err != nil || report.Status != schemas.OK || len(report.RunIDs) != days {
		t.Fatal(report, err)
	}
	if dates, share := risktest.Figures(t, report, "fit", "dates")[0], risktest.Figures(t, report, "fit", "variance_explained")[0]; dates.Value != days || share.Value < 0.99 {
		t.Errorf("%g dates explain %g", dates.Value, share.Value)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	same := func(*Settings) {}
	for _, c := range []struct {
		text   string
		change func(*Settings)
		want   string
	}{
		{economy(20), func(s *Settings) { s.Covariates = nil }, "both is collinear with a constant, growth, jobless"},
		{economy(6), same, "only 6 dates"},
		{strings.Replace(economy(20), " (%)", "", 1), same, `head the column "bad_loans (%)"`},
		{economy(20) + "2020-12-31,1,0,0,0\n", same, "2020-12-31 is on line 2 too"},
		{economy(20), func(s *Settings) { s.PD = "npl" }, "has no column npl"},
		{economy(20), func(s *Settings) { s.Shock = []string{"oil=1"} }, "oil is not a covariate"},
		{economy(20), func(s *Settings) { s.Confidence = []float64{0.99} }, "cannot measure it"},
		{economy(20), func(s *Settings) { s.Scenarios = risktest.File(t, "scenario,growth\nslump,-0.02\n") }, "lacks the covariate jobless"},
	} {
		if _, err := try(t, new(risktest.Source), c.text, c.change); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestAScenarioFarOutsideTheSampleIsDoubted(t *testing.T) {
	report, err := try(t, new(risktest.Source), economy(20), func(s *Settings) { s.Shock = []string{"growth=-3"} })
	if err != nil || report.Status != schemas.Suspect || !strings.Contains(*report.Reason, "growth at -3, far outside") {
		t.Error(report, err)
	}
}

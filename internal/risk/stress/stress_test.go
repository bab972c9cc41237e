package stress

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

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

// written is the same economy, with its covariates times a scale.
func written(headings, format string, scale float64) string {
	text := "date,bad_loans," + headings + "\n"
	for i := range 20 {
		growth, jobless := 0.02*math.Sin(float64(i)), 0.06+0.02*math.Cos(0.7*float64(i))
		text += fmt.Sprintf("%d-12-31,%.12f,"+format+"\n", 2020-i, law.PD(index(growth, jobless)), scale*growth, scale*jobless)
	}
	return text
}

func TestScenariosAndShocksAreInTheUnitsOfTheHistory(t *testing.T) {
	const plain, headed = "growth,jobless", "Growth (%),Jobless (%)"
	for _, c := range []struct{ history, scenario, shock string }{
		{written(plain, "%g,%g", 100), plain + "\n-3%,9%", "growth=-2%"},
		{written(plain, "%g,%g", 100), headed + "\n-3,9", "growth=-2"},
		{written(plain, "%g,%g", 1), plain + "\n-3%,9%", "growth=-2%"},
		{written(plain, "%g%%,%g%%", 100), plain + "\n-3,9", "growth=-200bp"},
		{written(headed, "%g,%g", 100), plain + "\n-3,9", "Growth (%)=-2"},
		{written(headed, "%g,%g", 100), headed + "\n-3%,9%", "growth=-2"},
	} {
		report, err := try(t, new(risktest.Source), c.history, func(s *Settings) { s.Scenarios, s.Shock = risktest.File(t, c.scenario), []string{c.shock} })
		if err != nil || report.Status != schemas.OK {
			t.Fatal(c, report, err)
		}
		got := risktest.Figures(t, report, "scenarios", "pd")
		if math.Abs(got[1].Value-law.PD(index(-0.02, 0.08))) > 1e-8 || math.Abs(got[2].Value-law.PD(index(-0.03, 0.09))) > 1e-8 {
			t.Errorf("%q gives %g, and %q gives %g", c.shock, got[1].Value, c.scenario, got[2].Value)
		}
	}
}

func TestARowThatIsDatedOnADayOffTakesTheLastTradingDay(t *testing.T) {
	on := func(month time.Month, day int) schemas.Date { return schemas.NewDate(2018, month, day) }
	series := []dated{{date: on(3, 29)}, {date: on(6, 29)}, {date: on(9, 28)}, {date: on(12, 31)}} // 30 March was Good Friday.
	quarterEnds := []schemas.Date{on(3, 31), on(6, 30), on(9, 30), on(12, 31)}
	for _, known := range [][]schemas.Date{quarterEnds, {on(1, 1), on(4, 1), on(7, 1), on(10, 1)}} {
		for i := range known {
			if at, ok := partner(series, known, i); at != i || !ok {
				t.Errorf("%s is paired with number %d (%t)", known[i], at, ok)
			}
		}
	}
	if _, ok := partner(series[1:], quarterEnds, 0); ok {
		t.Error("a quarter with no fit takes that of the next")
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
		{economy(20), func(s *Settings) { s.Shock = []string{"growth=0.01", "Growth=0.02"} }, "growth is moved twice"},
		{written("growth,jobless", "%g,%g", 15), func(s *Settings) { s.Shock = []string{"growth=-2%"} }, "its size does not tell"},
		{written("growth,jobless", "%g%%,%g%%", 100), func(s *Settings) { s.Shock = []string{"growth=-0.03"} }, "write -3% or -0.03%"},
		{written("growth,jobless", "%g%%,%g%%", 100) + "1990-12-31,0.01,2,6%\n", same, "do not both state a unit"},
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

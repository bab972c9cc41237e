package joint_test

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/knockout"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/joint"
	"github.com/recal/recal/internal/risk/risktest"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// firm returns the fit of A, or of B, whose spreads are twice as wide and whose shares move partly as those of A.
func firm(tb testing.TB, name, model string, kinds target.Kinds) *fittest.Case {
	c := fittest.New(tb, name, model, kinds, fittest.Monday)
	if name == "B" {
		for i, quote := range c.Records.CDS {
			c.Records.CDS[i].SpreadBP = new(2 * *quote.SpreadBP)
		}
		for i, bar := range c.Records.Equity {
			c.Records.Equity[i].Close = new(*bar.Close * math.Exp(0.02*math.Sin(float64(i*i))))
		}
	}
	return c
}

func both(tb testing.TB, model string, kinds target.Kinds, changes ...func(*fittest.Case)) *risktest.Source {
	source := new(risktest.Source)
	for _, name := range []string{"A", "B"} {
		c := firm(tb, name, model, kinds)
		for _, change := range changes {
			change(c)
		}
		source.Add(tb, c)
	}
	return source
}

// together returns a published fit of a model to A and B, at its typical values but for some.
func together(tb testing.TB, model models.FirmPair, values map[string]float64) *risktest.Source {
	settings := target.Defaults()
	settings.Model, settings.Fit = model.Spec().Name, target.CDS // That spares it forwards and discounts.
	encoded, err := settings.Encode()
	if err != nil {
		tb.Fatal(err)
	}
	result := schemas.Result{Fit: schemas.Fit{
		Run:      schemas.Run{RunID: "pair", Entity: "A+B", Model: settings.Model, Calibration: "pair", Date: fittest.Monday, Status: schemas.OK},
		Settings: string(encoded), FittedTo: settings.Fit.String(),
	}}
	all := map[string]float64{}
	for _, spec := range model.Spec().Parameters {
		all[spec.Name] = spec.Typical
	}
	maps.Copy(all, values)
	p := []float64{0}
	for _, spec := range model.Spec().Parameters[1:] {
		p, result.Parameters = append(p, all[spec.Name]), append(result.Parameters, schemas.Parameter{Name: spec.Name, Value: all[spec.Name]})
	}
	for i, name := range []string{"A", "B"} {
		p[0] = leverages[i]
		result.Parameters = append(result.Parameters,
			schemas.Parameter{Name: "leverage", Value: p[0], Member: &name}, schemas.Parameter{Name: knockout.FirmNumber, Value: float64(i + 1), Member: &name})
		survival := make([]float64, len(settings.Horizons))
		model.Survival(survival, settings.Horizons, p, nil)
		for h, years := range settings.Horizons {
			result.DefaultProbabilities = append(result.DefaultProbabilities,
				schemas.DefaultProbability{Measure: schemas.RiskNeutral, HorizonYears: years, PD: 1 - survival[h], Member: &name})
		}
		p = model.Second(p)
	}
	return &risktest.Source{Results: []schemas.Result{result}}
}

var leverages = [2]float64{0.6, 0.7}

type change = func(*joint.Settings)

func correlation(rho float64) change { return func(s *joint.Settings) { s.Correlation = &rho } }
func method(m joint.Method) change   { return func(s *joint.Settings) { s.Method = m } }
func at(years ...float64) change     { return func(s *joint.Settings) { s.Horizons = years } }

func settings(changes ...change) *joint.Settings {
	analysis, _ := joint.Kind.New([]string{"A", "B"})
	s := analysis.(*joint.Settings)
	s.Paths = 20_000
	for _, change := range changes {
		change(s)
	}
	return s
}

// run holds every report to the published PDs, unless it simulates its own, and to Fréchet's bounds.
func run(t *testing.T, source *risktest.Source, changes ...change) *risk.Report {
	t.Helper()
	report, err := source.Run(t, settings(changes...))
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range report.Sections[0].Figures {
		if f.Name != "joint_pd" {
			continue
		}
		p, q := figure(t, report, "pd", *f.HorizonYears), figure(t, report, "other_pd", *f.HorizonYears)
		if f.Value > min(p.Value, q.Value) || f.Value < max(p.Value+q.Value-1, 0) {
			t.Errorf("the joint PD %g does not go with %g and %g", f.Value, p.Value, q.Value)
		}
		if p.StdError == nil && !slices.ContainsFunc(source.Results[0].DefaultProbabilities, func(row schemas.DefaultProbability) bool {
			return math.Abs(row.PD-p.Value) <= 1e-9*row.PD
		}) {
			t.Errorf("the PD %g was not published", p.Value)
		}
	}
	return report
}

func figure(t *testing.T, report *risk.Report, name string, years float64) schemas.RiskFigure {
	t.Helper()
	for _, f := range risktest.Figures(t, report, "joint_default", name) {
		if *f.HorizonYears == years {
			return f
		}
	}
	t.Fatalf("there is no %s at %g years: %q", name, years, report.Notes)
	return schemas.RiskFigure{}
}

// agrees allows four standard errors if the figure has one, and otherwise a relative 1e-6.
func agrees(t *testing.T, got schemas.RiskFigure, want float64) {
	t.Helper()
	tolerance := 1e-6 * math.Abs(want)
	if got.StdError != nil {
		tolerance = 4 * *got.StdError
	}
	if !(math.Abs(got.Value-want) <= tolerance) {
		t.Errorf("%s at %g years is %.9g, want %.9g within %.2g", got.Name, *got.HorizonYears, got.Value, want, tolerance)
	}
}

func says(t *testing.T, report *risk.Report, words string) {
	t.Helper()
	all := strings.Join(report.Notes, "; ")
	if report.Reason != nil {
		all += "; doubt: " + *report.Reason
	}
	if !strings.Contains(all, words) {
		t.Errorf("%q does not say %q", all, words)
	}
}

func refuses(t *testing.T, source *risktest.Source, words string, changes ...change) {
	t.Helper()
	if _, err := source.Run(t, settings(changes...)); err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want %q", err, words)
	}
}

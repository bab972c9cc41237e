package joint_test

import (
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/twofirm"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/dependence"
	"github.com/recal/recal/internal/risk/joint"
	"github.com/recal/recal/internal/risk/risktest"
	"github.com/recal/recal/models/creditgrades"
	"github.com/recal/recal/schemas"
)

func wishart(tb testing.TB, degrees float64) *risktest.Source {
	return together(tb, creditgrades.Wishart{}, map[string]float64{
		"v0": 0.09, "kappa": 3, "coupling": 0.4, "v0_2": 0.04, "coupling_2": 0.2,
		"degrees_of_freedom": degrees, "initial_correlation": 0.4, "shock_correlation": 0.5,
	})
}

func pca(tb testing.TB) *risktest.Source {
	return together(tb, creditgrades.PCA{}, map[string]float64{"v0": 0.15, "sigma": 0.7, "sigma_2": 0.2, "angle": 0.6})
}

func agreesThroughout(t *testing.T, report *risk.Report, years float64, pds [2]float64, joint float64) {
	t.Helper()
	implied, err := dependence.ImpliedAssetCorrelation(pds[0], pds[1], joint)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]float64{
		"pd": pds[0], "other_pd": pds[1], "joint_pd": joint,
		"default_correlation": dependence.DefaultCorrelation(pds[0], pds[1], joint), "implied_asset_correlation": implied,
	} {
		agrees(t, figure(t, report, name, years), want)
	}
}

func TestASteadyCovarianceGivesZhousLaw(t *testing.T) {
	// Eigenvalues of 0.09 and 0.03 at 45 degrees are variances of 0.06 with a correlation of a half.
	steadyPCA := map[string]float64{"v0": 0.09, "theta": 0.09, "sigma": 1e-5, "v0_2": 0.03, "theta_2": 0.03, "sigma_2": 0, "angle": math.Pi / 4}
	steadyWishart := map[string]float64{"degrees_of_freedom": 1e9, "initial_correlation": 0.5, "shock_correlation": 0.5}
	var a, b twofirm.Walk
	a.Distance, a.Drift = creditgrades.Constant{}.Walk([]float64{leverages[0], math.Sqrt(0.06)}, nil)
	b.Distance, b.Drift = creditgrades.Constant{}.Walk([]float64{leverages[1], math.Sqrt(0.06)}, nil)
	for _, source := range []*risktest.Source{together(t, creditgrades.PCA{}, steadyPCA), together(t, creditgrades.Wishart{}, steadyWishart)} {
		report := run(t, source, at(1, 5))
		for _, years := range []float64{1, 5} {
			agreesThroughout(t, report, years, [2]float64{a.Passage(years), b.Passage(years)}, twofirm.JointPassage(a, b, 0.5, years))
		}
	}
}

// The report is suspect if the paths miss the PDs of the transform, as they do with one step a year.
func TestPathsGiveBackTheTransformsPDs(t *testing.T) {
	for _, source := range []*risktest.Source{pca(t), wishart(t, 1.3), wishart(t, 5)} {
		if report := run(t, source, at(1, 5)); report.Status != schemas.OK {
			t.Error(*report.Reason)
		}
	}
	fast := together(t, creditgrades.PCA{}, map[string]float64{"v0": 1, "kappa": 20})
	says(t, run(t, fast, at(1), func(s *joint.Settings) { s.Steps = 1 }), "raise steps")
}

func TestWorkersDoNotChangeAFigure(t *testing.T) {
	source := wishart(t, 2.5)
	want, setting := run(t, source, at(1)), source.Setting()
	setting.Workers = 5
	if got, err := risk.Run(t.Context(), "test", "", settings(at(1)), setting); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v (%v), want %+v", got, err, want)
	}
}

func TestStandardErrorsAreTheSpreadOverSeeds(t *testing.T) {
	const seeds = 100
	source := both(t, "creditgrades_constant", target.Equity, func(c *fittest.Case) {
		c.Settings.Fix = map[string]float64{"leverage": 0.8, "asset_vol": 0.3}
	})
	for _, m := range []joint.Method{joint.FullMonteCarlo, joint.PartialMonteCarlo} {
		values, errors := map[string][]float64{}, map[string]float64{}
		for seed := range int64(seeds) {
			report := run(t, source, at(1), method(m), correlation(0.5), func(s *joint.Settings) { s.Seed, s.Paths, s.Steps = seed, 1000, 12 })
			for _, name := range []string{"joint_pd", "default_correlation", "implied_asset_correlation"} {
				f := figure(t, report, name, 1)
				values[name], errors[name] = append(values[name], f.Value), errors[name]+*f.StdError/seeds
			}
		}
		for name, stated := range errors {
			if spread := stat.StdDev(values[name], nil); math.Abs(stated/spread-1) > 0.25 {
				t.Errorf("%s: %s has the error %g, and spreads by %g", m, name, stated, spread)
			}
		}
	}
}

func TestOneMonitoringDateIsMertonsModel(t *testing.T) {
	source := both(t, "creditgrades_constant", target.Equity, func(c *fittest.Case) {
		c.Settings.Fix = map[string]float64{"leverage": 0.8, "asset_vol": 0.3}
	})
	report := run(t, source, at(0.5, 1), method(joint.PartialMonteCarlo), correlation(0.5), func(s *joint.Settings) { s.MonitoringDates = 1 })
	pd := math.Erfc((-math.Log(0.8)/0.3-0.15)/math.Sqrt2) / 2
	agreesThroughout(t, report, 1, [2]float64{pd, pd}, twofirm.Gaussian([2]float64{pd, pd}, 0.5))
	says(t, report, "no figures at 0.5y")
	says(t, report, "each firm's PD is simulated too")
}

func TestHullAndWhitesFirstDateIsAGaussianCopula(t *testing.T) {
	source := both(t, "hull_white", target.CDS, func(c *fittest.Case) { c.Settings.Variant = map[string]string{"dates": "yearly"} })
	report := run(t, source, correlation(0.6), func(s *joint.Settings) { s.Paths = 100_000 })
	pds := [2]float64{figure(t, report, "pd", 1).Value, figure(t, report, "other_pd", 1).Value}
	if agreesThroughout(t, report, 1, pds, twofirm.Gaussian(pds, 0.6)); report.Status != schemas.OK {
		t.Error(*report.Reason)
	}
	source.Results = source.Results[:1]
	source.Add(t, firm(t, "B", "hull_white", target.CDS))
	refuses(t, source, "the same variant.dates", correlation(0.6))
}

func TestAJointDefaultThatNoPathSeesIsLeftOut(t *testing.T) {
	report, err := pca(t).Run(t, settings(at(0.05)))
	if err != nil || len(report.Sections[0].Figures) != 2 {
		t.Fatalf("got %+v (%v), want only the two PDs", report, err)
	}
	says(t, report, "no joint PD at 0.05y, since on fewer than ten paths")
}

func TestACorrelationThatTheFitDoesNotIdentifyIsDoubted(t *testing.T) {
	source := pca(t)
	result := &source.Results[0]
	result.Parameters = append(result.Parameters, schemas.Parameter{Name: "asset_correlation", Value: 0.4, State: schemas.StateUnidentified})
	says(t, run(t, source, at(1)), "doubt: the asset correlation of 0.4 over a year is not identified")
	refuses(t, source, "has a dependence of its own", correlation(0.3))
	refuses(t, both(t, "creditgrades_pca", target.CDS), "fit them together with group=true")
}

// BenchmarkWishart simulates 200,000 paths to the seven default horizons, the last of which is ten years.
func BenchmarkWishart(b *testing.B) {
	source := wishart(b, 2.5)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := source.Run(b, settings(func(s *joint.Settings) { s.Paths = 200_000 })); err != nil {
			b.Fatal(err)
		}
	}
}

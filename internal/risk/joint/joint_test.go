package joint_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/twofirm"
	"github.com/recal/recal/internal/risk/joint"
	"github.com/recal/recal/internal/risk/risktest"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

func TestMertonTakesItsCorrelationFromTheEquityFits(t *testing.T) {
	report := run(t, both(t, "merton", target.Equity))
	estimate := risktest.Figures(t, report, "correlation", "asset_correlation")[0]
	if estimate.Value < 0.3 || estimate.Value > 0.95 || estimate.StdError == nil {
		t.Fatalf("the estimate is %+v", estimate)
	}
	pds := [2]float64{figure(t, report, "pd", 5).Value, figure(t, report, "other_pd", 5).Value}
	agrees(t, figure(t, report, "joint_pd", 5), twofirm.Gaussian(pds, estimate.Value))
	agrees(t, figure(t, report, "implied_asset_correlation", 5), estimate.Value)
}

// Zhou's law takes only the firms' walks, so with no correlation it multiplies the published PDs only if those are right.
func TestEveryBrownianFitWalksToItsPublishedPDs(t *testing.T) {
	estimated := func(c *fittest.Case) { c.Settings.Drift = target.DriftEstimated }
	free := func(c *fittest.Case) { c.Settings.Variant = map[string]string{"drift": "free"} }
	for _, source := range []*risktest.Source{
		both(t, "black_cox", target.Equity), both(t, "black_cox", target.Equity, estimated), both(t, "black_cox", target.CDS),
		both(t, "black_cox", target.DefaultRates, free), both(t, "creditgrades_constant", target.Equity),
	} {
		for _, row := range source.Results[0].DefaultProbabilities {
			if row.HorizonYears == 5 {
				report := run(t, source, correlation(0), at(5), func(s *joint.Settings) { s.Measure = row.Measure })
				agrees(t, figure(t, report, "joint_pd", 5), row.PD*figure(t, report, "other_pd", 5).Value)
				agrees(t, figure(t, report, "default_correlation", 5), 0)
			}
		}
	}
}

func TestSafeFirmsGetATrueCorrelationOrNone(t *testing.T) {
	report := run(t, both(t, "creditgrades_constant", target.Equity, func(c *fittest.Case) {
		c.Settings.Fix = map[string]float64{"leverage": 0.4, "asset_vol": 0.2}
		c.Settings.Horizons = []float64{0.25, 0.5}
	}), correlation(0.4))
	says(t, report, "no joint PD at 0.25y")
	if pd, implied := figure(t, report, "pd", 0.5), figure(t, report, "implied_asset_correlation", 0.5); pd.Value > 1e-9 || math.Abs(implied.Value-0.4) > 0.02 {
		t.Errorf("a PD of %g implies a correlation of %g", pd.Value, implied.Value)
	}
}

func TestEquityFitsReachFarIntoTheTail(t *testing.T) {
	for _, model := range []string{"merton", "black_cox"} {
		source := both(t, model, target.Equity, func(c *fittest.Case) { c.Settings.Horizons = []float64{0.1} })
		report := run(t, source, correlation(0))
		pd := figure(t, report, "pd", 0.1).Value
		if agrees(t, figure(t, report, "joint_pd", 0.1), pd*figure(t, report, "other_pd", 0.1).Value); pd > 1e-12 {
			t.Errorf("%s: a PD of %g is not far in the tail", model, pd)
		}
	}
}

func TestPlainCurvesAreJoinedOnlyOnRequest(t *testing.T) {
	source := both(t, "hazard", target.CDS)
	refuses(t, source, "hazard gives no joint law of default for A and B")
	refuses(t, source, "A and B need an asset correlation; give correlation", method(joint.GaussianCopula))
	refuses(t, source, "which hazard does not describe", method(joint.FullMonteCarlo))
	says(t, run(t, source, correlation(-0.3)), "Gaussian copula, which is an assumption")

	source.Add(t, firm(t, "A", "merton", target.Equity), firm(t, "B", "merton", target.Equity))
	report := run(t, source, method(joint.GaussianCopula), func(s *joint.Settings) { s.Model = "hazard" })
	if says(t, report, "estimated from the returns"); len(report.RunIDs) != 4 {
		t.Errorf("it used the runs %v", report.RunIDs)
	}
}

func TestFirmsShareAShockOnlyIfTheyAgreeOnIt(t *testing.T) {
	for model, fix := range map[string]map[string]float64{
		"besq_factor":    {"factor_dimension": 1, "factor_start": 0.3},
		"regime_barrier": {"switch_rate_12": 0.1},
		"random_drift":   {"drift_mean": 0.05, "drift_shape": 1},
	} {
		source := both(t, model, target.CDS, func(c *fittest.Case) { c.Settings.Fix = fix })
		if got := figure(t, run(t, source, at(5)), "default_correlation", 5); got.Value <= 0 {
			t.Errorf("%s gives a default correlation of %g", model, got.Value)
		}
		refuses(t, source, "has a dependence of its own", correlation(0.3))
	}
	refuses(t, both(t, "regime_barrier", target.CDS), "the same fix.switch_rate_12, or with depends_on")
	says(t, run(t, both(t, "besq_factor", target.CDS), at(5)), "the dependence is merely assumed")
}

func TestAShiftKeepsTheRatioOfJointSurvivalToIndependence(t *testing.T) {
	source := both(t, "jcir", target.CDS, func(c *fittest.Case) { c.Settings.Variant = map[string]string{"factor": "on"} })
	report := run(t, source, at(5))
	p, q := figure(t, report, "pd", 5).Value, figure(t, report, "other_pd", 5).Value
	// The factor is a square-root process, so E exp(-c ∫z dt) is the price of a bond.
	bond := func(c float64) float64 {
		kappa, theta, sigma := value(t, source, 0, "factor_kappa"), value(t, source, 0, "factor_theta"), value(t, source, 0, "factor_sigma")
		rate, size := value(t, source, 0, "factor_jump_intensity"), value(t, source, 0, "factor_jump_mean")
		var a, b float64
		for range 500_000 {
			a, b = a+1e-5*(kappa*theta*b+rate*size*b/(1+size*b)), b+1e-5*(c-kappa*b-sigma*sigma*b*b/2)
		}
		return math.Exp(-a - b*value(t, source, 0, "factor_r0"))
	}
	c := value(t, source, 0, "loading")
	agrees(t, figure(t, report, "joint_pd", 5), p+q-1+(1-p)*(1-q)*bond(2*c)/(bond(c)*bond(c)))
	says(t, report, "loading at 0.25")
}

func value(t *testing.T, source *risktest.Source, i int, name string) float64 {
	t.Helper()
	rows := source.Results[i].Parameters
	found := slices.IndexFunc(rows, func(p schemas.Parameter) bool { return p.Name == name })
	if found < 0 {
		t.Fatalf("there is no %s in %v", name, rows)
	}
	return rows[found].Value
}

func TestFactorVarianceGammaAgreesWithItsOwnPaths(t *testing.T) {
	const paths, years = 100_000, 2
	source := both(t, "vg_factor", target.CDS, func(c *fittest.Case) { c.Settings.Fix = map[string]float64{"loading": 1} })
	report, random := run(t, source, at(years)), rand.New(rand.NewPCG(1, 2))
	draw := func(i int, prefix string) float64 {
		var path models.Path
		process.VarianceGamma{}.Step(&path, years, []float64{value(t, source, i, prefix+"sigma"), value(t, source, i, prefix+"nu"), value(t, source, i, prefix+"theta")}, random)
		return path.LogPrice
	}
	var a, b []float64
	for range paths {
		factor := draw(0, "factor_")
		a, b = append(a, factor+draw(0, "")), append(b, factor+draw(1, ""))
	}
	cut := func(ends []float64, name string) float64 {
		return slices.Sorted(slices.Values(ends))[int(paths*figure(t, report, name, years).Value)]
	}
	cutA, cutB, share := cut(a, "pd"), cut(b, "other_pd"), 0.0
	for i := range a {
		if a[i] < cutA && b[i] < cutB {
			share += 1.0 / paths
		}
	}
	got := figure(t, report, "joint_pd", years)
	got.StdError = new(math.Sqrt(share / paths))
	agrees(t, got, share)
}

func TestBadSettingsNameTheirKey(t *testing.T) {
	for words, bad := range map[string]change{
		"entities: name two":   func(s *joint.Settings) { s.Entities = s.Entities[:1] },
		"entities: both are A": func(s *joint.Settings) { s.Entities[1] = "A" },
		"paths:":               func(s *joint.Settings) { s.Paths = 10 },
		"steps:":               func(s *joint.Settings) { s.Steps = 0 },
		"monitoring_dates:":    func(s *joint.Settings) { s.MonitoringDates = 4 },
		"method:":              method("guess"),
		"correlation:":         correlation(math.NaN()),
		"horizons:":            at(1, -1),
	} {
		refuses(t, new(risktest.Source), words, bad)
	}
}

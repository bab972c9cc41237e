package cli_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

const freeFactor = " --set bounds.factor_dimension=0.01,1.99 --set bounds.factor_start=0.001,500"

// bestErrors are the least RMSEs that an independent search found, to the digits given: in percentage points for BBB, BB,
// B and CCC, and in whole basis points, or tenths below 1, for the made-up CDS curve. Zero is unknown.
var bestErrors = []struct {
	model, ratingFlags, cdsFlags string
	ratings                      [4]float64
	cds                          float64
	slow                         bool
}{
	{model: "besq", ratings: [4]float64{0.135, 0.186, 0.221, 0.730}, cds: 16},
	{model: "black_cox", cdsFlags: " --set variant.drift=free", ratings: [4]float64{0.218, 0.383, 0.534, 1.254}, cds: 17},
	{model: "regime_barrier", ratings: [4]float64{0.076, 0.079, 0.103, 0.497}, cds: 0.6},
	{model: "random_drift", ratings: [4]float64{0.182, 0.332, 0.443, 1.120}, slow: true},
	{model: "besq_factor", ratingFlags: freeFactor, ratings: [4]float64{0.109, 0.136, 0.217, 0.669}, slow: true},
	{model: "credit_barrier", ratingFlags: " --set variant.clock=calendar", ratings: [4]float64{0.128, 0.141, 0.165, 0.627}, cds: 0.6, slow: true},
}

func runRatings(t *testing.T, path, flags string) map[string]schemas.Result {
	t.Helper()
	results := map[string]schemas.Result{}
	args := slices.Concat([]string{"run", path, "--json", "--out", t.TempDir()}, strings.Fields(flags))
	for _, result := range jsonLines[schemas.Result](t, recal(t, cli.ExitOK, args...).stdout) {
		results[result.Entity] = result
	}
	return results
}

func TestBarrierModelsFitTheDefaultRatesOfKlaasAsWellAsTheyCan(t *testing.T) {
	for _, best := range bestErrors {
		t.Run(best.model, func(t *testing.T) {
			if best.slow {
				testenv.Long(t)
			}
			results := runRatings(t, testenv.Root("examples", "ratings", "sp_average_default_rates.csv"), "--model "+best.model+best.ratingFlags)
			for i, rating := range []string{"BBB", "BB", "B", "CCC"} {
				if r := results[rating]; r.Status != schemas.OK || !(100**r.RMSE < best.ratings[i]+0.0005) {
					t.Errorf("%s is %s with an RMSE of %.4f pp, want %.3f", rating, r.Status, 100**r.RMSE, best.ratings[i])
				}
			}
			if best.cds == 0 {
				return
			}
			flags := "--rate 0.03 --set cds_legs=thesis --model " + best.model + best.cdsFlags
			rmse, digit := *runRatings(t, testenv.Root("examples", "ratings", "made_up_cds.csv"), flags)["MADE_UP"].RMSE, 1.0
			if best.cds < 1 {
				digit = 0.1
			}
			if !(rmse < best.cds+digit/2) {
				t.Errorf("the CDS curve has an RMSE of %.3f bp, want %g", rmse, best.cds)
			}
		})
	}
}

func TestAgencyTablesFitAsSavedWithNoModelNamed(t *testing.T) {
	for file, want := range map[string]float64{
		"sp_yearly_default_counts_1981-2000.csv": 403.0 / 7606, "sp_multiyear_transitions_1981-2016.csv": 0.0376,
	} {
		results := runRatings(t, testenv.Sample(t, "data/ratings/"+file), "--fit default_rates")
		for rating, result := range results {
			if result.Status != schemas.OK {
				t.Errorf("%s: %s is %s: %s", file, rating, result.Status, *result.Reason)
			}
		}
		if row := results["B"].DefaultProbabilities[1]; row.Measure != schemas.Physical || !(math.Abs(row.PD-want) < 1e-6) {
			t.Errorf("%s: got %+v for B, want a physical PD of %g", file, row, want)
		}
	}
}

func TestAMethodThatSuitsOnlyDefaultRatesNeedsNoFitFlag(t *testing.T) {
	dir := folder(t, "counts.csv", "year,rating,obligors,defaults\n1999,B,900,63\n2000,B,1100,37\n")
	if r := runRatings(t, dir, "--model besq --method mle --set horizons=1")["B"]; !(math.Abs(r.DefaultProbabilities[0].PD-0.05) < 1e-6) {
		t.Errorf("got %+v", r)
	}
}

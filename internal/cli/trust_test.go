package cli_test

import (
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func TestThePullSteadiesHestonOnRealDays(t *testing.T) {
	for year, names := range map[string][]string{
		"2011": {"ivolatility_SPX_2011-01-03_to_07.csv"},
		"2018": {"cboe_quotedata_SPX_2018-10-15.csv", "cboe_quotedata_SPX_2018-10-16.csv", "cboe_quotedata_SPX_2018-10-17.csv"},
	} {
		backfill := func(flags ...string) []schemas.Result {
			out := t.TempDir()
			args := append([]string{"backfill", "--out", out, "--model", "heston", "--from", year + "-01-01", "--until", year + "-12-31"}, flags...)
			for _, name := range names {
				args = append(args, sample(t, "data/options/"+name))
			}
			recal(t, cli.ExitOK, args...)
			return published(t, out)
		}
		free, pulled := backfill(), backfill("--set", "pull=0.02")
		if len(free) < 3 || len(pulled) != len(free) {
			t.Fatalf("%s: got %s, and with the pull %s", year, statuses(free), statuses(pulled))
		}
		for i := range free {
			if growth := *pulled[i].RMSE / *free[i].RMSE - 1; growth > 0.02 {
				t.Errorf("on %s the pull adds %.1f%% to the error", free[i].Date, 100*growth)
			}
		}
		for _, name := range []string{"kappa", "theta"} {
			left := movement(t, pulled, name) / movement(t, free, name)
			if t.Logf("%s: the pull leaves %.0f%% of the movement of %s", year, 100*left, name); left > 0.75 {
				t.Fail()
			}
		}
	}
}

// movement is the sum of a parameter's changes from each result to the next.
func movement(t *testing.T, results []schemas.Result, name string) (sum float64) {
	t.Helper()
	for i := 1; i < len(results); i++ {
		sum += math.Abs(parameter(t, &results[i], name) - parameter(t, &results[i-1], name))
	}
	return sum
}

func TestAPulledSeriesIsChainedAcrossJobsAndCommandsAndReplays(t *testing.T) {
	out := t.TempDir()
	common := []string{testenv.Root("examples", "quickstart"), "--out", out, "--model", "merton", "--fit", "equity", "--set", "pull=0.02"}
	backfill := append([]string{"backfill", "--from", "2025-03-28", "--until", "2025-04-02"}, common...)
	recal(t, cli.ExitOK, backfill...)
	mustContain(t, recal(t, cli.ExitOK, backfill...).stdout, "already stored")
	mustContain(t, recal(t, cli.ExitOK, append([]string{"run", "--as-of", "2025-04-03"}, common...)...).stdout, "pulled", "90% from", "condition number")

	results := published(t, out)
	results = slices.DeleteFunc(slices.Clone(results), func(r schemas.Result) bool { return r.Entity != results[0].Entity })
	if len(results) != 5 {
		t.Fatalf("got %s, want five days", statuses(results))
	}
	for i, result := range results[1:] {
		if result.PriorRunID == nil || *result.PriorRunID != results[i].RunID || !slices.Contains(result.Flags, "pulled") {
			t.Errorf("the fit of %s is not pulled toward the one before: %+v", result.Date, result.Fit)
		}
	}
	recal(t, cli.ExitOK, "replay", "--out", out, results[2].RunID)
}

func TestGatesAreReadFromTheFileAndTheCommandLine(t *testing.T) {
	dir := folder(t, "cds.csv", cdsHeader+"ACME,2025-05-14,5Y,120\n", "recal.yaml",
		"sources: [cds.csv]\ncalibrations:\n  - model: hazard\n    gates:\n      suspect: {flags: [single_tenor, zero_rate], min_quotes: 2}\n")
	run := func(want cli.ExitStatus, flags ...string) output {
		return recal(t, want, append([]string{"run", dir, "--out", t.TempDir()}, flags...)...)
	}
	mustContain(t, run(cli.ExitOK).stdout, "suspect", "gates.suspect.min_quotes is 2", "single_tenor, which gates.suspect.flags lists")
	mustContain(t, run(cli.ExitPartial, "--set", "gates.failed.flags=stale,zero_rate").stdout, "zero_rate, which gates.failed.flags lists")
	mustContain(t, run(cli.ExitUsage, "--set", "gates.failed.rmsee=1").stderr, `did you mean "rmse"`)
}

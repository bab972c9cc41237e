package cli_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/internal/validate"
)

// financials backfills the US financials at quarter ends, and returns the function that validates them.
func financials(t *testing.T, settings ...string) func(flags string) validate.Ranking {
	out := t.TempDir()
	recal(t, cli.ExitOK, append([]string{
		"backfill", sample(t, "data/us-financials"), "--from", "2003-06-01", "--until", "2019-12-31", "--every", "quarter", "--out", out,
	}, settings...)...)
	return func(flags string) validate.Ranking {
		t.Helper()
		args := []string{"validate", "--json", "--out", out, "--every", "quarter", "--defaults", testenv.Root("examples", "validation", "defaults.csv")}
		return jsonLines[validate.Report](t, recal(t, cli.ExitOK, append(args, strings.Fields(flags)...)...).stdout)[0].Rankings[0]
	}
}

func mustCorrelate(t *testing.T, got validate.Ranking, pooled, perDate, perFirm float64) {
	t.Helper()
	found, want := []float64{*got.CDS.Pooled, *got.CDS.PerDate.Mean, *got.CDS.PerFirm.Mean}, []float64{pooled, perDate, perFirm}
	if !slices.EqualFunc(found, want, func(a, b float64) bool { return math.Abs(a-b) < 0.002 }) {
		t.Errorf("%s: got %.3f, and the manual says %v", got.Score, found, want)
	}
}

func TestDefaultMertonRanksTheFinancialsAsTheirCDSDo(t *testing.T) {
	if testing.Short() {
		t.Skip("it backfills 17 years")
	}
	t.Parallel()
	got := financials(t, "--model", "merton")("--score distance_to_default")
	if *got.CDS.Pooled < 0.66 || got.CDS.Pairs != 1202 || *got.Defaults.AUC < 0.9 {
		t.Errorf("got %g over %d pairs, and an AUC of %g", *got.CDS.Pooled, got.CDS.Pairs, *got.Defaults.AUC)
	}
}

func TestTheRecommendedSetUpGivesItsDocumentedFigures(t *testing.T) {
	testenv.Long(t)
	rank := financials(t, "-c", testenv.Root("examples", "validation", "recal.yaml"))
	mustCorrelate(t, rank("--horizon 10 --until 2010-12-31"), 0.857, 0.501, 0.864)
	mustCorrelate(t, rank("--horizon 10 --from 2011-01-01"), 0.707, 0.646, 0.703)
	mustCorrelate(t, rank("--horizon 10"), 0.772, 0.579, 0.800)
}

func TestTheOtherSetUpsGiveTheirDocumentedFigures(t *testing.T) {
	testenv.Long(t)
	mustCorrelate(t, financials(t, "--model", "merton", "--set", "likelihood=textbook")("--score distance_to_default"), 0.446, 0.485, 0.472)
	rank := financials(t, "--model", "creditgrades")
	mustCorrelate(t, rank(""), 0.538, 0.543, 0.752)
	mustCorrelate(t, rank("--score equity_vol"), 0.695, 0.553, 0.686)
}

func TestModelsAreComparedAndASingleRunIsNoSeries(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	ran := recal(t, cli.ExitOK, "run", filepath.Join(quickstart, "db_eni_cds.csv"), "--out", out, "--entity", "DB", "--fit", "cds", "--model", "hazard,merton,black_cox")
	mustContain(t, ran.stdout, "DB  fitted to cds, best BIC first")
	mustContain(t, recal(t, cli.ExitOK, "compare", "DB", "--out", out).stdout, "held-out RMSE", "hazard-cds")
	entries := jsonLines[validate.Comparison](t, recal(t, cli.ExitOK, "compare", "DB", "--out", out, "--json").stdout)[0].Entries
	if len(entries) != 3 || slices.ContainsFunc(entries, func(e validate.Entry) bool { return *e.HeldOut.RMSE <= *e.RMSE }) {
		t.Errorf("got %+v", entries)
	}

	mustContain(t, recal(t, cli.ExitOK, "validate", "--out", out).stdout, "recal backfill makes them", "--defaults")
	mustContain(t, recal(t, cli.ExitCouldNotRun, "validate", "--out", out, "--model", "heston").stderr, "recal backfill")
	for _, flags := range []string{"--every year", "--from May", "--measure real", "--within 0", "--alarm-level 2", "--max-age -1"} {
		args := strings.Fields(flags)
		mustContain(t, recal(t, cli.ExitUsage, append([]string{"validate", "--out", out}, args...)...).stderr, args[0])
	}
}

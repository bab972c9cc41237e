package cli_test

import (
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

func riskRuns(t *testing.T, out, analysis string) []schemas.RiskRun {
	t.Helper()
	tables, err := lake.Open(out)
	check(t, err)
	runs, err := tables.RiskRuns(t.Context(), analysis, 2000, time.Now().Year()+1)
	check(t, err)
	return runs
}

func TestARiskRunNamesItsFitsAndIsStoredOnce(t *testing.T) {
	t.Parallel()
	data, out := folder(t, "a.csv", curveOf("A"), "b.csv", curveOf("NA")), t.TempDir()
	book := filepath.Join(folder(t, "book.csv", "Obligor;Balance;LGD\nA;1.000,5;60%\nNA;500,25;60%\n"), "book.csv")
	args := []string{"risk", "portfolio", book, "--out", out, "--asset-correlation", "0.2", "--name", "loans", "--set", "read.columns.exposure=Balance"}
	mustContain(t, recal(t, cli.ExitCouldNotRun, args...).stderr, "A needs a fit, and no fit has been published", out)
	recal(t, cli.ExitOK, "run", data, "--out", out)

	mustContain(t, recal(t, cli.ExitOK, args...).stdout, "loans  2025-05-14  ok, from 2 fits under the risk_neutral measure", "VaR")
	again := jsonLines[schemas.RiskResult](t, recal(t, cli.ExitOK, append(args, "--json", "--workers", "5")...).stdout)[0]
	fits, runs := published(t, out), riskRuns(t, out, "loans")
	if len(runs) != 1 || runs[0].RiskID != again.RiskID || !slices.Contains(runs[0].RunIDs, fits[0].RunID) || !slices.Contains(runs[0].RunIDs, fits[1].RunID) {
		t.Errorf("the table holds %+v", runs)
	}

	mustContain(t, recal(t, cli.ExitCouldNotRun, append(args, "--as-of", "2025-06-30")...).stderr, "the fit of A is stale", "the fit of NA is stale")
	mustContain(t, recal(t, cli.ExitCouldNotRun, append(args, "--as-of", "2025-01-31")...).stderr, "A has no published fit on or before 2025-01-31")
	mustContain(t, recal(t, cli.ExitUsage, append(args, "--measure", "real")...).stderr, `measure: "real" is neither`)
	mustContain(t, recal(t, cli.ExitUsage, append(args, "--set", "corelation=1")...).stderr, `did you mean "correlations"?`)
}

func TestServeRunsAnalysesOnScheduleAndTheCommandReadsItsLatestValues(t *testing.T) {
	t.Parallel()
	dir := folder(t, "book.csv", "entity,exposure,lgd\nPUSHED,100,0.6\n", "recal.yaml", `
out: out
risk:
  - {name: loans, kind: portfolio, file: book.csv, asset_correlation: 0.2, schedule: "@every 1s"}
`)
	configuration, out := filepath.Join(dir, "recal.yaml"), filepath.Join(dir, "out")
	mustContain(t, recal(t, cli.ExitOK, "check", configuration).stdout, "loans: a risk analysis of the kind portfolio")
	s := start(t, "serve", "-c", configuration)
	mustContain(t, s.logged("the analysis failed", "reason"), "PUSHED has no published fit")
	s.push("PUSHED")
	id := s.logged("analysed", "risk_id")

	elsewhere := t.TempDir()
	fromKV := recal(t, cli.ExitOK, "risk", "run", "-c", configuration, "--nats", s.nats(), "--out", elsewhere, "--json")
	runID := jsonLines[schemas.RiskResult](t, fromKV.stdout)[0].RunIDs[0]
	mustContain(t, s.expect(http.StatusOK, http.MethodGet, "/v1/latest?entity=PUSHED", ""), runID)
	mustContain(t, s.expect(http.StatusOK, http.MethodGet, "/metrics", ""), `recal_risk_runs_total{analysis="loans",status="suspect"} 0`)
	s.stop()

	runs := riskRuns(t, out, "loans")
	i := slices.IndexFunc(runs, func(run schemas.RiskRun) bool { return run.RiskID == id })
	if i < 1 || runs[0].Status != schemas.Failed || runs[i].AsOf.Nanosecond() != 0 || !slices.Equal(runs[i].RunIDs, []string{runID}) {
		t.Errorf("the table holds %+v", runs)
	}

	check(t, os.WriteFile(configuration, []byte("risk:\n  - {name: x, kind: portfolio, file: a.csv, confidance: 0.9}\n"), 0o600))
	mustContain(t, recal(t, cli.ExitUsage, "check", configuration).stderr, `line 2: unknown key "confidance"`)
}

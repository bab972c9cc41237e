package cli_test

import (
	"bytes"
	"context"
	"io/fs"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

func TestTheQuickstartRecoversTheSimulatedFirm(t *testing.T) {
	out := t.TempDir()
	printed := recal(t, cli.ExitOK, "run", quickstart, "--out", out)
	mustContain(t, printed.stdout, "DB  hazard-cds  2014-06-26  ok", "risk_neutral", "6 fits: ", out)
	results := published(t, out)
	heston, merton := &results[4], &results[5]
	for name, want := range map[string]float64{"v0": 0.3, "kappa": 2, "theta": 0.2, "sigma": 0.9, "rho": -0.6} {
		if got := parameter(t, heston, name); math.Abs(got/want-1) > 0.02 {
			t.Errorf("%s is %g, and was simulated as %g", name, got, want)
		}
	}
	if got := parameter(t, merton, "asset_vol"); math.Abs(got-0.2) > 0.02 {
		t.Errorf("asset_vol is %g, and was simulated as 0.2", got)
	}
	if got := len(heston.Residuals) + len(heston.Rejects); got != 150 {
		t.Errorf("%d of 150 quotes are accounted for", got)
	}
	shown := jsonLines[schemas.Result](t, recal(t, cli.ExitOK, "show", heston.RunID[:10], "--out", out, "--json").stdout)
	if len(shown) != 1 || !cmp.Equal(shown[0].Parameters, heston.Parameters) {
		t.Errorf("show gave %+v", shown)
	}
}

func parquetFiles(t *testing.T, out string) map[string]string {
	t.Helper()
	files := map[string]string{}
	check(t, filepath.WalkDir(out, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".parquet" {
			return err
		}
		content, err := os.ReadFile(path)
		files[path] = string(content)
		return err
	}))
	return files
}

func TestWorkersChangeNothingAndARepeatAddsNothing(t *testing.T) {
	one, many := t.TempDir(), t.TempDir()
	recal(t, cli.ExitOK, "run", quickstart, "--out", one, "--workers", "1")
	recal(t, cli.ExitOK, "run", quickstart, "--out", many, "--workers", "5")
	if diff := cmp.Diff(published(t, one), published(t, many)); diff != "" {
		t.Error(diff)
	}
	before := parquetFiles(t, one)
	if recal(t, cli.ExitOK, "run", quickstart, "--out", one); !cmp.Equal(before, parquetFiles(t, one)) {
		t.Error("running again changed the tables")
	}
}

func TestACorrectedFileReplacesItsRows(t *testing.T) {
	out := t.TempDir()
	for _, spread := range []string{"1000", "100"} {
		recal(t, cli.ExitOK, "run", folder(t, "cds.csv", cdsHeader+"A,2025-05-14,5Y,"+spread+"\n"), "--out", out)
	}
	results := published(t, out)
	if len(results) != 1 || results[0].Residuals[0].MarketValue != 100 || len(parquetFiles(t, filepath.Join(out, "superseded", "fits"))) == 0 {
		t.Errorf("after the correction there are %+v", results)
	}
}

type panicking struct{ process.Heston }

func (p panicking) Spec() models.Spec {
	spec := p.Heston.Spec()
	spec.Name = "panicking"
	return spec
}

func (panicking) Cumulant(_, _ models.Expr, _ []models.Expr) models.Expr {
	panic("a fault in the model")
}

func TestBadInputCostsOnlyItself(t *testing.T) {
	options, err := os.ReadFile(filepath.Join(quickstart, "simulated_options.csv"))
	check(t, err)
	dir := folder(t,
		"cds.csv", cdsHeader+"GOOD,2025-05-14,1Y,50\nGOOD,2025-05-14,3Y,oops\nGOOD,2025-05-14,5Y,90\n"+
			"INVERTED,2025-05-14,1Y,1500\nINVERTED,2025-05-14,3Y,400\n",
		"junk.csv", "\x00\x01\x02\xff\x00not a table",
		"options.csv", string(options),
	)
	out, missing := t.TempDir(), filepath.Join(dir, "missing.csv")
	catalogue := append(slices.Clone(fit.Models), fit.Entry{Model: panicking{}, Home: target.Options})
	printed := recalWith(t, catalogue, cli.ExitPartial, "run", dir, missing, "--out", out, "--model", "hazard,heston,panicking")
	mustContain(t, printed.stderr, "junk.csv was refused", "missing.csv was refused", "cds.csv: 1 record dropped", "line 3", "oops",
		"SIMULATED  panicking-options", "a fault in the model", "1 fit failed and 2 files refused")
	results := published(t, out)
	if got, want := statuses(results), "GOOD hazard ok, INVERTED hazard suspect, SIMULATED heston ok, SIMULATED panicking failed"; got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
	mustContain(t, *results[1].Reason, "3Y", "negative hazard")
	if len(results[3].Parameters) > 0 {
		t.Error("a failed fit published parameters")
	}
}

func TestOldDataAndDefaultedFirmsAreNeverOK(t *testing.T) {
	dir := folder(t,
		"cds.csv", cdsHeader+"FRESH,2025-05-14,5Y,90\nOLD,2025-05-01,5Y,90\nOLDER,2025-01-02,5Y,90\nLATER,2025-05-15,5Y,90\n"+
			"GONE,2025-05-14,5Y,90\nBACK,2025-05-14,5Y,90\nDOOMED,2025-05-14,5Y,90\n",
		"events.csv", "entity,date,type\nGONE,2025-05-14,default\nBACK,2020-01-02,default\nBACK,2021-01-04,emergence\nDOOMED,2025-05-15,default\n",
	)
	out := t.TempDir()
	recal(t, cli.ExitPartial, "run", dir, "--as-of", "2025-05-14", "--out", out)
	results := published(t, out)
	want := "BACK hazard ok, DOOMED hazard ok, FRESH hazard ok, GONE hazard failed, LATER hazard failed, OLD hazard suspect, OLDER hazard failed"
	if got := statuses(results); got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
	if reason := *results[3].Reason; reason != "defaulted" {
		t.Errorf("the defaulted firm's reason is %q", reason)
	}
}

func TestAwkwardNamesStayText(t *testing.T) {
	names := []string{"../x", "=1+1", "AT&T", "BRK.B", "^SPX"}
	text := cdsHeader
	for _, name := range names {
		text += name + ",2025-05-14,5Y,90\n"
	}
	out := filepath.Join(t.TempDir(), "out")
	recal(t, cli.ExitOK, "run", folder(t, "cds.csv", text), "--out", out, "--model", "hazard", "--set", "name=../up")
	if got, want := statuses(published(t, out)), strings.Join(names, " hazard ok, ")+" hazard ok"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if beside, err := os.ReadDir(filepath.Dir(out)); err != nil || len(beside) != 1 {
		t.Errorf("beside the output folder are %v (%v)", beside, err)
	}
}

func TestAliasesAndNamedPathsJoinOneFirm(t *testing.T) {
	prices, err := os.ReadFile(filepath.Join(quickstart, "simulated_prices.csv"))
	check(t, err)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(prices) }))
	defer server.Close()
	settings := filepath.Join(folder(t, "c.yaml", "entities: {ACME: {aliases: [simulated]}}"), "c.yaml")
	out := t.TempDir()
	printed := recal(t, cli.ExitOK, "run", "-c", settings, "--out", out, "--rate", "0.04", "--entity", "acme",
		"ACME="+server.URL+"/p.csv?key=hunter2", filepath.Join(quickstart, "simulated_balance_sheets.csv"), filepath.Join(quickstart, "db_eni_cds.csv"))
	if got := statuses(published(t, out)); got != "ACME merton ok" || strings.Contains(printed.stderr, "hunter2") {
		t.Errorf("got %s and the log %s", got, printed.stderr)
	}
}

func TestExitStatuses(t *testing.T) {
	prices := filepath.Join(quickstart, "simulated_prices.csv")
	for _, c := range []struct {
		status cli.ExitStatus
		says   string
		args   []string
	}{
		{cli.ExitUsage, "nothing to read", []string{"run"}},
		{cli.ExitUsage, "unknown flag", []string{"run", prices, "--fast"}},
		{cli.ExitUsage, "the models are", []string{"run", prices, "--model", "magic"}},
		{cli.ExitUsage, "only by auto", []string{"run", prices, "--method", "magic"}},
		{cli.ExitUsage, "neither a date", []string{"run", prices, "--as-of", "yesterday"}},
		{cli.ExitUsage, "did you mean", []string{"run", prices, "--set", "windw=5"}},
		{cli.ExitUsage, "no such file", []string{"run", prices, "-c", "nowhere.yaml"}},
		{cli.ExitUsage, "--nats", []string{"publisher"}},
		{cli.ExitCouldNotRun, "no balance sheet", []string{"run", prices}},
		{cli.ExitCouldNotRun, "they have SIMULATED", []string{"run", prices, "--entity", "TYPO"}},
		{cli.ExitCouldNotRun, "connect to NATS", []string{"run", prices, "--nats", "nats://127.0.0.1:1"}},
		{cli.ExitCouldNotRun, "no such results", []string{"show"}},
		{cli.ExitPartial, "balance sheet", []string{"run", prices, "--model", "merton"}},
	} {
		mustContain(t, recal(t, c.status, append(c.args, "--out", t.TempDir())...).stderr, c.says)
	}
}

// interrupting cancels a command from inside its first fit.
type interrupting struct {
	process.Heston
	interrupt func()
}

func (i interrupting) Guess(smiles []models.SmileShape) []float64 {
	i.interrupt()
	return i.Heston.Guess(smiles)
}

func TestAnInterruptedRunLeavesWholeTablesAndCanBeRepeated(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	catalogue := fit.Catalogue{fit.Models[0], fit.Models[1], {Model: interrupting{interrupt: interrupt}, Home: target.Options, Default: true}}
	var text bytes.Buffer
	app, out, undisturbed := cli.App{Stdout: &text, Stderr: &text, Models: catalogue}, t.TempDir(), t.TempDir()
	if status := app.Run(ctx, "recal", []string{"run", quickstart, "--out", out}); status != cli.ExitCouldNotRun {
		t.Fatalf("exit status %d: %s", status, &text)
	}
	if got := statuses(published(t, out)); strings.Contains(got, "heston") {
		t.Errorf("an interrupted fit was published: %s", got)
	}
	recal(t, cli.ExitOK, "run", quickstart, "--out", out)
	recal(t, cli.ExitOK, "run", quickstart, "--out", undisturbed)
	if diff := cmp.Diff(published(t, undisturbed), published(t, out)); diff != "" {
		t.Error(diff)
	}
}

func TestAGroupSaysWhatItCanBeFittedTo(t *testing.T) {
	got := recal(t, cli.ExitCouldNotRun, "run", filepath.Join(quickstart, "db_eni_cds.csv"), "--model", "creditgrades_wishart",
		"--set", "group=true", "--rate", "1%", "--out", t.TempDir())
	mustContain(t, got.stderr, "since its groups are fitted only to options")
}

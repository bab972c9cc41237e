package cli_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/internal/replay"
)

func TestEveryDefaultModelReplaysFromABucket(t *testing.T) {
	out := laketest.Bucket(t, nil) + "/recal"
	recal(t, cli.ExitOK, "run", quickstart, "--out", out)
	models := map[string]bool{}
	for _, run := range published(t, out) {
		report := jsonLines[replay.Report](t, recal(t, cli.ExitOK, "replay", run.RunID[:8], "--out", out, "--json").stdout)[0]
		models[report.Model] = report.Reproduced && report.Compared > len(run.Parameters)
	}
	if !models["hazard"] || !models["merton"] || !models["heston"] {
		t.Errorf("reproduced: %v", models)
	}
	mustContain(t, recal(t, cli.ExitCouldNotRun, "replay", "", "--out", out).stderr, "several runs")
	mustContain(t, recal(t, cli.ExitCouldNotRun, "replay", "nothing", "--out", out).stderr, "no run starts")
	mustContain(t, recal(t, cli.ExitOK, "rebuild", "--out", out).stderr, "restored from the tables")
}

func TestReplayFollowsACorrectionAndSaysWhatCompactionDropped(t *testing.T) {
	in, out := t.TempDir(), t.TempDir()
	run := func(spread string, args ...string) {
		check(t, os.WriteFile(filepath.Join(in, "cds.csv"), []byte(cdsHeader+"A,2020-03-13,1Y,80\nA,2020-03-13,5Y,"+spread+"\n"), 0o600))
		recal(t, cli.ExitOK, append([]string{"run", in, "--out", out}, args...)...)
	}
	run("120", "--rate", "0.01")
	run("120")
	first := published(t, out)
	run("125")
	for i := range first {
		mustContain(t, recal(t, cli.ExitOK, "replay", first[i].RunID, "--out", out).stdout, "reproduced: the inputs are the same", "superseded 1 of")
	}
	mustContain(t, recal(t, cli.ExitUsage, "compact", "--out", out, "--drop-superseded", "soon").stderr, "such as 90d")
	done := jsonLines[lake.Compaction](t, recal(t, cli.ExitOK, "compact", "--out", out, "--drop-superseded", "30d", "--json").stdout)[0]
	if done.RowsDropped == 0 {
		t.Errorf("got %+v", done)
	}
	mustContain(t, recal(t, cli.ExitPartial, "replay", first[1].RunID, "--out", out).stdout, "not reproduced", "lacks 1 of", "inputs_hash")
	mustContain(t, recal(t, cli.ExitOK, "compact", "--out", out).stdout, "nothing to compact")
	mustContain(t, recal(t, cli.ExitCouldNotRun, "compact", "--out", in).stderr, "holds no tables")
}

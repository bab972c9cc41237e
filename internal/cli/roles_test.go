package cli_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/schemas"
)

// eventually waits for a condition. The limit only keeps a broken test from hanging.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func TestSeparateServicesPublishWhatRunDoes(t *testing.T) {
	url, shared, alone := bustest.Server(t), t.TempDir(), t.TempDir()
	mustContain(t, recal(t, cli.ExitOK, "ingest", "--once", "--nats", url, quickstart).stdout, "6 jobs queued")
	for range 2 {
		start(t, "calibrator", "--nats", url)
		start(t, "publisher", "--nats", url, "--out", shared)
	}
	recal(t, cli.ExitOK, "run", quickstart, "--out", alone)
	want := published(t, alone)
	eventually(t, "every fit", func() bool { return len(published(t, shared)) == len(want) })
	if diff := cmp.Diff(want, published(t, shared)); diff != "" {
		t.Error(diff)
	}
	b := bustest.Open(t, url)
	eventually(t, "the latest value", func() bool {
		latest, err := b.Latest(t.Context(), schemas.LatestKey("DB", "", "hazard-cds"))
		check(t, err)
		return latest.OK != nil && cmp.Equal(latest.OK.Curves, want[0].Curves)
	})
}

func TestRunsOnOneServerEachFillTheirOwnFolder(t *testing.T) {
	url, dir := bustest.Server(t), folder(t, "cds.csv", cdsHeader+"A,2025-05-14,5Y,90\n")
	for range 2 {
		out := t.TempDir()
		if recal(t, cli.ExitOK, "run", dir, "--nats", url, "--out", out); statuses(published(t, out)) != "A hazard ok" {
			t.Errorf("got %q", statuses(published(t, out)))
		}
	}
}

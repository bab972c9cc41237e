package lake

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

const (
	// childFolder makes the test binary one of the writers of TestWritersInSeveralProcessesLoseAndRepeatNothing.
	childFolder = "RECAL_TEST_LAKE"
	racedDays   = 6
)

// race writes the same first revisions as every other writer, and some results of its own.
func race(ctx context.Context, l *Lake, own string) error {
	for day := range racedDays {
		if err := writing(laketest.Merton("shared", day, 0), laketest.Merton(own, day, 0))(ctx, l); err != nil {
			return err
		}
	}
	return nil
}

func TestWritersInSeveralProcessesLoseAndRepeatNothing(t *testing.T) {
	if dir := os.Getenv(childFolder); dir != "" {
		must(t, race(t.Context(), smallLake(disk{dir}), "child"))
		return
	}
	dir := disk{t.TempDir()}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), childFolder+"="+dir.root)
	one, other := smallLake(dir), smallLake(dir)
	var group errgroup.Group
	group.Go(child.Run)
	for name, l := range map[string]*Lake{"first": one, "second": one, "third": other} {
		group.Go(func() error { return race(t.Context(), l, name) })
	}
	must(t, group.Wait())
	var want []schemas.Result
	for _, entity := range []string{"shared", "child", "first", "second", "third"} {
		for day := range racedDays {
			want = append(want, laketest.Merton(entity, day, 0))
		}
	}
	wantTables(t, dir, ".", want...)
}

func TestAReaderSeesWholeResultsDuringCorrections(t *testing.T) {
	dir := disk{t.TempDir()}
	const revisions = 12
	known := map[string]schemas.Result{}
	for revision := range revisions {
		r := laketest.Merton("A", 0, revision)
		known[r.RunID] = r
	}
	writer := smallLake(dir)
	write(t, writer, laketest.Merton("A", 0, 0))
	var group errgroup.Group
	for revision := 1; revision < revisions; revision++ {
		group.Go(func() error { return writing(laketest.Merton("A", 0, revision))(t.Context(), writer) })
		got := everything(t, smallLake(dir))
		wantEqual(t, "results", got, []schemas.Result{known[got[0].RunID]})
	}
	must(t, group.Wait())
}

func TestWaitingForTheOwnerEndsWithTheContext(t *testing.T) {
	l := smallLake(disk{t.TempDir()})
	unlock, err := l.store.lock(t.Context(), exclusive)
	must(t, err)
	defer unlock()
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := l.WriteResults(ctx, nil); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

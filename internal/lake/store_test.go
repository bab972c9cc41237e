package lake

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

// onEachStore runs a test on a disk and in a bucket. Each call of connect stands for another process.
func onEachStore(t *testing.T, test func(t *testing.T, connect func() store)) {
	t.Run("disk", func(t *testing.T) {
		dir := t.TempDir()
		test(t, func() store { return disk{dir} })
	})
	t.Run("bucket", func(t *testing.T) {
		url := laketest.Bucket(t, nil) + "/some prefix/"
		test(t, func() store { return connectTo(t, url) })
	})
}

func own(t *testing.T, s store) (unlock func()) {
	t.Helper()
	unlock, err := s.lock(t.Context(), exclusive)
	must(t, err)
	return unlock
}

func TestAStorePutsListsMovesAndRemoves(t *testing.T) {
	onEachStore(t, func(t *testing.T, connect func() store) {
		s := connect()
		defer own(t, s)()
		long := bytes.Repeat([]byte("0123456"), blockBytes/3)
		must(t, errors.Join(s.put("a/long", long), s.put("a/empty", nil), s.put("a/b/old", []byte("old")), s.put("ab", []byte("new"))))
		must(t, errors.Join(s.move("ab", "a/b/old"), s.remove("a/empty"), s.sync("a/b/old")))
		if got := filesUnder(t, connect(), "a", ""); len(got) != 2 || got["a/b/old"] != "new" || got["a/long"] != string(long) {
			t.Errorf("%d files are left, and a/b/old holds %q", len(got), got["a/b/old"])
		}
		entries, err := s.list("nowhere")
		must(t, err)
		wantEqual(t, "entries", len(entries), 0)
		_, err = s.open("ab")
		for _, err := range []error{err, s.move("ab", "a/long")} {
			if !errors.Is(err, fs.ErrNotExist) {
				t.Errorf("got %v for a missing file", err)
			}
		}
	})
}

func TestAStoreHasOneOwnerAtATime(t *testing.T) {
	onEachStore(t, func(t *testing.T, connect func() store) {
		unlock := own(t, connect())
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		if _, err := connect().lock(ctx, exclusive); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
		unlock()
		own(t, connect())()
	})
}

func TestRacingWritersAndAReaderShareAStore(t *testing.T) {
	onEachStore(t, func(t *testing.T, connect func() store) {
		var group errgroup.Group
		var want []schemas.Result
		for _, name := range []string{"A", "B"} {
			l := smallLake(connect())
			group.Go(func() error { return race(t.Context(), l, name) })
		}
		for _, name := range []string{"A", "B", "shared"} {
			for day := range racedDays {
				want = append(want, laketest.Merton(name, day, 0))
			}
			for _, r := range everything(t, smallLake(connect())) {
				wantEqual(t, "result", r, laketest.Merton(r.Entity, int(r.Date-laketest.Start), 0))
			}
		}
		must(t, group.Wait())
		wantEqual(t, "results", everything(t, smallLake(connect())), want)
	})
}

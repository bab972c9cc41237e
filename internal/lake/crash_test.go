package lake

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

var errFault = errors.New("the store has failed")

// faulty is a store that records its calls, and lets a test step in before each one that changes something.
type faulty struct {
	store
	calls  []string
	before func() error
}

func (f *faulty) step(call string) error {
	f.calls = append(f.calls, call)
	if f.before == nil {
		return nil
	}
	return f.before()
}

func (f *faulty) open(name string) (object, error) {
	f.calls = append(f.calls, "open "+name)
	return f.store.open(name)
}

func (f *faulty) put(name string, data []byte) error {
	if err := f.step("put " + name); err != nil {
		return errors.Join(err, f.store.put(name, data[:len(data)/2]))
	}
	return f.store.put(name, data)
}

func (f *faulty) move(from, to string) error {
	if err := f.step("move " + to); err != nil {
		return err
	}
	return f.store.move(from, to)
}

func (f *faulty) remove(name string) error {
	if err := f.step("remove " + name); err != nil {
		return err
	}
	return f.store.remove(name)
}

func (f *faulty) sync(names ...string) error { return f.step("sync " + strings.Join(names, " ")) }

// scenario is a write to be disturbed, and the one before it.
type scenario struct {
	prepare, write func(context.Context, *Lake) error
}

func writing(results ...schemas.Result) func(context.Context, *Lake) error {
	return func(ctx context.Context, l *Lake) error {
		_, err := l.WriteResults(ctx, results)
		return err
	}
}

func archiving(bars ...schemas.EquityBar) func(context.Context, *Lake) error {
	return func(ctx context.Context, l *Lake) error { return l.WriteMarket(ctx, &schemas.Records{Equity: bars}) }
}

func rejecting(n int) func(context.Context, *Lake) error {
	return func(ctx context.Context, l *Lake) error {
		return l.WriteRejects(ctx, "quotes.csv", laketest.Heston("A", 0, 0, 0, n).Rejects)
	}
}

var scenarios = map[string]scenario{
	"first write": {func(context.Context, *Lake) error { return nil }, writing(laketest.Merton("A", 0, 0))},
	"results": {
		writing(laketest.Heston("A", 0, 0, 60, 2), laketest.Heston("B", 0, 0, 3, 0)),
		writing(laketest.Heston("A", 0, 1, 2, 0), laketest.Heston("C", 0, 0, 1, 1)),
	},
	"market": {
		archiving(laketest.Bar("A", 0, 1), laketest.Bar("A", 9, 1)),
		archiving(laketest.Bar("A", 0, 2), laketest.Bar("A", 9, 3), laketest.Bar("A", 10, 4)),
	},
	"rejects": {rejecting(2), rejecting(3)},
}

// disturbEachStep runs a scenario once for each step of its write, with disturb called at that step and every later
// one. It then has resume go on, and expects the very bytes of an undisturbed run.
func disturbEachStep(t *testing.T, s scenario, disturb func(cancel func()) error, resume func(dir string, survivor *Lake)) {
	calm := t.TempDir()
	must(t, s.prepare(t.Context(), smallLake(calm)))
	must(t, s.write(t.Context(), smallLake(calm)))
	want := files(t, calm, ".parquet")
	for step, reached := 0, true; reached; step++ {
		dir := t.TempDir()
		l := smallLake(dir)
		must(t, s.prepare(t.Context(), l))
		before := files(t, dir, ".parquet")
		ctx, cancel := context.WithCancel(t.Context())
		steps := 0
		broken := &faulty{store: l.store, before: func() error {
			if steps++; steps > step {
				return disturb(cancel)
			}
			return nil
		}}
		l.store = broken
		err := s.write(ctx, l)
		cancel()
		reached, broken.before = steps > step, nil
		for name, data := range files(t, dir, ".parquet") {
			if data != before[name] && data != want[name] {
				t.Fatalf("step %d: %s is neither the old file nor the new", step, name)
			}
		}
		if err != nil {
			resume(dir, l)
		}
		wantEqual(t, "tables", files(t, dir, ".parquet"), want)
		wantEqual(t, "staged files", files(t, dir, stagedSuffix), map[string]string{})
	}
}

func TestADisturbedWriteAndItsRetryLeaveTheTablesOfACalmRun(t *testing.T) {
	fail := func(func()) error { return errFault }
	interrupt := func(cancel func()) error {
		cancel()
		return nil
	}
	for name, s := range scenarios {
		t.Run(name+"/crash", func(t *testing.T) {
			disturbEachStep(t, s, fail, func(dir string, _ *Lake) { must(t, s.write(t.Context(), smallLake(dir))) })
		})
		t.Run(name+"/outage", func(t *testing.T) {
			disturbEachStep(t, s, fail, func(_ string, l *Lake) { must(t, s.write(t.Context(), l)) })
		})
		t.Run(name+"/cancel", func(t *testing.T) {
			disturbEachStep(t, s, interrupt, func(_ string, l *Lake) { must(t, s.write(t.Context(), l)) })
		})
	}
}

func TestAfterACrashAReaderSeesAllOfAWriteOrNone(t *testing.T) {
	s := scenarios["results"]
	calm := smallLake(t.TempDir())
	must(t, s.prepare(t.Context(), calm))
	none := everything(t, calm)
	must(t, s.write(t.Context(), calm))
	all := everything(t, calm)
	seen := map[int]bool{}
	disturbEachStep(t, s, func(func()) error { return errFault }, func(dir string, l *Lake) {
		got, want := everything(t, smallLake(dir)), none
		if seen[len(got)] = true; len(got) == len(all) {
			want = all
		}
		wantEqual(t, "results", got, want)
		wantTables(t, dir, want...)
		must(t, s.write(t.Context(), l))
	})
	wantEqual(t, "numbers of results seen", seen, map[int]bool{len(none): true, len(all): true})
}

func TestFitsArePlacedAfterTheirDetailsAreDurable(t *testing.T) {
	watched := &faulty{store: unsynced{disk{t.TempDir()}}}
	l := newLake(watched)
	write(t, l)
	watched.calls = nil
	write(t, l, laketest.Heston("A", 0, 0, 0, 0))
	const part = "/heston-options/2019/part-0001.parquet"
	wantEqual(t, "calls from the commit on", watched.calls[slices.Index(watched.calls, "move "+pendingJournal)+1:], []string{
		"sync " + pendingJournal,
		"move parameters" + part, "move curves" + part, "sync parameters" + part + " curves" + part,
		"move fits" + part, "sync fits" + part,
		"move " + lastJournal,
	})
}

func TestARunningWriterStartsAfreshWhenTheTablesAreDeleted(t *testing.T) {
	dir := t.TempDir()
	l := smallLake(dir)
	r := laketest.Merton("A", 0, 0)
	write(t, l, r)
	for _, table := range []string{"fits", "parameters", "default_probabilities"} {
		must(t, os.RemoveAll(filepath.Join(dir, table)))
	}
	wantEqual(t, "dispositions", write(t, l, r), []Disposition{Added})
	wantTables(t, dir, r)
}

package lake

import (
	"context"
	"errors"
	"maps"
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
		return l.WriteRejects(ctx, map[string][]schemas.Reject{"quotes.csv": laketest.Heston("A", 0, 0, 0, n).Rejects})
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

// disturbance is one way to upset a write.
type disturbance struct {
	newStore func() store
	// strike is called at some step of the write and at every later one.
	strike func(cancel func()) error
	// resume follows if the write fails.
	resume func(s store, survivor *Lake)
}

func inMemory() store { return newMemory() }

func failing(func()) error { return errFault }

func cancelling(cancel func()) error {
	cancel()
	return nil
}

// atEachStep runs a scenario once for each step of its write, and expects the very bytes of an undisturbed run.
func (d disturbance) atEachStep(t *testing.T, s scenario) {
	calm := newMemory()
	must(t, s.prepare(t.Context(), smallLake(calm)))
	before := files(t, calm, ".parquet")
	must(t, s.write(t.Context(), smallLake(calm)))
	want := files(t, calm, ".parquet")
	for step, reached := 0, true; reached; step++ {
		broken := &faulty{store: d.newStore()}
		l := smallLake(broken)
		must(t, s.prepare(t.Context(), l))
		ctx, cancel := context.WithCancel(t.Context())
		steps := 0
		broken.before = func() error {
			if steps++; steps > step {
				return d.strike(cancel)
			}
			return nil
		}
		err := s.write(ctx, l)
		cancel()
		reached, broken.before = steps > step, nil
		for name, data := range files(t, broken, ".parquet") {
			if data != before[name] && data != want[name] {
				t.Fatalf("step %d: %s is neither the old file nor the new", step, name)
			}
		}
		if err != nil {
			d.resume(broken, l)
		}
		if !maps.Equal(files(t, broken, ".parquet"), want) {
			t.Fatalf("step %d: the tables are not those of an undisturbed run", step)
		}
		wantEqual(t, "staged files", files(t, broken, stagedSuffix), map[string]string{})
	}
}

func TestADisturbedWriteAndItsRetryLeaveTheTablesOfACalmRun(t *testing.T) {
	for name, s := range scenarios {
		t.Run(name, func(t *testing.T) {
			restart := func(from store, _ *Lake) { must(t, s.write(t.Context(), smallLake(from))) }
			retry := func(_ store, survivor *Lake) { must(t, s.write(t.Context(), survivor)) }
			disturbance{inMemory, failing, restart}.atEachStep(t, s)
			disturbance{inMemory, failing, retry}.atEachStep(t, s)
			disturbance{inMemory, cancelling, retry}.atEachStep(t, s)
			if name == "rejects" {
				disturbance{func() store { return disk{t.TempDir()} }, failing, restart}.atEachStep(t, s)
			}
		})
	}
}

func TestAfterACrashAReaderSeesAllOfAWriteOrNone(t *testing.T) {
	s := scenarios["results"]
	calm := smallLake(newMemory())
	must(t, s.prepare(t.Context(), calm))
	none := everything(t, calm)
	must(t, s.write(t.Context(), calm))
	all := everything(t, calm)
	seen := map[int]bool{}
	disturbance{inMemory, failing, func(from store, survivor *Lake) {
		got, want := everything(t, smallLake(from)), none
		seen[len(got)] = true
		if len(got) == len(all) {
			want = all
		}
		wantEqual(t, "results", got, want)
		wantTables(t, from, ".", want...)
		must(t, s.write(t.Context(), survivor))
	}}.atEachStep(t, s)
	wantEqual(t, "numbers of results seen", seen, map[int]bool{len(none): true, len(all): true})
}

func TestFitsArePlacedAfterTheirDetailsAreDurable(t *testing.T) {
	watched := &faulty{store: newMemory()}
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
	dir := newMemory()
	l := smallLake(dir)
	r := laketest.Merton("A", 0, 0)
	write(t, l, r)
	for _, table := range []string{"fits", "parameters", "default_probabilities"} {
		dir.removeAll(table)
	}
	wantEqual(t, "dispositions", write(t, l, r), []Disposition{Added})
	wantTables(t, dir, ".", r)
}

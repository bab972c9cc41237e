package lake

import (
	"context"
	"errors"
	"testing"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

// fragment writes fits and bars one at a time over days 4 to 12, and corrects those of days 4 and 10.
func fragment(ctx context.Context, l *Lake) (err error) {
	for _, w := range [][2]int{{4, 0}, {5, 0}, {6, 0}, {7, 0}, {8, 0}, {9, 0}, {10, 0}, {11, 0}, {12, 0}, {4, 1}, {10, 1}} {
		var bars []schemas.EquityBar
		for i := range 20 {
			bars = append(bars, laketest.Bar(firm(i), w[0], float64(w[1])))
		}
		err = errors.Join(err, writing(laketest.Merton("A", w[0], w[1]))(ctx, l), archiving(bars...)(ctx, l))
	}
	return err
}

func compact(t *testing.T, l *Lake, keepFrom *schemas.Date) Compaction {
	t.Helper()
	done, err := l.Compact(t.Context(), keepFrom)
	must(t, err)
	return done
}

func TestCompactionMergesPartsAndChangesNoRow(t *testing.T) {
	dir := newMemory()
	l, running := smallLake(dir), smallLake(dir)
	must(t, fragment(t.Context(), running))
	results, bars := everything(t, l), market(t, l, schemas.KindEquity)
	if done := compact(t, l, nil); done.FilesWritten >= done.FilesRead || done.BytesWritten >= done.BytesRead || done.RowsDropped != 0 {
		t.Errorf("got %+v", done)
	}
	wantEqual(t, "results", everything(t, l), results)
	wantEqual(t, "bars", market(t, l, schemas.KindEquity), bars)
	wantEqual(t, "files of fits", len(filesUnder(t, dir, "fits/merton-equity", "")), 1)
	wantEqual(t, "files of bars", len(filesUnder(t, dir, "market/equity", "")), 1)
	wantEqual(t, "a second compaction", compact(t, l, nil), Compaction{})

	wantEqual(t, "dispositions", write(t, running, laketest.Merton("A", 4, 0), results[1]), []Disposition{Replaced, Unchanged})
	wantTables(t, dir, "superseded", laketest.Merton("A", 4, 1), laketest.Merton("A", 10, 0))
}

func TestCompactionDropsOnlyOldSupersededRows(t *testing.T) {
	dir := newMemory()
	l := smallLake(dir)
	must(t, fragment(t.Context(), l))
	results := everything(t, l)
	wantEqual(t, "rows dropped", compact(t, l, new(laketest.Start+10)).RowsDropped, 1+7+14+20)
	wantTables(t, dir, ".", results...)
	wantTables(t, dir, "superseded", laketest.Merton("A", 10, 0))
	wantEqual(t, "superseded bars", len(glob[schemas.EquityBar](t, dir, "superseded/market/equity")), 20)
}

func TestAnInterruptedMergeIsFinishedOrUndone(t *testing.T) {
	prepare := writing(laketest.Merton("A", 0, 0), laketest.Merton("B", 0, 0), laketest.Merton("C", 0, 0), laketest.Merton("D", 0, 0))
	s := scenario{prepare, func(ctx context.Context, l *Lake) error {
		_, err := l.Compact(ctx, nil)
		return err
	}}
	disturbance{inMemory, failing, func(from store, _ *Lake) {
		wantEqual(t, "results", len(everything(t, smallLake(from))), 4)
		must(t, s.write(t.Context(), smallLake(from)))
	}}.atEachStep(t, s)
}

func TestAReaderNoticesAMergeUnderIt(t *testing.T) {
	l := smallLake(newMemory())
	must(t, fragment(t.Context(), l))
	var last error
	for _, last = range l.Fits(t.Context(), Query{}) {
		compact(t, l, nil)
	}
	wantError(t, last, "merged")
}

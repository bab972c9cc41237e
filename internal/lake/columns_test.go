package lake

import (
	"testing"
	"time"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

// earlierParameter lacks a nullable column in the middle, and one at the end.
type earlierParameter struct {
	schemas.Run
	Name  string        `parquet:"name,dict"`
	Value float64       `parquet:"value"`
	State schemas.State `parquet:"state,dict"`
}

const parametersFile = "parameters/merton-equity/2019/part-0001.parquet"

func fileWith[T any](t *testing.T, rows ...T) []byte {
	w := newTable[T]("").newWriter()
	_, err := w.file.Write(rows)
	must(t, err)
	data, err := w.finish(edit[T]{})
	must(t, err)
	return data
}

func TestAFileThatLacksNullableColumnsIsReadAddedToAndUpgraded(t *testing.T) {
	old, next := laketest.Merton("A", 0, 0), laketest.Merton("B", 0, 0)
	var rows []earlierParameter
	for i, p := range old.Parameters {
		old.Parameters[i].StdError, rows = nil, append(rows, earlierParameter{old.Run, p.Name, p.Value, p.State})
	}
	earlierLake := func() *Lake {
		dir := newMemory()
		write(t, smallLake(dir), old)
		dir.files[parametersFile] = fileWith(t, rows...)
		return smallLake(dir)
	}
	l := earlierLake()
	wantEqual(t, "results", everything(t, l), []schemas.Result{old})
	write(t, l, next)
	wantEqual(t, "after a write", everything(t, l), []schemas.Result{old, next})

	l = earlierLake()
	wantEqual(t, "files upgraded", compact(t, l, nil).FilesWritten, 1)
	wantEqual(t, "files upgraded again", compact(t, l, nil).FilesWritten, 0)
	wantEqual(t, "after compaction", everything(t, l), []schemas.Result{old})
}

func TestAnUnknownOrRetypedNullableColumnIsRefused(t *testing.T) {
	type later struct {
		schemas.Run
		schemas.Parameter
		Novelty *float64 `parquet:"novelty,optional"`
	}
	type retyped struct {
		earlierParameter
		Member *float64 `parquet:"member,optional"`
	}
	for phrase, data := range map[string][]byte{"no column novelty": fileWith(t, later{}), "member optional DOUBLE": fileWith(t, retyped{})} {
		dir := newMemory()
		write(t, smallLake(dir), laketest.Merton("A", 0, 0))
		dir.files[parametersFile] = data
		wantRefusal(t, dir, parametersFile, phrase)
	}
}

func TestMarksAreAppendedOnceAndReadInOrder(t *testing.T) {
	l := smallLake(newMemory())
	pin := schemas.Mark{Time: laketest.Close(0), Action: schemas.ActionPin, Entity: "A", RunID: "1", Reason: new("bad quotes")}
	unpin, later := pin, pin
	unpin.Action, later.Time = schemas.ActionUnpin, pin.Time.Add(100*time.Hour)
	for _, call := range [][]schemas.Mark{{later, pin}, {pin, unpin}, {later}} {
		must(t, l.WriteMarks(t.Context(), call))
	}
	got, err := l.Marks(t.Context())
	must(t, err)
	wantEqual(t, "marks", got, []schemas.Mark{pin, unpin, later})
}

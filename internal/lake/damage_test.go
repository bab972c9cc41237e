package lake

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

func fileOf[T any](t *testing.T, options ...parquet.WriterOption) []byte {
	var data bytes.Buffer
	must(t, parquet.Write(&data, make([]T, 1), options...))
	return data.Bytes()
}

func TestADamagedForeignOrNewerFileIsRefusedAndKept(t *testing.T) {
	type numberedRun struct {
		RunID int64 `parquet:"run_id"`
	}
	thisFormat, nextFormat := parquet.KeyValueMetadata(formatKey, "1"), parquet.KeyValueMetadata(formatKey, "2")
	for name, c := range map[string]struct {
		spoil  func([]byte) []byte
		phrase string
	}{
		"emptied":   {func([]byte) []byte { return nil }, "damaged"},
		"truncated": {func(b []byte) []byte { return b[:len(b)/2] }, "damaged"},
		"one bit":   {func(b []byte) []byte { b[50] ^= 1; return b }, "damaged"},
		"foreign":   {func([]byte) []byte { return fileOf[schemas.Fit](t) }, "not written by recal"},
		"newer":     {func([]byte) []byte { return fileOf[schemas.Fit](t, nextFormat) }, "upgrade recal"},
		"retyped":   {func([]byte) []byte { return fileOf[numberedRun](t, thisFormat) }, "column 1 is run_id INT"},
		"narrower":  {func([]byte) []byte { return fileOf[schemas.Run](t, thisFormat) }, "column 9 is absent"},
	} {
		for _, table := range []string{"fits", "parameters"} {
			t.Run(name+"/"+table, func(t *testing.T) {
				dir := newMemory()
				write(t, smallLake(dir), laketest.Merton("A", 0, 0))
				file := table + "/merton-equity/2019/part-0001.parquet"
				dir.files[file] = c.spoil(dir.files[file])
				wantRefusal(t, dir, file, c.phrase)
			})
		}
	}
}

func TestAFlippedBitIsRefusedOrHarmless(t *testing.T) {
	dir := newMemory()
	l := smallLake(dir)
	want := []schemas.Result{laketest.Merton("A", 0, 0)}
	write(t, l, want...)
	data := dir.files["parameters/merton-equity/2019/part-0001.parquet"]
	for i := 0; i < len(data); i += 5 {
		data[i] ^= 1
		if got, err := l.Results(t.Context(), Query{}); err == nil {
			wantEqual(t, fmt.Sprint("result with a flip in byte ", i), got, want)
		}
		data[i] ^= 1
	}
}

// wantRefusal expects a read and a correction to fail, and to change nothing.
func wantRefusal(t *testing.T, dir store, phrases ...string) {
	t.Helper()
	before := files(t, dir, "")
	_, err := smallLake(dir).Results(t.Context(), Query{})
	wantError(t, err, phrases...)
	wantError(t, writing(laketest.Merton("A", 0, 1))(t.Context(), smallLake(dir)), phrases...)
	wantEqual(t, "files", files(t, dir, ""), before)
}

func TestAMissingFileIsNotReadAsAFitWithoutParameters(t *testing.T) {
	dir := newMemory()
	write(t, smallLake(dir), laketest.Merton("A", 0, 0))
	dir.removeAll("parameters/merton-equity")
	wantRefusal(t, dir, "has 0 rows", "accounts for 7")
}

func TestDetailsThatLostTheirFitsAreNotDuplicated(t *testing.T) {
	dir := newMemory()
	save := writing(laketest.Merton("A", 0, 0))
	must(t, save(t.Context(), smallLake(dir)))
	dir.removeAll("fits")
	wantError(t, save(t.Context(), smallLake(dir)), "has 7 rows", "accounts for 0")
}

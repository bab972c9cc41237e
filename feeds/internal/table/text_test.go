package table

import (
	"bytes"
	"context"
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
)

func rowsOf(ctx context.Context, data []byte, options Options) (rows []Row, err error) {
	file := io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	err = Walk(ctx, file, options, func(tables []*Table, unreadable error) error {
		for _, t := range tables {
			if err := t.Each(func(row *Row) bool { rows = append(rows, row.Clone()); return true }); err != nil {
				return err
			}
		}
		return unreadable
	})
	return rows, err
}

func TestWhatTheStandardWriterWritesReadsBack(t *testing.T) {
	text := rapid.StringMatching(`[a-zé"]([a-z,;|\t\n" ]{0,6}[a-z"])?`)
	testenv.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.SliceOfN(text, 1, 5), 1, 8).Draw(t, "grid")
		var out bytes.Buffer
		w := csv.NewWriter(&out)
		w.Comma, w.UseCRLF = rapid.SampledFrom([]rune(",;|\t")).Draw(t, "separator"), rapid.Bool().Draw(t, "CRLF")
		if err := w.WriteAll(want); err != nil {
			t.Fatal(err)
		}
		got, err := rowsOf(t.Context(), out.Bytes(), Options{Separator: byte(w.Comma)})
		if err != nil || !slices.EqualFunc(got, want, func(row Row, cells []string) bool { return slices.Equal(row.Cells, cells) }) {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestALineEndThatStraddlesTwoBlocksCountsOnce(t *testing.T) {
	for padding := blockBytes - 4; padding <= blockBytes; padding++ {
		rows, err := rowsOf(t.Context(), []byte(strings.Repeat("a", padding)+"\r\nb\r"), Options{})
		if err != nil || len(rows) != 2 || rows[1].Line != 2 || rows[1].Cell(0) != "b" {
			t.Errorf("with %d bytes first: %d rows, %v", padding, len(rows), err)
		}
	}
}

// zeros is an endless file that takes no room.
type zeros struct{}

func (zeros) ReadAt(p []byte, _ int64) (int, error) { clear(p); return len(p), nil }

func TestAFileOverTheSizeLimitIsRefusedUnread(t *testing.T) {
	err := Walk(t.Context(), io.NewSectionReader(zeros{}, 0, maxFileBytes+1), Options{}, nil)
	if err == nil || !strings.Contains(err.Error(), "larger than 64 GiB") {
		t.Errorf("got %v", err)
	}
}

func FuzzWalk(f *testing.F) {
	for _, text := range []string{"a,\"b\nc\"\r\n1,2", "sep=;\na;b", "\xff\xfea\x00,\x00b\x00", `{"a":[{"b":NaN}]}`, "{\"a\":1}\n{\"b\":2}", `[["a"],[1]]`} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		rows, _ := rowsOf(t.Context(), data, Options{})
		for _, row := range rows {
			if row.Fault == "" && row.Filled() == 0 || row.Line < 0 {
				t.Errorf("got %+v", row)
			}
		}
	})
}

package lake

import (
	"bytes"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

// redirected is a file that can be replaced under its reader.
type redirected struct{ *bytes.Reader }

func TestAnOldFooterStillReadsItsRowsFromALaterFile(t *testing.T) {
	const name = "parameters/merton-equity/2019/part-0001.parquet"
	s := newMemory()
	l := newLake(s)
	write(t, l, laketest.Merton("A", 0, 0), laketest.Merton("B", 0, 0))
	want := glob[parameterRow](t, s, "parameters")
	source := &redirected{bytes.NewReader(s.files[name])}
	old, err := parquet.OpenFile(source, source.Size())
	must(t, err)
	for i := range 2 * maxSmallGroups {
		write(t, l, laketest.Merton("A", 0, 1+i), laketest.Merton(firm(i), 0, 0))
	}
	source.Reader = bytes.NewReader(s.files[name])
	var got []parameterRow
	must(t, parameters.scan(old, everyGroup, func(row *parameterRow) { got = append(got, *row) }))
	wantEqual(t, "rows", got, want)
}

func TestCorrectionsDoNotGrowAFileWithoutBound(t *testing.T) {
	const name = "residuals/heston-options/2019/part-0001.parquet"
	s := newMemory()
	l := newLake(s)
	want := []schemas.Result{laketest.Heston("A", 0, 0, 10, 0), {}}
	write(t, l, want[0])
	var sizes []int
	for revision := range 7 {
		want[1] = laketest.Heston("B", 0, revision, 9000, 0)
		write(t, l, want[1])
		sizes = append(sizes, len(s.files[name]))
	}
	if slices.IsSorted(sizes) || slices.Max(sizes) > maxUnusedBytes+2*sizes[0] {
		t.Errorf("the file had the sizes %v", sizes)
	}
	wantTables(t, s, ".", want...)
	wantEqual(t, "the fit that was left alone", everything(t, l)[0], want[0])
}

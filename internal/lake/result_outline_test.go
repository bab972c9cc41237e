package lake

import (
	"testing"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

// The firms take turns, and there are enough rows for a column to span several pages.
func TestAnOutlineAgreesWithWholeResults(t *testing.T) {
	l := newLake(disk{t.TempDir()})
	var written, want []schemas.Result
	for day := range 400 {
		written = append(written, laketest.Merton("A", day, 0), laketest.Merton("B", day, 0), laketest.Failed("merton-equity", "C", day, 0))
	}
	write(t, l, written...)
	for _, entity := range []string{"B", "C"} {
		for _, r := range written {
			if r.Entity != entity {
				continue
			}
			outline := schemas.Result{Fit: schemas.Fit{Run: r.Run, Reason: r.Reason, Flags: []schemas.Flag{}}, Parameters: r.Parameters}
			for _, p := range r.DefaultProbabilities {
				if p.DefaultRule = ""; p.HorizonYears == 5 {
					outline.DefaultProbabilities = append(outline.DefaultProbabilities, p)
				}
			}
			want = append(want, outline)
		}
	}
	got, err := l.Results(t.Context(), Query{Entities: []string{"B", "C"}, Outline: &Outline{HorizonsYears: []float64{5}}})
	must(t, err)
	wantEqual(t, "the outlines", got, want)
}

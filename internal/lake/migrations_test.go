package lake

import (
	"testing"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

func TestMigrationsAreStoredAndSupersededWithTheirFit(t *testing.T) {
	revision := func(number int, pd float64) schemas.Result {
		r := laketest.Merton("A", 0, number)
		r.Migrations = []schemas.Migration{
			{From: "B", To: "B", HorizonYears: 1, Probability: 1 - pd},
			{From: "B", To: "D", HorizonYears: 1, Probability: pd, Observed: new(0.0)},
		}
		return r
	}
	dir, first, corrected := newMemory(), revision(0, 0.25), revision(1, 0.5)
	l := smallLake(dir)
	write(t, l, first)
	write(t, l, corrected)
	wantEqual(t, "results", everything(t, l), []schemas.Result{corrected})
	wantTables(t, dir, supersededFolder, first)

	unasked, err := l.Results(t.Context(), Query{})
	must(t, err)
	wantEqual(t, "results without migrations", unasked, []schemas.Result{corrected.Slim()})
}

package lake

import (
	"fmt"
	"maps"
	"path"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

// checker is what the tests of the standard library and of rapid have in common.
type checker interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t checker, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func wantEqual[T any](t checker, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}

func wantError(t checker, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Fatalf("got the error %v, want one that says %q", err, phrase)
		}
	}
}

// smallLake has parts that are full after three Merton fits.
func smallLake(s store) *Lake {
	l := newLake(s)
	l.partRows = 50
	return l
}

func write(t *testing.T, l *Lake, results ...schemas.Result) []Disposition {
	t.Helper()
	dispositions, err := l.WriteResults(t.Context(), results)
	must(t, err)
	return dispositions
}

func everything(t *testing.T, l *Lake) []schemas.Result {
	t.Helper()
	results, err := l.Results(t.Context(), Query{Residuals: true, Migrations: true, Rejects: true})
	must(t, err)
	return results
}

func market(t *testing.T, l *Lake, kind schemas.Kind) schemas.Records {
	t.Helper()
	set, err := l.Market(t.Context(), kind, "", laketest.Start-1e4, laketest.Start+1e4)
	must(t, err)
	return set
}

// files returns the contents of the files whose names end in a suffix.
func files(t checker, s store, suffix string) map[string]string {
	t.Helper()
	return filesUnder(t, s, ".", suffix)
}

func filesUnder(t checker, s store, folder, suffix string) map[string]string {
	t.Helper()
	entries, err := s.list(folder)
	must(t, err)
	found := map[string]string{}
	for _, e := range entries {
		if name := path.Join(folder, e.name); e.isFolder {
			maps.Copy(found, filesUnder(t, s, name, suffix))
		} else if strings.HasSuffix(name, suffix) {
			data, err := readAll(s, name)
			must(t, err)
			found[name] = string(data)
		}
	}
	return found
}

// glob reads a table as a stranger would, without the lake's lock or checks.
func glob[T any](t checker, s store, table string) []T {
	t.Helper()
	var all []T
	for name, data := range filesUnder(t, s, table, ".parquet") {
		rows, err := parquet.Read[T](strings.NewReader(data), int64(len(data)))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		all = append(all, rows...)
	}
	return all
}

// rowsByRun counts the rows of each run in a table.
func rowsByRun(t checker, s store, table string) map[string]int {
	t.Helper()
	type row struct {
		RunID string `parquet:"run_id"`
	}
	counts := map[string]int{}
	for _, r := range glob[row](t, s, table) {
		counts[r.RunID]++
	}
	return counts
}

// wantTables checks that the result tables in a folder hold exactly as many rows of each run as the results do.
func wantTables(t checker, s store, folder string, results ...schemas.Result) {
	t.Helper()
	for table, count := range map[string]func(*schemas.Result) int{
		"fits": fits.count, "parameters": parameters.count, "default_probabilities": probabilities.count,
		"curves": curves.count, "residuals": residuals.count, "migrations": migrations.count, "rejects": rejects.count,
	} {
		want := map[string]int{}
		for _, r := range results {
			if n := count(&r); n > 0 {
				want[r.RunID] = n
			}
		}
		wantEqual(t, path.Join(folder, table), rowsByRun(t, s, path.Join(folder, table)), want)
	}
}

func firm(i int) string { return fmt.Sprintf("F%03d", i) }

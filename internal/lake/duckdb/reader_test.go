package duckdb

import (
	"database/sql"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	_ "github.com/duckdb/duckdb-go/v2"
	"github.com/google/go-cmp/cmp"
)

// reader queries one output folder. In its SQL, {fits} or {market/cds} stands for a plain glob on that table.
type reader struct {
	t   *testing.T
	db  *sql.DB
	out string
}

var tableReference = regexp.MustCompile(`\{([a-z_/]+)\}`)

func newReader(t *testing.T, out string) reader {
	t.Helper()
	db, err := sql.Open("duckdb", "?autoinstall_known_extensions=false&autoload_known_extensions=false&threads=2")
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return reader{t, db, filepath.ToSlash(out)}
}

// rows returns each row as DuckDB's own text for its values, joined by "|". NULL is "NULL".
func (r reader) rows(query string) []string {
	r.t.Helper()
	result, err := r.db.QueryContext(r.t.Context(),
		`SELECT concat_ws('|', UNPACK(coalesce(COLUMNS(*)::VARCHAR, 'NULL'))) FROM (`+r.expand(query)+`)`)
	if err != nil {
		r.t.Fatalf("%s: %v", query, err)
	}
	defer result.Close()
	var rows []string
	for result.Next() {
		var row string
		must(r.t, result.Scan(&row))
		rows = append(rows, row)
	}
	must(r.t, result.Err())
	return rows
}

// number returns the result of a query for one number.
func (r reader) number(query string) float64 {
	r.t.Helper()
	var x float64
	if err := r.db.QueryRowContext(r.t.Context(), r.expand(query)).Scan(&x); err != nil {
		r.t.Fatalf("%s: %v", query, err)
	}
	return x
}

// expect checks the rows of a query, as rows returns them.
func (r reader) expect(query string, want ...string) {
	r.t.Helper()
	if diff := cmp.Diff(want, r.rows(query)); diff != "" {
		r.t.Errorf("%s (-want +got):\n%s", query, diff)
	}
}

func (r reader) expand(query string) string {
	return tableReference.ReplaceAllStringFunc(query, func(reference string) string {
		glob := r.out + "/" + strings.Trim(reference, "{}") + "/**/*.parquet"
		return "read_parquet('" + strings.ReplaceAll(glob, "'", "''") + "')"
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

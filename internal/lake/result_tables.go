package lake

import (
	"encoding/json"
	"fmt"
	"iter"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/schemas"
)

type parameterRow struct {
	schemas.Run
	schemas.Parameter
}

type probabilityRow struct {
	schemas.Run
	schemas.DefaultProbability
}

type residualRow struct {
	schemas.Run
	schemas.Residual
}

type knotRow struct {
	schemas.Run
	schemas.Knot
}

type migrationRow struct {
	schemas.Run
	schemas.Migration
}

type rejectRow struct {
	schemas.Reject
	// RunID is empty for a record that was dropped when its file was read.
	RunID string `parquet:"run_id,optional,dict"`
}

type lineageRow struct {
	RunID string `parquet:"run_id,dict"`
	// Inputs is the subjects of the job's batches, separated by spaces. The fits of a job share one dictionary entry.
	Inputs string `parquet:"inputs,dict"`
}

// resultTable is one of the tables over which a result is spread. The files of one part have the same path in each.
type resultTable[T any] struct {
	table[T]
	count func(*schemas.Result) int
	row   func(*schemas.Result, int) T
	runID func(*T) string
	// attach is the inverse of row, and clean gives a result a clean copy of its items. The fits table has neither.
	attach func(*schemas.Result, *T)
	clean  func(*schemas.Result) error
}

var fits = resultTable[schemas.Fit]{
	table: newTable[schemas.Fit]("fits"),
	count: func(*schemas.Result) int { return 1 },
	row:   func(r *schemas.Result, _ int) schemas.Fit { return r.Fit },
	runID: func(fit *schemas.Fit) string { return fit.RunID },
}

// The tables that hold the details of a fit.
var (
	parameters = newDetailTable("parameters",
		func(r *schemas.Result) *[]schemas.Parameter { return &r.Parameters },
		func(run *schemas.Run, p schemas.Parameter) parameterRow { return parameterRow{*run, p} },
		func(row *parameterRow) (string, schemas.Parameter) { return row.RunID, row.Parameter })
	probabilities = newDetailTable("default_probabilities",
		func(r *schemas.Result) *[]schemas.DefaultProbability { return &r.DefaultProbabilities },
		func(run *schemas.Run, p schemas.DefaultProbability) probabilityRow { return probabilityRow{*run, p} },
		func(row *probabilityRow) (string, schemas.DefaultProbability) {
			return row.RunID, row.DefaultProbability
		})
	curves = newDetailTable("curves",
		func(r *schemas.Result) *[]schemas.Knot { return &r.Curves },
		func(run *schemas.Run, k schemas.Knot) knotRow { return knotRow{*run, k} },
		func(row *knotRow) (string, schemas.Knot) { return row.RunID, row.Knot })
	residuals = newDetailTable("residuals",
		func(r *schemas.Result) *[]schemas.Residual { return &r.Residuals },
		func(run *schemas.Run, r schemas.Residual) residualRow { return residualRow{*run, r} },
		func(row *residualRow) (string, schemas.Residual) { return row.RunID, row.Residual })
	migrations = newDetailTable("migrations",
		func(r *schemas.Result) *[]schemas.Migration { return &r.Migrations },
		func(run *schemas.Run, m schemas.Migration) migrationRow { return migrationRow{*run, m} },
		func(row *migrationRow) (string, schemas.Migration) { return row.RunID, row.Migration })
	rejects = newDetailTable("rejects",
		func(r *schemas.Result) *[]schemas.Reject { return &r.Rejects },
		func(run *schemas.Run, r schemas.Reject) rejectRow { return rejectRow{r, run.RunID} },
		func(row *rejectRow) (string, schemas.Reject) { return row.RunID, row.Reject })
	lineage = resultTable[lineageRow]{
		table: newTable[lineageRow]("lineage/runs"),
		count: func(r *schemas.Result) int { return min(len(r.Inputs), 1) },
		row: func(r *schemas.Result, _ int) lineageRow {
			return lineageRow{r.RunID, validText(strings.Join(r.Inputs, " "))}
		},
		runID:  func(row *lineageRow) string { return row.RunID },
		attach: func(r *schemas.Result, row *lineageRow) { r.Inputs = strings.Fields(row.Inputs) },
		clean:  func(*schemas.Result) error { return nil },
	}

	detailTables = []detailTable{parameters, probabilities, curves, residuals, migrations, rejects, lineage}
)

// detailTable is a [resultTable] other than fits, whose row type is not needed.
type detailTable interface {
	packFolder(c *compaction, root string) error
	packRuns(c *compaction, m *merge) error
	rowsOf(*schemas.Result) int
	cleanRows(*schemas.Result) error
	ensureEmptyFile(tx *transaction, root string) error
	apply(tx *transaction, change *partChange) error
	load(s *search, part string, counts rowCounts, into map[string]*schemas.Result) error
}

func newDetailTable[T, Item any](
	name string, items func(*schemas.Result) *[]Item, join func(*schemas.Run, Item) T, split func(*T) (string, Item),
) resultTable[T] {
	itemFields := fieldsOf(reflect.TypeFor[Item]())
	return resultTable[T]{
		table: newTable[T](name),
		count: func(r *schemas.Result) int { return len(*items(r)) },
		row:   func(r *schemas.Result, i int) T { return join(&r.Run, (*items(r))[i]) },
		runID: func(row *T) string {
			id, _ := split(row)
			return id
		},
		attach: func(r *schemas.Result, row *T) {
			_, item := split(row)
			*items(r) = append(*items(r), item)
		},
		clean: func(r *schemas.Result) error {
			*items(r) = slices.Clone(*items(r))
			for i := range *items(r) {
				if err := itemFields.clean(&(*items(r))[i]); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

func (t resultTable[T]) rowsOf(r *schemas.Result) int { return t.count(r) }

func (t resultTable[T]) cleanRows(r *schemas.Result) error { return t.clean(r) }

// rows yields the table's rows of some results.
func (t resultTable[T]) rows(results []*schemas.Result) iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, r := range results {
			for i := range t.count(r) {
				if !yield(t.row(r, i)) {
					return
				}
			}
		}
	}
}

// ensureResultTables sees that each result table in a folder of tables has a file.
func (tx *transaction) ensureResultTables(root string) error {
	for _, t := range detailTables {
		if err := t.ensureEmptyFile(tx, root); err != nil {
			return err
		}
	}
	return fits.ensureEmptyFile(tx, root)
}

// countsKey names a part's rowCounts in the metadata of its file of fits.
const countsKey = "recal.rows"

// rowCounts gives the number of rows that a part has in each table.
type rowCounts map[string]int64

func (c rowCounts) String() string {
	text, _ := json.Marshal(map[string]int64(c)) // Such a map always marshals.
	return string(text)
}

// check notices a file that was deleted, or restored from another time than the rest of its part.
func (c rowCounts) check(s store, table, part string, rows int64) error {
	if rows == c[table] {
		return nil
	}
	return fmt.Errorf("%s has %d rows where %s accounts for %d; restore both, or delete that part from every table",
		s.locate(path.Join(table, part)), rows, s.locate(path.Join(fits.name, part)), c[table])
}

func readFitsFooter(file *parquet.File) (footer, error) {
	f := footer{extent: groupExtent("as_of", file.RowGroups()...)}
	text, _ := file.Lookup(countsKey)
	if err := json.Unmarshal([]byte(text), &f.counts); err != nil {
		return footer{}, damaged(fmt.Errorf("%s: %w", countsKey, err))
	}
	for _, rows := range f.counts {
		f.rows += rows
	}
	return f, nil
}

package lake

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
)

const (
	// formatKey names the format version in a file's metadata.
	formatKey     = "recal.format"
	formatVersion = 1
)

// searchedColumns may be nullable, but every release has written them, and row groups are picked by them.
var searchedColumns = []string{"entity", "time", "source", "run_id"}

// check refuses what the decoder would silently convert, drop or fill with zeros. A file may lack nullable columns,
// which an earlier release did not know.
func (t table[T]) check(file *parquet.File) error {
	text, _ := file.Lookup(formatKey)
	switch version, err := strconv.Atoi(text); {
	case err != nil || version < 1:
		return errors.New("the file was not written by recal; move it away, or choose another output folder")
	case version > formatVersion:
		return fmt.Errorf("the file has format %d and this program knows format %d; upgrade recal", version, formatVersion)
	}
	got, want := file.Schema().Fields(), t.schema().Fields()
	next := 0
	for i, column := range want {
		if g, w := describeColumn(got, next), describeColumn(want, i); g == w {
			next++
		} else if !column.Optional() || slices.Contains(searchedColumns, column.Name()) || strings.HasPrefix(g, column.Name()+" ") {
			return fmt.Errorf("the file is not of the table %s: column %d is %s and should be %s", t.name, next+1, g, w)
		}
	}
	if next < len(got) {
		return fmt.Errorf("the table %s has no column %s; if a later release wrote the file, upgrade recal", t.name, got[next].Name())
	}
	return nil
}

func describeColumn(columns []parquet.Field, i int) string {
	if i >= len(columns) {
		return "absent"
	}
	words := []string{columns[i].Name()}
	switch {
	case columns[i].Optional():
		words = append(words, "optional")
	case columns[i].Repeated():
		words = append(words, "repeated")
	}
	if columns[i].Leaf() {
		return strings.Join(append(words, columns[i].Type().String()), " ")
	}
	for j := range columns[i].Fields() {
		words = append(words, "("+describeColumn(columns[i].Fields(), j)+")")
	}
	return strings.Join(words, " ")
}

// lacksColumns reports whether the schema of a checked file is that of an earlier release.
func (t table[T]) lacksColumns(schema *parquet.Schema) bool {
	return len(schema.Fields()) < len(t.schema().Fields())
}

// widener returns a function that gives a row of a checked file a NULL for each column that the file lacks. Each
// row that it returns is valid until the next.
func (t table[T]) widener(from *parquet.Schema) func(parquet.Row) parquet.Row {
	if !t.lacksColumns(from) {
		return func(row parquet.Row) parquet.Row { return row }
	}
	var sources []int
	for _, column := range t.schema().Columns() {
		leaf, ok := from.Lookup(column...)
		if !ok {
			leaf.ColumnIndex = -1
		}
		sources = append(sources, leaf.ColumnIndex)
	}
	var wide parquet.Row
	return func(row parquet.Row) parquet.Row {
		wide = wide[:0]
		for column, source := range sources {
			if source < 0 {
				wide = append(wide, parquet.NullValue().Level(0, 0, column))
			}
			for ; len(row) > 0 && row[0].Column() == source; row = row[1:] {
				wide = append(wide, row[0].Level(row[0].RepetitionLevel(), row[0].DefinitionLevel(), column))
			}
		}
		return wide
	}
}

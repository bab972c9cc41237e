package lake

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
)

// rowMask says, for each row of a group, whether it is wanted.
type rowMask []bool

func everyRow(group parquet.RowGroup) rowMask {
	return slices.Repeat(rowMask{true}, int(group.NumRows()))
}

// rowsMentioning selects the rows in which a text column matches. NULL matches as "".
func rowsMentioning(group parquet.RowGroup, column string, matches func(string) bool) (rowMask, error) {
	if wanted, err := mentioning(column, matches)(group); !wanted || err != nil {
		return nil, err
	}
	chosen := make(rowMask, 0, group.NumRows())
	var last []byte
	matched := matches("")
	err := eachValue(chunkOf(group, column), everyRow(group), func(value parquet.Value) {
		// The rows of a run are together, so most values repeat the one before.
		if text := value.ByteArray(); !bytes.Equal(text, last) {
			last, matched = text, matches(string(text))
		}
		chosen = append(chosen, matched)
	})
	return chosen, err
}

// eachValue visits the values that a column has in the chosen rows. They stay valid.
func eachValue(chunk parquet.ColumnChunk, chosen rowMask, visit func(parquet.Value)) error {
	pages := chunk.Pages()
	defer pages.Close()
	buffer := make([]parquet.Value, batchRows)
	for slices.Contains(chosen, true) {
		page, err := pages.ReadPage()
		if err != nil {
			return damaged(err)
		}
		within := chosen[:page.NumRows()]
		if chosen = chosen[len(within):]; !slices.Contains(within, true) {
			parquet.Release(page)
			continue
		}
		first, end := slices.Index(within, true), len(within)
		for !within[end-1] {
			end--
		}
		for values, row := page.Slice(int64(first), int64(end)).Values(), first-1; err == nil; {
			var n int
			n, err = values.ReadValues(buffer)
			for _, value := range buffer[:n] {
				if value.RepetitionLevel() == 0 {
					row++
				}
				if within[row] {
					visit(value)
				}
			}
		}
		if !errors.Is(err, io.EOF) {
			return damaged(err)
		}
	}
	return nil
}

// pick visits some columns of the chosen rows, numbered in the order given, and leaves the other columns unread.
// A column that the file lacks is NULL. The row is valid until the next.
func (t table[T]) pick(group parquet.RowGroup, chosen rowMask, columns [][]string, visit func(parquet.Row) error) error {
	rows := 0
	for _, wanted := range chosen {
		if wanted {
			rows++
		}
	}
	values, kinds := make([][]parquet.Value, len(columns)), make([]parquet.Kind, len(columns))
	for i, path := range columns {
		own, _ := t.schema().Lookup(path...)
		kinds[i] = own.Node.Type().Kind()
		leaf, present := group.Schema().Lookup(path...)
		if !present {
			values[i] = make([]parquet.Value, rows)
			continue
		}
		values[i] = make([]parquet.Value, 0, rows)
		err := eachValue(group.ColumnChunks()[leaf.ColumnIndex], chosen, func(v parquet.Value) { values[i] = append(values[i], v) })
		if err != nil {
			return err
		}
	}
	var row parquet.Row
	for range rows {
		if row = takeRow(row[:0], values); !hasKinds(row, kinds) {
			return damaged(errors.New("a row's values do not match its columns"))
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

// takeRow moves the first row of some columns into dst.
func takeRow(dst parquet.Row, columns [][]parquet.Value) parquet.Row {
	for i, values := range columns {
		n := 0
		for ; n < len(values) && (n == 0 || values[n].RepetitionLevel() > 0); n++ {
			dst = append(dst, values[n].Level(values[n].RepetitionLevel(), values[n].DefinitionLevel(), i))
		}
		columns[i] = values[n:]
	}
	return dst
}

// pickWhole visits the chosen rows of a group.
func (t table[T]) pickWhole(group parquet.RowGroup, chosen rowMask, visit func(*T)) error {
	return t.pick(group, chosen, t.schema().Columns(), func(row parquet.Row) error {
		whole := new(T)
		if err := t.schema().Reconstruct(whole, row); err != nil {
			return damaged(err)
		}
		visit(whole)
		return nil
	})
}

// eachMentioning passes on each group that has rows in which a text column matches, with those rows.
func eachMentioning(file *parquet.File, column string, matches func(string) bool, use func(parquet.RowGroup, rowMask) error) error {
	for _, group := range file.RowGroups() {
		chosen, err := rowsMentioning(group, column, matches)
		if err == nil && chosen != nil {
			err = use(group, chosen)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// scanMentioning visits the rows in which a text column matches, and builds no others.
func (t table[T]) scanMentioning(file *parquet.File, column string, matches func(string) bool, visit func(*T)) error {
	return eachMentioning(file, column, matches, func(group parquet.RowGroup, chosen rowMask) error {
		return t.pickWhole(group, chosen, visit)
	})
}

func flatColumns(names ...string) (paths [][]string) {
	for _, name := range names {
		paths = append(paths, []string{name})
	}
	return paths
}

func textOf(value parquet.Value) string { return string(value.ByteArray()) }

// nullable converts a value, unless it is NULL.
func nullable[T any](value parquet.Value, convert func(parquet.Value) T) *T {
	if value.IsNull() {
		return nil
	}
	return new(convert(value))
}

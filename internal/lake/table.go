package lake

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"reflect"
	"sync"

	"github.com/parquet-go/parquet-go"
)

// table is a set of Parquet files whose rows are of type T.
type table[T any] struct {
	// name is the table's folder.
	name   string
	schema func() *parquet.Schema
	fields fields
}

func newTable[T any](name string) table[T] {
	return table[T]{
		name:   name,
		schema: sync.OnceValue(func() *parquet.Schema { return parquet.SchemaOf(new(T)) }),
		fields: fieldsOf(reflect.TypeFor[T]()),
	}
}

// read checks that a file belongs to the table and passes it to use. If there is no such file it does nothing.
func (t table[T]) read(s store, name string, use func(*parquet.File) error) (err error) {
	opened, err := s.open(name)
	if err != nil {
		return ignoreMissing(err)
	}
	defer opened.Close()
	source := &watchedObject{object: opened}
	defer func() {
		// The decoder panics on some kinds of damage.
		if cause := recover(); cause != nil {
			err = damaged(fmt.Errorf("%v", cause))
		}
		if err != nil {
			err = fmt.Errorf("%s: %w", s.locate(name), cmp.Or(source.failure, err))
		}
	}()
	file, err := parquet.OpenFile(source, source.size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return damaged(err)
	}
	if err := t.check(file); err != nil {
		return err
	}
	return use(file)
}

// watchedObject keeps a failure of the store from being taken for damage to the file.
type watchedObject struct {
	object
	failure error
}

func (w *watchedObject) ReadAt(p []byte, offset int64) (int, error) {
	n, err := w.object.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) && offset >= 0 {
		w.failure = err
	}
	return n, err
}

func damaged(cause error) error {
	return fmt.Errorf("the file is damaged (%w); restore it, or choose another output folder", cause)
}

// groupFilter reports whether a row group may hold rows of interest, without decoding them.
type groupFilter func(parquet.RowGroup) (bool, error)

func everyGroup(parquet.RowGroup) (bool, error) { return true, nil }

func noGroup(parquet.RowGroup) (bool, error) { return false, nil }

// decode returns the rows of a group, or none if the filter rules it out.
func (t table[T]) decode(group parquet.RowGroup, filter groupFilter) ([]T, error) {
	if wanted, err := filter(group); !wanted || err != nil {
		return nil, err
	}
	reader := group.Rows()
	defer reader.Close()
	widen, kinds := t.widener(group.Schema()), leafKinds(t.schema())
	rows := make([]T, group.NumRows())
	values := make([]parquet.Row, min(batchRows, len(rows)))
	for done := 0; done < len(rows); {
		n, err := reader.ReadRows(values[:min(len(values), len(rows)-done)])
		if err != nil && (!errors.Is(err, io.EOF) || done+n < len(rows)) {
			return nil, damaged(err)
		}
		for _, row := range values[:n] {
			if row = widen(row); !hasKinds(row, kinds) {
				return nil, damaged(errors.New("a row's values do not match its columns"))
			}
			if err := t.schema().Reconstruct(&rows[done], row); err != nil {
				return nil, damaged(err)
			}
			done++
		}
	}
	return rows, nil
}

func leafKinds(schema *parquet.Schema) (kinds []parquet.Kind) {
	for _, path := range schema.Columns() {
		leaf, _ := schema.Lookup(path...)
		kinds = append(kinds, leaf.Node.Type().Kind())
	}
	return kinds
}

// hasKinds reports whether a row has each column in turn, of its kind. The library trusts a damaged footer, and would
// take a number for the length of a string.
func hasKinds(row parquet.Row, kinds []parquet.Kind) bool {
	column := -1
	for _, value := range row {
		if value.Column() == column+1 {
			column++
		}
		if value.Column() != column || column < 0 || column >= len(kinds) || !value.IsNull() && value.Kind() != kinds[column] {
			return false
		}
	}
	return column == len(kinds)-1
}

// scan visits the rows of the groups that pass the filter.
func (t table[T]) scan(file *parquet.File, filter groupFilter, visit func(*T)) error {
	for _, group := range file.RowGroups() {
		rows, err := t.decode(group, filter)
		if err != nil {
			return err
		}
		for i := range rows {
			visit(&rows[i])
		}
	}
	return nil
}

// scanParts visits the rows of some parts, whose table is in the folder root.
func (t table[T]) scanParts(ctx context.Context, s store, root string, parts []*part, filter groupFilter, visit func(*T)) error {
	for _, p := range parts {
		if err := ctx.Err(); err != nil {
			return err
		}
		err := t.read(s, path.Join(root, t.name, p.name), func(file *parquet.File) error { return t.scan(file, filter, visit) })
		if err != nil {
			return err
		}
	}
	return nil
}

// mentioning passes the groups in which a dictionary-encoded column has a value that matches. NULL matches as "".
func mentioning(column string, matches func(string) bool) groupFilter {
	return func(group parquet.RowGroup) (bool, error) {
		chunk := chunkOf(group, column)
		if chunk.NullCount() > 0 && matches("") {
			return true, nil
		}
		pages := chunk.Pages()
		defer pages.Close()
		page, err := pages.ReadPage()
		if err != nil {
			return false, damaged(err)
		}
		defer parquet.Release(page)
		values := page.Dictionary()
		if values == nil {
			return true, nil
		}
		for i := range int32(values.Len()) {
			if matches(string(values.Index(i).ByteArray())) {
				return true, nil
			}
		}
		return false, nil
	}
}

// chunkOf returns a column of a group that was read from a checked file.
func chunkOf(group parquet.RowGroup, column string) *parquet.FileColumnChunk {
	leaf, _ := group.Schema().Lookup(column)
	return group.ColumnChunks()[leaf.ColumnIndex].(*parquet.FileColumnChunk)
}

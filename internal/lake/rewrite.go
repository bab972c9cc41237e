package lake

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"path"
	"slices"
	"strconv"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

const (
	// groupRows bounds a row group, and so the rows that a correction decodes.
	groupRows = 32_768
	// Each append adds a row group. Once maxSmallGroups small ones end a file, they are merged.
	smallGroupRows  = 2_048
	smallGroupBytes = 32 << 10
	maxSmallGroups  = 8
	// batchRows is the number of rows passed to or from the Parquet library at a time.
	batchRows = 256
	// pageBytes is allocated for every column of every file written.
	pageBytes = 32 << 10
)

// edit is a change to one file. Its zero value changes nothing, or makes an empty file.
type edit[T any] struct {
	// check may refuse the file as it is, given its number of rows.
	check func(rows int64) error
	// drop is asked at most once about a row, and suspects must pass every group of which it would drop one.
	suspects groupFilter
	drop     func(*T) bool
	// add yields rows that are already clean.
	add iter.Seq[T]
	// metadata is called last, with the new number of rows.
	metadata func(rows int64) (key, value string)
}

// rewrite stages the edited file and returns its number of rows. Row groups that lose nothing are copied without
// being decoded, so the cost follows the size of the edit and not of the file.
func (t table[T]) rewrite(tx *transaction, name string, e edit[T]) (int64, error) {
	w := t.newWriter()
	var before int64
	err := t.read(tx.store, name, func(file *parquet.File) error {
		before = file.NumRows()
		return w.carryOver(file, e)
	})
	if err == nil && e.check != nil {
		err = e.check(before)
	}
	if err != nil {
		return 0, err
	}
	data, err := w.finish(e)
	if err != nil {
		return 0, fmt.Errorf("writing %s: %w", tx.store.locate(name), err)
	}
	return w.rows(), tx.stage(name, data)
}

// ensureEmptyFile gives the table, in a folder of tables, its file without rows.
func (t table[T]) ensureEmptyFile(tx *transaction, root string) error {
	name := path.Join(root, t.name, emptyFile)
	if found, err := exists(tx.store, name); found || err != nil {
		return err
	}
	_, err := t.rewrite(tx, name, edit[T]{})
	return err
}

// writer encodes the rows that an edit adds or moves into a fresh file, to be spliced with the groups that it keeps.
type writer[T any] struct {
	table               table[T]
	file                *parquet.GenericWriter[T]
	fresh               bytes.Buffer
	splice              splice
	freshRows, keptRows int64
}

func (w *writer[T]) rows() int64 { return w.freshRows + w.keptRows }

// newWriter keeps to the page version and encodings that every Parquet reader knows.
func (t table[T]) newWriter() *writer[T] {
	w := &writer[T]{table: t}
	w.file = parquet.NewGenericWriter[T](&w.fresh,
		parquet.KeyValueMetadata(formatKey, strconv.Itoa(formatVersion)),
		parquet.Compression(&codec),
		parquet.DataPageVersion(1),
		parquet.DefaultEncodingFor(parquet.ByteArray, &parquet.Plain),
		parquet.DataPageStatistics(false),
		// The bounds of a column are whole values, and these would fill the footer.
		parquet.SkipPageBounds("fingerprints"), parquet.SkipPageBounds("arrivals"), parquet.SkipPageBounds("inputs"),
		parquet.PageBufferSize(pageBytes),
		parquet.WriteBufferSize(0),
		parquet.MaxRowsPerRowGroup(groupRows),
	)
	return w
}

// carryOver writes, in order, the rows of the old groups that the edit keeps.
func (w *writer[T]) carryOver(old *parquet.File, e edit[T]) error {
	if err := w.splice.readBody(old); err != nil {
		return err
	}
	if e.drop == nil {
		e.suspects, e.drop = noGroup, func(*T) bool { return false }
	}
	groups := old.RowGroups()
	mergeFrom := smallTail(old.Metadata().RowGroups)
	if w.table.lacksColumns(old.Schema()) {
		mergeFrom = 0
	}
	for i, group := range groups {
		if i == mergeFrom {
			e.suspects = everyGroup
		}
		rows, err := w.table.decode(group, e.suspects)
		if err != nil {
			return err
		}
		if kept := without(rows, e.drop); len(kept) < len(rows) || i >= mergeFrom {
			err = w.write(slices.Values(kept))
		} else {
			w.keptRows += group.NumRows()
			err = errors.Join(w.file.Flush(), w.splice.keep(old.Metadata().RowGroups[i], w.freshRows))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// without is [slices.DeleteFunc] for rows too large to pass by value.
func without[T any](rows []T, drop func(*T) bool) []T {
	kept := rows[:0]
	for i := range rows {
		if !drop(&rows[i]) {
			kept = append(kept, rows[i])
		}
	}
	return kept
}

// smallTail returns the index from which groups are due to be merged.
func smallTail(groups []format.RowGroup) int {
	start := len(groups)
	for start > 0 && groups[start-1].NumRows < smallGroupRows && groupBytes(&groups[start-1]) < smallGroupBytes {
		start--
	}
	if len(groups)-start < maxSmallGroups {
		return len(groups)
	}
	return start
}

// write ends a batch wherever the pattern of NULLs in fields that are not pointers changes. Given a mix, parquet-go
// v0.32 stores some of those NULLs as "" or 0.
func (w *writer[T]) write(rows iter.Seq[T]) error {
	batch := make([]T, 0, batchRows)
	var pattern uint64
	next := new(T)
	for *next = range rows {
		nulls := w.table.fields.nulls(next)
		if len(batch) == cap(batch) || nulls != pattern {
			if _, err := w.file.Write(batch); err != nil {
				return err
			}
			batch, pattern = batch[:0], nulls
		}
		batch = append(batch, *next)
		w.freshRows++
	}
	_, err := w.file.Write(batch)
	return err
}

func (w *writer[T]) finish(e edit[T]) ([]byte, error) {
	if e.add != nil {
		if err := w.write(e.add); err != nil {
			return nil, err
		}
	}
	if e.metadata != nil {
		w.file.SetKeyValueMetadata(e.metadata(w.rows()))
	}
	if err := w.file.Close(); err != nil {
		return nil, err
	}
	return w.splice.join(w.fresh.Bytes())
}

package lake

import (
	"fmt"
	"path"
	"slices"

	"github.com/parquet-go/parquet-go"
)

// survey is what the files to be packed hold.
type survey struct {
	files       []string
	rows, bytes int64
	dropped     int64
	// loose says that some file could be packed tighter, or lacks columns.
	loose bool
}

func (t table[T]) survey(s store, names []string, drop func(*T) bool) (found survey, err error) {
	for _, name := range names {
		err := t.read(s, name, func(file *parquet.File) error {
			found.files, found.rows, found.bytes = append(found.files, name), found.rows+file.NumRows(), found.bytes+file.Size()
			found.loose = found.loose || isLoose(file) || t.lacksColumns(file.Schema())
			if drop == nil {
				return nil
			}
			return t.scan(file, everyGroup, func(row *T) {
				if drop(row) {
					found.dropped++
				}
			})
		})
		if err != nil {
			return found, err
		}
	}
	return found, nil
}

// isLoose reports whether a file has a gap before a row group, or a short group that is not its last.
func isLoose(file *parquet.File) bool {
	groups, next := file.Metadata().RowGroups, int64(len(magic))
	for i := range groups {
		start, end := byteRange(&groups[i])
		if start != next || i < len(groups)-1 && groups[i].NumRows < groupRows {
			return true
		}
		next = end
	}
	return false
}

// pack encodes the rows of some files afresh into the last of them, unless that would change nothing. Any of the
// files may be missing. Of the edit it uses check, drop and metadata.
func (t table[T]) pack(c *compaction, tx *transaction, names []string, e edit[T]) error {
	into := names[len(names)-1]
	found, err := t.survey(tx.store, names, e.drop)
	if err == nil && e.check != nil {
		err = e.check(found.rows)
	}
	merged := slices.DeleteFunc(slices.Clone(found.files), func(name string) bool { return name == into })
	if err != nil || len(merged) == 0 && !found.loose && found.dropped == 0 {
		return err
	}
	w := t.newWriter()
	for _, name := range found.files {
		if err := t.read(tx.store, name, func(file *parquet.File) error { return w.copyRows(file, e.drop) }); err != nil {
			return err
		}
	}
	data, err := w.finish(e)
	if err != nil {
		return fmt.Errorf("writing %s: %w", tx.store.locate(into), err)
	}
	c.FilesRead, c.BytesRead, c.RowsDropped = c.FilesRead+len(found.files), c.BytesRead+found.bytes, c.RowsDropped+found.dropped
	c.FilesWritten, c.BytesWritten = c.FilesWritten+1, c.BytesWritten+int64(len(data))
	tx.journal.Removed = append(tx.journal.Removed, merged...)
	return tx.stage(into, data)
}

func (w *writer[T]) copyRows(file *parquet.File, drop func(*T) bool) error {
	for _, group := range file.RowGroups() {
		rows, err := w.table.decode(group, everyGroup)
		if err != nil {
			return err
		}
		if drop != nil {
			rows = without(rows, drop)
		}
		if err := w.write(slices.Values(rows)); err != nil {
			return err
		}
	}
	return nil
}

// packLooseFiles repacks the files that belong to no part: the empty ones, the rejects from reading, the marks and
// those of risk analyses.
func (c *compaction) packLooseFiles() error {
	for _, root := range []string{"", supersededFolder} {
		for _, t := range append([]detailTable{fits}, detailTables...) {
			if err := t.packFolder(c, root); err != nil {
				return err
			}
		}
		if err := c.packRisk(root); err != nil {
			return err
		}
	}
	return marks.packFiles(c, marks.name, 1, nil)
}

// packFolder repacks the files directly in the table's folder.
func (t table[T]) packFolder(c *compaction, root string) error {
	return t.packFiles(c, path.Join(root, t.name), 0, nil)
}

// packFiles repacks, each by itself, the files in a folder and in so many levels below it. Drop may be nil.
func (t table[T]) packFiles(c *compaction, folder string, depth int, drop func(*T) bool) error {
	entries, err := c.store.list(folder)
	for i := 0; err == nil && i < len(entries); i++ {
		switch name := path.Join(folder, entries[i].name); {
		case entries[i].isFolder && depth > 0:
			err = t.packFiles(c, name, depth-1, drop)
		case !entries[i].isFolder && path.Ext(name) == ".parquet":
			err = c.update(c.ctx, func(tx *transaction) error { return t.pack(c, tx, []string{name}, edit[T]{drop: drop}) })
		}
	}
	return err
}

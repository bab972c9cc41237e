package lake

import (
	"context"
	"errors"
	"path"
	"slices"

	"github.com/recal/recal/schemas"
)

const (
	// mergedParts is how many full parts a merged one may equal. Writers keep parts small to replace them quickly,
	// which matters little once a part is only read.
	mergedParts = 4
	// mergeFile changes whenever rows move between files.
	mergeFile = ".recal/last-merge"
)

var errMerged = errors.New("recal compact merged files while they were being read; try again")

// checkUnmerged fails unless mergeFile is as it was before.
func checkUnmerged(s store, before []byte) error {
	last, err := readAll(s, mergeFile)
	if err == nil && !slices.Equal(last, before) {
		return errMerged
	}
	return err
}

// Compaction is what [Lake.Compact] did.
type Compaction struct {
	FilesRead    int   `json:"files_read"`
	FilesWritten int   `json:"files_written"`
	BytesRead    int64 `json:"bytes_read"`
	BytesWritten int64 `json:"bytes_written"`
	RowsDropped  int64 `json:"rows_dropped"`
}

// compaction is a [Lake.Compact] in progress.
type compaction struct {
	*Lake
	Compaction
	ctx context.Context
	// keepFrom is the first date whose superseded rows are kept.
	keepFrom *schemas.Date
}

// Compact merges neighbouring parts, and repacks files that have unused bytes, small row groups or too few columns.
// If keepFrom is set, it drops the superseded rows of earlier dates. Each merge is a transaction of its own, so other
// writers go on in between, and an interrupt loses nothing.
func (l *Lake) Compact(ctx context.Context, keepFrom *schemas.Date) (Compaction, error) {
	c := &compaction{Lake: l, ctx: ctx, keepFrom: keepFrom}
	tables := []compactable{recipes}
	for _, a := range archives {
		tables = append(tables, a)
	}
	for _, t := range append(tables, resultSet{}) {
		folders, err := t.folders(l.store)
		if err != nil {
			return c.Compaction, err
		}
		for _, folder := range folders {
			if err := c.compactFolder(t, folder); err != nil {
				return c.Compaction, err
			}
		}
	}
	err := c.packLooseFiles()
	return c.Compaction, err
}

// compactable is a table, or a set of tables, that is split into parts.
type compactable interface {
	folders(s store) ([]string, error)
	shelve(tx *transaction, folder string) (*shelf, error)
	merge(c *compaction, m *merge) error
}

// merge makes one part of some neighbours, under the name of the last. Names that fall out of use are never reused.
type merge struct {
	tx    *transaction
	parts []*part
	// root is the folder of the tables.
	root string
	// For results, counts is nil under superseded, and expired holds the runs to drop there.
	counts  rowCounts
	expired runSet
}

func (m *merge) files(table string) (names []string) {
	for _, p := range m.parts {
		names = append(names, path.Join(m.root, table, p.name))
	}
	return names
}

func (c *compaction) compactFolder(t compactable, folder string) error {
	for done, more := 0, true; more; {
		err := c.update(c.ctx, func(tx *transaction) error {
			shelf, err := t.shelve(tx, folder)
			if err != nil {
				return err
			}
			rest := slices.DeleteFunc(slices.Clone(shelf.parts), func(p *part) bool { return p.number <= done })
			parts := c.neighbours(rest)
			if more = len(parts) < len(rest); len(parts) == 0 {
				return nil
			}
			done = parts[len(parts)-1].number
			if err := t.merge(c, &merge{tx: tx, parts: parts}); err != nil || len(parts) == 1 {
				return err
			}
			clear(tx.cache.parts)
			return tx.stage(mergeFile, []byte(tx.journal.ID))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// neighbours returns as many of the leading parts as fit in one.
func (c *compaction) neighbours(parts []*part) []*part {
	var rows, size int64
	for i, p := range parts {
		rows, size = rows+p.footer.rows, size+p.size
		if i > 0 && (rows > mergedParts*c.partRows || size > mergedParts*partBytes) {
			return parts[:i]
		}
	}
	return parts
}

func (t marketTable[T, P]) folders(s store) ([]string, error) { return subfolders(s, t.name) }

func (t marketTable[T, P]) shelve(tx *transaction, folder string) (*shelf, error) {
	return t.openShelf(tx, folder, readMarketFooter)
}

func (t marketTable[T, P]) merge(c *compaction, m *merge) error {
	if err := t.pack(c, m.tx, m.files(t.name), edit[T]{}); err != nil {
		return err
	}
	var old edit[T]
	if m.root = supersededFolder; c.keepFrom != nil {
		old.drop = func(row *T) bool { return P(row).Stamped().Date < *c.keepFrom }
	}
	return t.pack(c, m.tx, m.files(t.name), old)
}

// resultSet is the result tables, whose parts are merged in step.
type resultSet struct{}

func (resultSet) folders(s store) (folders []string, err error) {
	calibrations, err := subfolders(s, fits.name)
	if err != nil {
		return nil, err
	}
	for _, calibration := range calibrations {
		years, err := subfolders(s, path.Join(fits.name, calibration))
		if err != nil {
			return nil, err
		}
		for _, y := range years {
			folders = append(folders, path.Join(calibration, y))
		}
	}
	return folders, nil
}

func (resultSet) shelve(tx *transaction, folder string) (*shelf, error) {
	return fits.openShelf(tx, folder, readFitsFooter)
}

func (resultSet) merge(c *compaction, m *merge) error {
	m.counts = rowCounts{}
	for _, p := range m.parts {
		for table, rows := range p.footer.counts {
			m.counts[table] += rows
		}
	}
	old := &merge{tx: m.tx, parts: m.parts, root: supersededFolder, expired: runSet{}}
	if c.keepFrom != nil {
		err := fits.scanParts(c.ctx, c.store, old.root, old.parts, everyGroup, func(fit *schemas.Fit) {
			if fit.Date < *c.keepFrom {
				old.expired[digestOf(fit.RunID)] = true
			}
		})
		if err != nil {
			return err
		}
	}
	for _, side := range []*merge{m, old} {
		for _, t := range append([]detailTable{fits}, detailTables...) {
			if err := t.packRuns(c, side); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t resultTable[T]) packRuns(c *compaction, m *merge) error {
	var e edit[T]
	if len(m.expired) > 0 {
		e.drop = func(row *T) bool { return m.expired.has(t.runID(row)) }
	}
	if m.counts != nil {
		e.check = func(rows int64) error { return m.counts.check(c.store, t.name, m.parts[len(m.parts)-1].name, rows) }
		if t.name == fits.name {
			e.metadata = func(int64) (string, string) { return countsKey, m.counts.String() }
		}
	}
	return t.pack(c, m.tx, m.files(t.name), e)
}

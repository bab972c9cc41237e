package lake

import (
	"context"
	"fmt"
	"path"
	"reflect"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/schemas"
)

var marks = newTable[schemas.Mark]("marks")

// WriteMarks durably appends all of the marks or none. One that the table holds already is not added again, so a
// write can be retried.
func (l *Lake) WriteMarks(ctx context.Context, added []schemas.Mark) error {
	// A file for each month keeps an append cheap where every name gets an official mark every day.
	files := map[string][]schemas.Mark{}
	for _, mark := range added {
		if err := marks.fields.clean(&mark); err != nil {
			return fmt.Errorf("the %s mark of %s: %w", mark.Action, mark.Entity, err)
		}
		name := path.Join(marks.name, year.folder(mark.Time.Year()), partName(int(mark.Time.Month())))
		files[name] = append(files[name], mark)
	}
	return l.update(ctx, func(tx *transaction) error {
		for name, rows := range files {
			if err := tx.appendMarks(name, rows); err != nil {
				return err
			}
		}
		return nil
	})
}

func (tx *transaction) appendMarks(name string, rows []schemas.Mark) error {
	var fresh []schemas.Mark
	seen := map[string][]schemas.Mark{}
	isNew := func(mark *schemas.Mark) bool {
		if slices.ContainsFunc(seen[mark.RunID], func(m schemas.Mark) bool { return reflect.DeepEqual(&m, mark) }) {
			return false
		}
		seen[mark.RunID] = append(seen[mark.RunID], *mark)
		return true
	}
	err := marks.read(tx.store, name, func(file *parquet.File) error {
		return marks.scan(file, everyGroup, func(mark *schemas.Mark) { isNew(mark) })
	})
	for i := range rows {
		if isNew(&rows[i]) {
			fresh = append(fresh, rows[i])
		}
	}
	if err != nil || len(fresh) == 0 {
		return err
	}
	_, err = marks.rewrite(tx, name, edit[schemas.Mark]{add: slices.Values(fresh)})
	return err
}

// Marks returns every mark by time, and those of one time in the order they were written.
func (l *Lake) Marks(ctx context.Context) ([]schemas.Mark, error) {
	var all []schemas.Mark
	err := l.view(ctx, func() error {
		parts, err := year.listParts(l.store, marks.name, "", firstYear, lastYear)
		if err != nil {
			return err
		}
		all = nil
		return marks.scanParts(ctx, l.store, "", parts, everyGroup, func(mark *schemas.Mark) { all = append(all, *mark) })
	})
	slices.SortStableFunc(all, func(a, b schemas.Mark) int { return a.Time.Compare(b.Time) })
	return all, err
}

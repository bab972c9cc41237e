package lake

import (
	"context"
	"maps"
	"path"
	"reflect"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/schemas"
)

// rejectsBySource holds rows of the rejects table that no fit made.
type rejectsBySource map[string][]rejectRow

// WriteRejects durably records what reading each source dropped, in place of what was recorded for it before.
// Every row is stored with the source that it is listed under, whatever its own Source says.
func (l *Lake) WriteRejects(ctx context.Context, dropped map[string][]schemas.Reject) error {
	files := map[string]rejectsBySource{}
	for source, list := range dropped {
		source = validText(source)
		rows := make([]rejectRow, len(list))
		for i := range rows {
			rows[i].Reject = list[i]
			rows[i].Source = source
			if err := rejects.fields.clean(&rows[i]); err != nil {
				return err
			}
		}
		name := path.Join(rejects.name, sourceRejectsFile(source))
		if files[name] == nil {
			files[name] = rejectsBySource{}
		}
		files[name][source] = rows
	}
	return l.update(ctx, func(tx *transaction) error {
		for _, name := range slices.Sorted(maps.Keys(files)) {
			if err := files[name].stage(tx, name); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r rejectsBySource) stage(tx *transaction, name string) error {
	listed := func(source string) bool { return r[source] != nil }
	change := edit[rejectRow]{suspects: mentioning("source", listed), drop: func(row *rejectRow) bool { return listed(row.Source) }}
	stored := rejectsBySource{}
	err := rejects.read(tx.store, name, func(file *parquet.File) error {
		return rejects.scan(file, change.suspects, func(row *rejectRow) {
			if listed(row.Source) {
				stored[row.Source] = append(stored[row.Source], *row)
			}
		})
	})
	if err != nil || reflect.DeepEqual(stored.rows(), r.rows()) {
		return err
	}
	change.add = slices.Values(r.rows())
	_, err = rejects.rewrite(tx, name, change)
	return err
}

func (r rejectsBySource) rows() (rows []rejectRow) {
	for _, source := range slices.Sorted(maps.Keys(r)) {
		rows = append(rows, r[source]...)
	}
	return rows
}

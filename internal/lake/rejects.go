package lake

import (
	"context"
	"path"
	"reflect"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/schemas"
)

// WriteRejects durably records what reading a source dropped, in place of what was recorded for it before.
// Every row is stored with the given source, whatever its own Source says.
func (l *Lake) WriteRejects(ctx context.Context, source string, dropped []schemas.Reject) error {
	source = validText(source)
	rows := make([]rejectRow, len(dropped))
	for i := range rows {
		rows[i].Reject = dropped[i]
		rows[i].Source = source
		if err := rejects.fields.clean(&rows[i]); err != nil {
			return err
		}
	}
	name := path.Join(rejects.name, sourceRejectsFile(source))
	change := edit[rejectRow]{
		suspects: mentioning("source", func(s string) bool { return s == source }),
		drop:     func(row *rejectRow) bool { return row.Source == source },
		add:      slices.Values(rows),
	}
	return l.update(ctx, func(tx *transaction) error {
		stored := []rejectRow{}
		err := rejects.read(tx.store, name, func(file *parquet.File) error {
			return rejects.scan(file, change.suspects, func(row *rejectRow) {
				if row.Source == source {
					stored = append(stored, *row)
				}
			})
		})
		if err != nil || reflect.DeepEqual(stored, rows) {
			return err
		}
		_, err = rejects.rewrite(tx, name, change)
		return err
	})
}

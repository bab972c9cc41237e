package lake

import (
	"maps"
	"path"
	"reflect"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/internal/records"
)

// revision is what one call says of one thing, such as a firm's close on a day.
type revision[T any] struct {
	row *T
	// retired are the other values that the thing has had, in the call or in the table.
	retired []T
	// home is the part that holds or will hold the row.
	home *part
	// repeat says that the table has the row already, and corrects that it has other values for it.
	repeat, corrects bool
}

// delivery is the revisions for one folder, in the table's order.
type delivery[T any, P records.Record[T]] struct {
	marketTable[T, P]
	revisions []revision[T]
	extent    extent
	entities  map[string]extent
}

// write takes over rows that are clean and sorted.
func (t marketTable[T, P]) write(tx *transaction, rows []T) error {
	deliveries := t.deliveries(rows)
	for _, start := range slices.Sorted(maps.Keys(deliveries)) {
		if err := deliveries[start].stage(tx, t.period.folder(start)); err != nil {
			return err
		}
	}
	return nil
}

// deliveries splits sorted rows by the first year of their period.
func (t marketTable[T, P]) deliveries(rows []T) map[int]*delivery[T, P] {
	all := map[int]*delivery[T, P]{}
	for i := range rows {
		start := t.period.start(yearOf(P(&rows[i]).Stamped().Date))
		if all[start] == nil {
			all[start] = &delivery[T, P]{marketTable: t, entities: map[string]extent{}}
		}
		all[start].add(&rows[i])
	}
	return all
}

func (d *delivery[T, P]) add(row *T) {
	if n := len(d.revisions); n > 0 && d.Compare(d.revisions[n-1].row, row) == 0 {
		if last := &d.revisions[n-1]; !d.same(last.row, row) {
			earlier := last.row
			last.row = row
			d.retire(last, earlier)
		}
		return
	}
	d.revisions = append(d.revisions, revision[T]{row: row})
	stamp := P(row).Stamped()
	e := stampExtent(stamp)
	d.extent, d.entities[stamp.Entity] = d.extent.union(e), d.entities[stamp.Entity].union(e)
}

// same reports whether two records differ at most in where and when they were read.
func (marketTable[T, P]) same(a, b *T) bool {
	x, y := P(a).Stamped(), P(b).Stamped()
	own := *x
	x.Source, x.Line, x.Received = y.Source, y.Line, y.Received
	equal := reflect.DeepEqual(a, b)
	*x = own
	return equal
}

// retire adds a row to those that a revision supersedes, which are distinct from each other and from its own.
func (d *delivery[T, P]) retire(r *revision[T], row *T) {
	r.retired = slices.DeleteFunc(r.retired, func(old T) bool { return d.same(&old, row) || d.same(&old, r.row) })
	r.retired = append(r.retired, *row)
}

// revisionOf returns the revision that speaks of the same thing as a stored row, or nil.
func (d *delivery[T, P]) revisionOf(row *T) *revision[T] {
	i, found := slices.BinarySearchFunc(d.revisions, row, func(r revision[T], row *T) int { return d.Compare(r.row, row) })
	if !found {
		return nil
	}
	return &d.revisions[i]
}

// suspects passes the groups that have one of the delivery's entities, around its time.
func (d *delivery[T, P]) suspects(group parquet.RowGroup) (bool, error) {
	e := groupExtent("time", group)
	if !e.overlaps(d.extent) {
		return false, nil
	}
	return mentioning("entity", func(entity string) bool { return e.overlaps(d.entities[entity]) })(group)
}

func (d *delivery[T, P]) stage(tx *transaction, folder string) error {
	shelf, err := d.openShelf(tx, folder, readMarketFooter)
	if err != nil {
		return err
	}
	parts := slices.DeleteFunc(slices.Clone(shelf.parts), func(p *part) bool { return !p.footer.extent.overlaps(d.extent) })
	for i, p := range parts {
		if err := d.scanParts(tx.ctx, tx.store, "", parts[i:i+1], d.suspects, func(row *T) { d.meet(p, row) }); err != nil {
			return err
		}
	}
	if err := d.findUnrecorded(tx, parts); err != nil {
		return err
	}
	changes := map[*part][]*revision[T]{}
	for i := range d.revisions {
		r := &d.revisions[i]
		if r.home == nil {
			r.home = shelf.place(1)
		}
		if !r.repeat {
			changes[r.home] = append(changes[r.home], r)
		}
	}
	for _, p := range shelf.parts {
		if len(changes[p]) > 0 {
			if err := d.stagePart(tx, path.Join(d.name, p.name), changes[p]); err != nil {
				return err
			}
		}
	}
	return nil
}

// meet notes a row that is stored in a part.
func (d *delivery[T, P]) meet(p *part, stored *T) {
	r := d.revisionOf(stored)
	if r == nil {
		return
	}
	r.home, r.repeat = p, d.same(stored, r.row)
	if !r.repeat {
		r.corrects = true
		d.retire(r, stored)
	} else if len(r.retired) > 0 {
		*r.row = *stored
	}
}

// findUnrecorded treats as corrections the repeats that followed, in the call, a value that superseded lacks.
func (d *delivery[T, P]) findUnrecorded(tx *transaction, parts []*part) error {
	hidesValues := func(r revision[T]) bool { return r.repeat && len(r.retired) > 0 }
	if !slices.ContainsFunc(d.revisions, hidesValues) {
		return nil
	}
	err := d.scanParts(tx.ctx, tx.store, supersededFolder, parts, d.suspects, func(old *T) {
		if r := d.revisionOf(old); r != nil && r.repeat {
			r.retired = slices.DeleteFunc(r.retired, func(row T) bool { return d.same(old, &row) })
		}
	})
	for i := range d.revisions {
		if r := &d.revisions[i]; hidesValues(*r) {
			r.repeat, r.corrects = false, true
		}
	}
	return err
}

func (d *delivery[T, P]) stagePart(tx *transaction, name string, changes []*revision[T]) error {
	e := edit[T]{suspects: d.suspects, add: func(yield func(T) bool) {
		for _, r := range changes {
			if !yield(*r.row) {
				return
			}
		}
	}}
	var retired []T
	for _, r := range changes {
		retired = append(retired, r.retired...)
		if r.corrects {
			e.drop = d.isCorrected
		}
	}
	if _, err := d.rewrite(tx, name, e); err != nil || len(retired) == 0 {
		return err
	}
	_, err := d.rewrite(tx, path.Join(supersededFolder, name),
		edit[T]{suspects: d.suspects, drop: d.isRestated, add: slices.Values(retired)})
	return err
}

func (d *delivery[T, P]) isCorrected(stored *T) bool {
	r := d.revisionOf(stored)
	return r != nil && r.corrects
}

// isRestated reports whether a superseded row is about to become current, or to be superseded again. Dropping those
// keeps two sources that disagree from adding rows each time they are read.
func (d *delivery[T, P]) isRestated(old *T) bool {
	r := d.revisionOf(old)
	return r != nil && !r.repeat &&
		(d.same(old, r.row) || slices.ContainsFunc(r.retired, func(row T) bool { return d.same(old, &row) }))
}

// Package records lets code that treats every kind of market record alike be written once.
package records

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/recal/recal/schemas"
)

// Record is a pointer to a market record of type T.
type Record[T any] interface {
	*T
	Stamped() *schemas.Stamp
}

// Table is one kind of record.
type Table[T any, P Record[T]] struct {
	kind schemas.Kind
	// In returns the kind's slice within a set of records.
	In func(*schemas.Records) *[]T
	// Instrument orders the records of one entity and time.
	Instrument func(a, b *T) int
}

// AnyTable is a [Table] whose record type is not needed.
type AnyTable interface {
	Kind() schemas.Kind
	// Stamps yields the index and stamp of each of the kind's records.
	Stamps(set *schemas.Records) iter.Seq2[int, *schemas.Stamp]
	// Len counts the kind's records.
	Len(set *schemas.Records) int
	// Copy appends the kind's records from index i up to j.
	Copy(to, from *schemas.Records, i, j int)
	// Grow makes room for n more of the kind's records.
	Grow(set *schemas.Records, n int)
	// Sort is stable, by [Table.Compare].
	Sort(set *schemas.Records)
	// Fold merges deliveries of one entity's records, and leaves out those that fits can do without.
	Fold(deliveries []schemas.Records) schemas.Records
}

// Kind names the table.
func (t Table[T, P]) Kind() schemas.Kind { return t.kind }

// Compare orders records by entity, date, time and instrument. Records that compare equal speak of the same thing,
// so the one read later corrects the other. A record with no time comes last in its day.
func (t Table[T, P]) Compare(a, b *T) int {
	x, y := P(a).Stamped(), P(b).Stamped()
	if x.Entity != y.Entity {
		return strings.Compare(x.Entity, y.Entity)
	}
	if c := CompareStamps(x, y); c != 0 {
		return c
	}
	return t.Instrument(a, b)
}

// CompareStamps orders stamps by date and time.
func CompareStamps(a, b *schemas.Stamp) int {
	switch {
	case a.Date != b.Date:
		return cmp.Compare(a.Date, b.Date)
	case a.Time == b.Time:
		return 0
	case a.Time != nil && b.Time != nil:
		return a.Time.Compare(*b.Time)
	case a.Time != nil:
		return -1
	}
	return 1
}

// Stamps implements [AnyTable].
func (t Table[T, P]) Stamps(set *schemas.Records) iter.Seq2[int, *schemas.Stamp] {
	return func(yield func(int, *schemas.Stamp) bool) {
		rows := *t.In(set)
		for i := range rows {
			if !yield(i, P(&rows[i]).Stamped()) {
				return
			}
		}
	}
}

// Len implements [AnyTable].
func (t Table[T, P]) Len(set *schemas.Records) int { return len(*t.In(set)) }

// Copy implements [AnyTable].
func (t Table[T, P]) Copy(to, from *schemas.Records, i, j int) {
	rows := t.In(to)
	if len(*rows)+j-i > cap(*rows) { // Records are large, and append would move them again at every quarter more.
		*rows = slices.Grow(*rows, max(j-i, len(*rows)))
	}
	*rows = append(*rows, (*t.In(from))[i:j]...)
}

// Grow implements [AnyTable].
func (t Table[T, P]) Grow(set *schemas.Records, n int) { *t.In(set) = slices.Grow(*t.In(set), n) }

// Sort implements [AnyTable]. Records are large, so it sorts their indexes and moves each record once.
func (t Table[T, P]) Sort(set *schemas.Records) {
	rows := *t.In(set)
	order := make([]int, len(rows))
	for i := range order {
		order[i] = i
	}
	compare := func(i, j int) int { return cmp.Or(t.Compare(&rows[i], &rows[j]), i-j) }
	if slices.IsSortedFunc(order, compare) {
		return
	}
	slices.SortFunc(order, compare)
	sorted := make([]T, len(rows))
	for to, from := range order {
		sorted[to] = rows[from]
	}
	*t.In(set) = sorted
}

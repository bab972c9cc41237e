package lake

import (
	"context"
	"fmt"
	"path"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// marketTable archives one kind of market record.
type marketTable[T any, P records.Record[T]] struct {
	table[T]
	records.Table[T, P]
	period period
}

// archive is a [marketTable] whose record type is not needed.
type archive interface {
	records.AnyTable
	compactable
	admit(to, from *schemas.Records) []schemas.Reject
	writeKind(tx *transaction, set *schemas.Records) error
	find(ctx context.Context, s store, where selection) (schemas.Records, error)
	describe(subject string, set *schemas.Records, start int) recipe
	assemble(ctx context.Context, s store, orders []order) error
	stockSeries(ctx context.Context, l *Lake, use func(*schemas.Records) error) error
	stockChains(ctx context.Context, l *Lake, use func(*schemas.Records) error) error
}

func newArchive[T any, P records.Record[T]](kind records.Table[T, P], p period) archive {
	return marketTable[T, P]{newTable[T](path.Join("market", string(kind.Kind()))), kind, p}
}

var archives = []archive{
	newArchive(records.Options, year),
	newArchive(records.VolSurface, year),
	newArchive(records.Equity, decade),
	newArchive(records.BalanceSheets, decade),
	newArchive(records.CDS, decade),
	newArchive(records.Rates, decade),
	newArchive(records.Events, decade),
	newArchive(records.Transitions, decade),
	newArchive(records.DefaultRates, decade),
}

// reasonUnstorable is that of a record that no table can hold.
const reasonUnstorable schemas.Reason = "unstorable"

// WriteMarket archives all of the records or none, durably, and leaves the set as it is. A record that speaks of the
// same thing as an earlier one, stored or in the set, supersedes it unless only Source, Line and Received differ.
func (l *Lake) WriteMarket(ctx context.Context, set *schemas.Records) error {
	own := new(schemas.Records)
	for _, a := range archives {
		if dropped := a.admit(own, set); len(dropped) > 0 {
			return fmt.Errorf("%s, line %d: %s", dropped[0].Source, *dropped[0].Line, dropped[0].Detail)
		}
		a.Sort(own)
	}
	return l.update(ctx, func(tx *transaction) error { return tx.writeMarket(own) })
}

// writeMarket takes over records that are clean and sorted.
func (tx *transaction) writeMarket(set *schemas.Records) error {
	for _, a := range archives {
		if err := a.writeKind(tx, set); err != nil {
			return err
		}
	}
	return nil
}

func (t marketTable[T, P]) writeKind(tx *transaction, set *schemas.Records) error {
	return t.write(tx, *t.In(set))
}

// admit appends a clean copy of the kind's records, and returns those that cannot be cleaned.
func (t marketTable[T, P]) admit(to, from *schemas.Records) (dropped []schemas.Reject) {
	start := t.Len(to)
	t.Copy(to, from, 0, t.Len(from))
	kept := without((*t.In(to))[start:], func(row *T) bool {
		err := t.fields.clean(row)
		if err != nil {
			dropped = append(dropped, P(row).Stamped().Reject(reasonUnstorable, err.Error()))
		}
		return err != nil
	})
	*t.In(to) = (*t.In(to))[:start+len(kept)]
	return dropped
}

// Market returns the current records of one kind from one date to another, inclusive, in the order of
// [records.Table.Compare]. An empty entity selects every entity, and is the one to give for rates.
func (l *Lake) Market(ctx context.Context, kind schemas.Kind, entity string, from, until schemas.Date) (schemas.Records, error) {
	where := selection{from: from, until: until}
	if entity != "" {
		where.entities = allowed{entity: true}
	}
	return l.market(ctx, kind, where)
}

func (l *Lake) market(ctx context.Context, kind schemas.Kind, where selection) (set schemas.Records, err error) {
	a, err := archiveOf(kind)
	if err != nil {
		return set, err
	}
	// One view over all parts, since a chain may straddle two.
	err = l.view(ctx, func() (err error) {
		set, err = a.find(ctx, l.store, where)
		return err
	})
	a.Sort(&set)
	return set, err
}

func archiveOf(kind schemas.Kind) (archive, error) {
	for _, a := range archives {
		if a.Kind() == kind {
			return a, nil
		}
	}
	return nil, fmt.Errorf("%q is not a kind of market data", kind)
}

// selection is some entities from one date to another.
type selection struct {
	entities    allowed
	from, until schemas.Date
	// only, if it is set, narrows the selection further.
	only func(*schemas.Stamp) bool
}

func (s *selection) has(stamp *schemas.Stamp) bool {
	return s.entities.has(stamp.Entity) && s.from <= stamp.Date && stamp.Date <= s.until && (s.only == nil || s.only(stamp))
}

func (t marketTable[T, P]) find(ctx context.Context, s store, where selection) (set schemas.Records, err error) {
	rows := t.In(&set)
	if err := t.scanSelection(ctx, s, "", where, func(row *T) { *rows = append(*rows, *row) }); err != nil {
		return schemas.Records{}, err
	}
	return set, nil
}

func (t marketTable[T, P]) scanSelection(ctx context.Context, s store, root string, where selection, visit func(*T)) error {
	filter := func(group parquet.RowGroup) (bool, error) {
		if !groupExtent("time", group).dates.overlaps(span{int64(where.from), int64(where.until), true}) {
			return false, nil
		}
		return mentioning("entity", where.entities.has)(group)
	}
	return t.scanYears(ctx, s, root, yearOf(where.from), yearOf(where.until), filter, func(row *T) {
		if where.has(P(row).Stamped()) {
			visit(row)
		}
	})
}

func (t marketTable[T, P]) scanYears(ctx context.Context, s store, root string, first, last int, filter groupFilter, visit func(*T)) error {
	parts, err := t.period.listParts(s, path.Join(root, t.name), "", first, last)
	if err != nil {
		return err
	}
	return t.scanParts(ctx, s, root, parts, filter, visit)
}

func yearOf(date schemas.Date) int {
	y, _, _ := date.Civil()
	return y
}

func readMarketFooter(file *parquet.File) (footer, error) {
	return footer{extent: groupExtent("time", file.RowGroups()...), rows: file.NumRows()}, nil
}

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
	Kind() schemas.Kind
	write(tx *transaction, set *schemas.Records) error
	find(ctx context.Context, l *Lake, entity string, from, until schemas.Date) (schemas.Records, error)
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

// WriteMarket archives all of the records or none, durably, and leaves the set as it is. A record that speaks of the
// same thing as an earlier one, stored or in the set, supersedes it unless only Source and Line differ.
func (l *Lake) WriteMarket(ctx context.Context, set *schemas.Records) error {
	return l.update(ctx, func(tx *transaction) error {
		for _, a := range archives {
			if err := a.write(tx, set); err != nil {
				return err
			}
		}
		return nil
	})
}

// Market returns the current records of one kind from one date to another, inclusive, in the order of
// [records.Table.Compare]. An empty entity selects every entity, and is the one to give for rates.
func (l *Lake) Market(ctx context.Context, kind schemas.Kind, entity string, from, until schemas.Date) (schemas.Records, error) {
	for _, a := range archives {
		if a.Kind() == kind {
			return a.find(ctx, l, entity, from, until)
		}
	}
	return schemas.Records{}, fmt.Errorf("%q is not a kind of market data", kind)
}

func (t marketTable[T, P]) find(ctx context.Context, l *Lake, entity string, from, until schemas.Date) (schemas.Records, error) {
	ofEntity := func(name string) bool { return entity == "" || name == entity }
	filter := func(group parquet.RowGroup) (bool, error) {
		if !groupExtent("time", group).dates.overlaps(span{int64(from), int64(until), true}) {
			return false, nil
		}
		return mentioning("entity", ofEntity)(group)
	}
	var set schemas.Records
	keep := func(row *T) {
		if stamp := P(row).Stamped(); ofEntity(stamp.Entity) && from <= stamp.Date && stamp.Date <= until {
			*t.In(&set) = append(*t.In(&set), *row)
		}
	}
	// One view over all parts, since a chain may straddle two.
	err := l.view(ctx, func() error {
		parts, err := t.period.listParts(l.store, t.name, "", yearOf(from), yearOf(until))
		if err != nil {
			return err
		}
		for _, p := range parts {
			if err := t.scanPart(ctx, l.store, p, filter, keep); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return schemas.Records{}, err
	}
	t.Sort(&set)
	return set, nil
}

func yearOf(date schemas.Date) int {
	y, _, _ := date.Civil()
	return y
}

func readMarketFooter(file *parquet.File) (footer, error) {
	return footer{extent: groupExtent("time", file.RowGroups()...), rows: file.NumRows()}, nil
}

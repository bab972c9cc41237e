// Package plan works out which fits the ingested data supports, and which batches each of them needs.
package plan

import (
	"cmp"
	"maps"
	"slices"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// Index is what has been ingested.
type Index struct {
	// batches are by entity, and rates have none. They are in order of their source's path, so that which of two
	// overlapping files wins does not depend on which was read first.
	batches map[string][]*schemas.BatchRef
}

// NewIndex indexes the batches of sources.
func NewIndex(manifests []*schemas.Manifest) *Index {
	ix := &Index{batches: map[string][]*schemas.BatchRef{}}
	byPath := func(a, b *schemas.Manifest) int { return cmp.Compare(a.Source.Path, b.Source.Path) }
	for _, manifest := range slices.SortedStableFunc(slices.Values(manifests), byPath) {
		for i := range manifest.Batches {
			batch := &manifest.Batches[i]
			ix.batches[batch.Entity] = append(ix.batches[batch.Entity], batch)
		}
	}
	return ix
}

// Entities lists, in order, the entities that have data.
func (ix *Index) Entities() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(ix.batches)), func(entity string) bool { return entity == "" })
}

// Has reports whether an entity has data of a kind. A vol surface counts as options.
func (ix *Index) Has(entity string, kind schemas.Kind) bool { return len(ix.of(entity, kind)) > 0 }

// Any reports whether some entity has data of a kind.
func (ix *Index) Any(kind schemas.Kind) bool {
	return slices.ContainsFunc(ix.Entities(), func(entity string) bool { return ix.Has(entity, kind) })
}

func (ix *Index) of(entity string, kind schemas.Kind) history {
	var h history
	for _, batch := range ix.batches[entity] {
		if batch.Kind == kind || kind == schemas.KindOptions && batch.Kind == schemas.KindVolSurface {
			h = append(h, batch)
		}
	}
	return h
}

// history is the batches of one kind of data.
type history []*schemas.BatchRef

// curves splits a history by curve, in order of their names.
func (h history) curves() []history {
	byName := map[string]history{}
	for _, batch := range h {
		byName[batch.Curve] = append(byName[batch.Curve], batch)
	}
	var curves []history
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		curves = append(curves, byName[name])
	}
	return curves
}

// dates returns the distinct dates, ascending.
func (h history) dates() []schemas.Date {
	var dates []schemas.Date
	for _, batch := range h {
		dates = append(dates, batch.Dates...)
	}
	slices.Sort(dates)
	return slices.Compact(dates)
}

// newest returns the batch with the last record. A record with no time is last in its day.
func (h history) newest() *schemas.BatchRef {
	stamp := func(b *schemas.BatchRef) *schemas.Stamp {
		return &schemas.Stamp{Date: b.Dates[len(b.Dates)-1], Time: b.LastTime}
	}
	return slices.MaxFunc(h, func(a, b *schemas.BatchRef) int {
		return cmp.Or(cmp.Compare(stamp(a).Date, stamp(b).Date), records.CompareTimes(stamp(a), stamp(b)))
	})
}

// between returns the subjects of the batches that have a record in a range of dates.
func (h history) between(from, until schemas.Date) []string {
	var subjects []string
	for _, batch := range h {
		if i, _ := slices.BinarySearch(batch.Dates, from); i < len(batch.Dates) && batch.Dates[i] <= until {
			subjects = append(subjects, batch.Subject)
		}
	}
	return subjects
}

// back returns the date that lies n dates before date, or the first if there are fewer.
func back(dates []schemas.Date, date schemas.Date, n int) schemas.Date {
	if len(dates) == 0 {
		return date
	}
	i, _ := slices.BinarySearch(dates, date)
	return dates[max(i-n, 0)]
}

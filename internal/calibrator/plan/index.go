// Package plan works out which fits the ingested data supports, and which batches each of them needs.
package plan

import (
	"iter"
	"maps"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// Index is what has been ingested.
type Index struct {
	// batches are by entity, and rates have none.
	batches map[string][]*schemas.BatchRef
	// rates are by curve. Every fit draws on them.
	rates []dated
}

// NewIndex indexes batches. Where two disagree about a record, the later in the list is right.
func NewIndex(batches []schemas.BatchRef) *Index {
	ix := &Index{batches: map[string][]*schemas.BatchRef{}}
	for i := range batches {
		ix.batches[batches[i].Entity] = append(ix.batches[batches[i].Entity], &batches[i])
	}
	for _, curve := range ix.of("", schemas.KindRates).curves() {
		ix.rates = append(ix.rates, dated{curve, curve.dates()})
	}
	return ix
}

// Entities lists, in order, the entities that have all of some kinds of data. The entities of rates are their curves.
func (ix *Index) Entities(kinds target.Kinds) []string {
	if kinds == target.Rates {
		var names []string
		for _, curve := range ix.rates {
			names = append(names, curve.history[0].Curve)
		}
		return names
	}
	return slices.Sorted(ix.having(kinds))
}

func (ix *Index) having(kinds target.Kinds) iter.Seq[string] {
	wanted := kinds.List()
	return func(yield func(string) bool) {
		for entity, batches := range ix.batches {
			lacks := func(kind schemas.Kind) bool {
				return !slices.ContainsFunc(batches, func(batch *schemas.BatchRef) bool { return isOf(batch, kind) })
			}
			if entity != "" && !slices.ContainsFunc(wanted, lacks) && !yield(entity) {
				return
			}
		}
	}
}

// isOf counts a vol surface as options.
func isOf(batch *schemas.BatchRef, kind schemas.Kind) bool {
	return batch.Kind == kind || kind == schemas.KindOptions && batch.Kind == schemas.KindVolSurface
}

// Any reports whether some entity has all of some kinds of data.
func (ix *Index) Any(kinds target.Kinds) bool {
	for range ix.having(kinds) {
		return true
	}
	return kinds == target.Rates && len(ix.rates) > 0
}

// of returns an entity's batches of one kind.
func (ix *Index) of(entity string, kind schemas.Kind) history {
	owner := entity
	if kind == schemas.KindRates {
		owner = ""
	}
	var h history
	for _, batch := range ix.batches[owner] {
		if isOf(batch, kind) && (owner == entity || batch.Curve == entity) {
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
	return slices.MaxFunc(h, func(a, b *schemas.BatchRef) int { return records.CompareStamps(stamp(a), stamp(b)) })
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

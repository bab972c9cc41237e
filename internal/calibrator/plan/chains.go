package plan

import (
	"maps"
	"slices"
	"time"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// chains returns the subjects of the batches, in a range of dates, that make up the latest chain and surface at each
// of some times. A day may have hundreds of snapshots, of which a fit sees one.
func (s *series) chains(h history, from, until schemas.Date, times []time.Time) []string {
	needed := map[*schemas.BatchRef]bool{}
	for _, kind := range []schemas.Kind{schemas.KindOptions, schemas.KindVolSurface} {
		days := map[schemas.Date]history{}
		for _, batch := range h {
			if date := batch.Dates[0]; batch.Kind == kind && date >= from && date <= until {
				days[date] = append(days[date], batch)
			}
		}
		dates := slices.Sorted(maps.Keys(days))
		for _, asOf := range times {
			end, _ := slices.BinarySearch(dates, s.session.DateOf(asOf)+1)
			for _, date := range slices.Backward(dates[max(end-s.depth(kind), 0):end]) {
				day := records.Needed(days[date], asOf)
				for _, batch := range day {
					needed[batch] = true
				}
				if slices.ContainsFunc(day, func(batch *schemas.BatchRef) bool { return records.Started(batch, asOf) }) {
					break
				}
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(h), func(batch *schemas.BatchRef) bool { return !needed[batch] }).between(from, until)
}

package plan

import (
	"slices"
	"time"

	"github.com/recal/recal/schemas"
)

// When picks the as-of times at which a series is fitted, in ascending order. Each chunk of them is one job.
type When func(*series) [][]time.Time

// Latest is the time of a series' newest record, or the end of its date if it has no time. For a joint fit it is
// the last date of its first kind that the other kinds reach, or failing that the earliest.
func Latest() When {
	return func(s *series) [][]time.Time {
		if len(s.lead.dates) == 0 {
			return nil
		}
		if last := s.lead.newest().LastTime; last != nil && len(s.settings.Fit.List()) == 1 {
			return [][]time.Time{{*last}}
		}
		after, _ := slices.BinarySearch(s.lead.dates, s.lastDate()+1)
		return [][]time.Time{{s.session.End(s.lead.dates[max(after-1, 0)])}}
	}
}

// At is one instant, or the end of a date in each entity's own zone.
func At(moment schemas.Moment) When {
	if moment.Time != nil {
		return Slots(*moment.Time)
	}
	return func(s *series) [][]time.Time { return [][]time.Time{{s.session.End(moment.Date)}} }
}

// Slots is the same instants for every series.
func Slots(times ...time.Time) When {
	return Chunks([][]time.Time{times})
}

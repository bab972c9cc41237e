package plan

import (
	"time"

	"github.com/recal/recal/schemas"
)

// When picks the as-of times at which a series is fitted, in ascending order.
type When func(*series) []time.Time

// Latest is the time of a series' newest record, or the end of its date if it has no time.
func Latest() When {
	return func(s *series) []time.Time {
		if len(s.dates) == 0 {
			return nil
		}
		if last := s.history.newest().LastTime; last != nil {
			return []time.Time{*last}
		}
		return []time.Time{s.session.End(s.dates[len(s.dates)-1])}
	}
}

// At is one instant, or the end of a date in each entity's own zone.
func At(moment schemas.Moment) When {
	return func(s *series) []time.Time {
		if moment.Time != nil {
			return []time.Time{moment.Time.UTC()}
		}
		return []time.Time{s.session.End(moment.Date)}
	}
}

package schedule

import (
	"time"

	"github.com/recal/recal/internal/calibrator/plan"
)

// Upcoming describes the next n slots after a time, in the timing's own zone.
func (c Calendars) Upcoming(timing *plan.Timing, after time.Time, n int) (slots []string, err error) {
	t, err := c.timetable(timing)
	if err != nil {
		return nil, err
	}
	zone, _ := timing.Timezone.Location() // The timetable has checked it.
	for s := t.next(after); !s.at.IsZero() && len(slots) < n; s = t.next(s.at) {
		text := s.at.In(zone).Format("Mon 2006-01-02 15:04:05 MST")
		if s.official {
			text += " (official)"
		}
		slots = append(slots, text)
	}
	return slots, nil
}

package schedule

import (
	"time"

	"github.com/recal/recal/internal/calibrator/plan"
)

// Slots are those of a schedule, for work other than fits.
type Slots struct{ timetable *timetable }

// Slots returns those of a timing.
func (c Calendars) Slots(timing *plan.Timing) (Slots, error) {
	t, err := c.timetable(timing)
	return Slots{t}, err
}

// Due returns the last slot after done and up to now, which is zero if there is none, and the first one after now.
func (s Slots) Due(done, now time.Time) (due, next time.Time) {
	if slots, _ := s.timetable.between(done, now, 1); len(slots) > 0 {
		due = slots[0].at
	}
	return due, s.timetable.next(now).at
}

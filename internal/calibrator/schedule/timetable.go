package schedule

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/robfig/cron/v3"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/schemas"
)

// horizonYears is how far ahead a slot is looked for. It reaches the next 29 February.
const horizonYears = 5

// slot is a time at which a calibration is due.
type slot struct {
	at       time.Time
	official bool
}

// timetable is all of a calibration's slots.
type timetable struct {
	lines []line
	// exchange is nil if every day counts.
	exchange *exchange
}

type line struct {
	cron.Schedule
	official bool
}

func (c Calendars) timetable(timing *plan.Timing) (t *timetable, err error) {
	t = new(timetable)
	if _, err := timing.Timezone.Location(); err != nil {
		return nil, fmt.Errorf("timezone: %w", err)
	}
	if timing.Calendar != "" {
		if t.exchange, err = c.exchange(timing.Calendar); err != nil {
			return nil, err
		}
	}
	for _, text := range timing.Schedule {
		if err := t.add(text, timing.Timezone, false); err != nil {
			return nil, fmt.Errorf("schedule: %q: %w", text, err)
		}
	}
	for _, text := range timing.Official {
		if err := t.addOfficial(text, timing.Timezone); err != nil {
			return nil, fmt.Errorf("official: %q: %w", text, err)
		}
	}
	if len(t.lines) == 0 && (timing.Timezone != "" || timing.Calendar != "" || timing.CatchUp != nil) {
		return nil, errors.New("timezone, calendar and catch_up apply to a schedule, and there is none; " +
			"the zone of the data is entities.NAME.timezone")
	}
	return t, nil
}

func (t *timetable) add(text string, zone schemas.Zone, official bool) error {
	parsed, err := parseLine(text, zone)
	if err != nil {
		return err
	}
	// A fixed date keeps the verdict on a configuration from depending on the day.
	from, l := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC), line{parsed, official}
	switch {
	case l.Next(from).IsZero():
		return errors.New("it never fires, since there is no such date")
	case t.nextOf(l, from).IsZero():
		return errors.New("it never fires on a day when the exchange of its calendar is open")
	}
	t.lines = append(t.lines, l)
	return nil
}

// addOfficial takes a time of day to mean that time on the days of the schedule's cron lines, or else on every day.
func (t *timetable) addOfficial(text string, zone schemas.Zone) error {
	clock, notClock := schemas.Clock(text).SinceMidnight()
	if notClock != nil {
		return t.add(text, zone, true)
	}
	before := len(t.lines)
	for _, l := range t.lines {
		if days, ok := l.Schedule.(wallClock); ok && !l.official {
			t.lines = append(t.lines, line{days.daily(clock), true})
		}
	}
	if len(t.lines) > before {
		return nil
	}
	return t.add(fmt.Sprintf("%d %d * * *", clock%time.Hour/time.Minute, clock/time.Hour), zone, true)
}

// next returns the first slot after a time. Its own time is zero if there is none.
func (t *timetable) next(after time.Time) (first slot) {
	for _, l := range t.lines {
		switch at := t.nextOf(l, after); {
		case at.IsZero():
		case first.at.IsZero() || at.Before(first.at):
			first = slot{at, l.official}
		case at.Equal(first.at):
			first.official = first.official || l.official
		}
	}
	return first
}

func (t *timetable) nextOf(l line, after time.Time) time.Time {
	at := l.Next(after)
	for horizon := after.AddDate(horizonYears, 0, 0); t.exchange != nil && !at.IsZero(); {
		date := schemas.DateOf(at.In(t.exchange.location))
		if t.isDue(l, date, at) {
			break
		}
		if at = t.firstOn(l, date+1); at.After(horizon) {
			return time.Time{}
		}
	}
	return at
}

// isDue lets a half day keep its end-of-day slots: the official ones, and those of a line that starts after the close.
// They are not moved up, because end-of-day files come at their usual time.
func (t *timetable) isDue(l line, date schemas.Date, at time.Time) bool {
	closes, early := t.exchange.earlyClose(date)
	return t.exchange.trades(date) && (!early || !at.After(closes) || l.official || t.firstOn(l, date).After(closes))
}

func (t *timetable) firstOn(l line, date schemas.Date) time.Time {
	return l.Next(t.exchange.at(date, 0).Add(-time.Second))
}

// between returns the last slots after from and up to until, at most limit of them, and the number left out.
func (t *timetable) between(from, until time.Time, limit int) (slots []slot, dropped int) {
	for s := t.next(from); !s.at.IsZero() && !s.at.After(until); s = t.next(s.at) {
		if slots = append(slots, s); len(slots) > limit {
			slots, dropped = slots[1:], dropped+1
		}
	}
	return slices.Clip(slots), dropped
}

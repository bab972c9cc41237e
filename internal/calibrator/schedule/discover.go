package schedule

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/schemas"
)

// survey sets up the calibrations, and the series that the data so far supports.
func (t *term) survey(ctx context.Context, metrics *metrics) error {
	t.catalog.TakeChanges()
	batches := t.catalog.ByArrival(everyEntity)
	t.index = plan.NewIndex(batches)
	for entity := range t.noteFeeds(batches) {
		t.settling.add(entity) // A file may be on its way into the catalog.
	}
	resolved, err := t.Resolve(t.index.Any)
	if err != nil {
		return err
	}
	for i := range resolved {
		c, err := t.newCalibration(&resolved[i], metrics)
		if err != nil {
			return fmt.Errorf("%s: %w", resolved[i].Name, err)
		}
		t.calibrations = append(t.calibrations, c)
	}
	return t.discover(ctx, map[string]bool{"": true})
}

func (t *term) newCalibration(resolved *plan.Calibration, metrics *metrics) (c *calibration, err error) {
	c = &calibration{Calibration: *resolved, catchUp: resolved.CatchUpAge(), series: map[string][]*series{}, awake: map[*series]bool{}}
	if c.timetable, err = t.Calendars.timetable(&c.Timing); err != nil || !c.scheduled() {
		return c, err
	}
	c.metrics, c.stored = metrics.of(c.Name), t.stored[c.key()].Slot
	if c.stored.IsZero() {
		c.moveTo(t.clock.Now())
	} else {
		c.moveTo(c.stored)
	}
	return c, nil
}

// discover works out afresh which series some entities have. The empty name stands for all.
func (t *term) discover(ctx context.Context, entities map[string]bool) error {
	for _, c := range t.calibrations {
		order := t.order(c, plan.Slots(t.clock.Now()))
		order.Admits = func(entity string) bool {
			return (entities[""] || entities[entity] || c.Settings.Group) && (t.Admits == nil || t.Admits(entity))
		}
		jobs, _, err := t.index.Jobs(&order)
		if err != nil {
			return err
		}
		t.enrol(c, jobs)
	}
	return t.link(ctx)
}

func (t *term) order(c *calibration, when plan.When) plan.Order {
	return plan.Order{Request: request, Calibrations: []plan.Calibration{c.Calibration}, Facts: t.Facts, When: when, Admits: t.Admits}
}

// enrol replaces the series of each entity that has jobs with those that its jobs belong to.
func (t *term) enrol(c *calibration, jobs []schemas.Job) {
	found := map[string][]*series{}
	overdue := map[time.Time][]slot{} // By where a series stopped, which is much the same for all.
	for i := range jobs {
		key, owner := schemas.LatestKey(jobs[i].Entity, jobs[i].Curve, c.Name), jobs[i].Entity
		if c.Settings.Group {
			owner = ""
		}
		if t.series[key] == nil {
			t.series[key] = t.resume(&series{calibration: c, key: key, entity: jobs[i].Entity, curve: jobs[i].Curve}, overdue)
		}
		found[owner] = append(found[owner], t.series[key])
	}
	for owner, current := range found {
		for _, old := range c.series[owner] {
			if !slices.Contains(current, old) {
				delete(t.series, old.key)
				delete(c.awake, old)
			}
		}
		c.series[owner] = current
	}
}

// resume takes up a series where an earlier term left it.
func (t *term) resume(s *series, overdue map[time.Time][]slot) *series {
	c := s.calibration
	s.progress = t.stored[s.key]
	delete(t.stored, s.key)
	if !s.progress.Awaited.IsZero() {
		s.flight = &flight{deadline: t.clock.Now().Add(publishPatience)}
	}
	switch from := s.progress.Slot; {
	case !c.scheduled():
		s.progress.Slot = time.Time{}
	case from.IsZero():
		s.progress.Slot, s.unsaved = c.cursor, true
	default:
		if _, known := overdue[from]; !known {
			overdue[from], _ = c.timetable.between(from, c.cursor, maxCaughtUp+maxMissedRows)
		}
		s.slots = overdue[from]
	}
	s.touch()
	return s
}

package schedule

import (
	"iter"
	"slices"
	"sync"
	"time"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/schemas"
)

// calibration is the leader's state for one block of the configuration.
type calibration struct {
	plan.Calibration
	timetable *timetable
	catchUp   time.Duration
	// cursor is the time up to which slots have been handed to the series, and stored what is on disk of it. A series
	// with no progress of its own starts there.
	cursor, stored time.Time
	// next is the first slot after the cursor, or zero.
	next time.Time

	// series are by entity, and a group is under no name.
	series map[string][]*series
	// awake are the series that may have something to do.
	awake map[*series]bool

	metrics slotMetrics
	// lastCoalesced lets a slot be counted once, however many series coalesce it.
	lastCoalesced time.Time
	counting      sync.Mutex
}

// key differs between blocks that share a name, since those share no entity.
func (c *calibration) key() string {
	first := ""
	if len(c.Entities) > 0 {
		first = c.Entities[0]
	}
	return schemas.Token(c.Name) + "." + schemas.Token(first)
}

func (c *calibration) scheduled() bool { return len(c.timetable.lines) > 0 }

func (c *calibration) all() iter.Seq[*series] {
	return func(yield func(*series) bool) {
		for _, curves := range c.series {
			for _, s := range curves {
				if !yield(s) {
					return
				}
			}
		}
	}
}

// reading returns the series that may read the data of some entities. Rates have no entity, and all may read them.
func (c *calibration) reading(entities map[string]bool) []*series {
	if entities[""] || c.Settings.Group {
		return slices.Collect(c.all())
	}
	var readers []*series
	for entity := range entities {
		readers = append(readers, c.series[entity]...)
	}
	return readers
}

func (c *calibration) isDue(now time.Time) bool { return !c.next.IsZero() && !c.next.After(now) }

// fire hands every series the slots that have come due, and returns how many of them are too old to fit.
func (c *calibration) fire(now time.Time) (missed int) {
	slots, missed := c.timetable.between(c.cursor, now, maxCaughtUp+maxMissedRows)
	for i, s := range slots {
		if (policy{catchUp: c.catchUp}).isMissed(s, len(slots)-1-i, now) {
			missed++
		} else {
			c.metrics.fired.Inc()
		}
	}
	c.metrics.missed.Add(float64(missed))
	c.moveTo(slots[len(slots)-1].at)
	for s := range c.all() {
		s.addSlots(slots)
		s.wake()
	}
	return missed
}

func (c *calibration) moveTo(cursor time.Time) {
	c.cursor, c.next = cursor, c.timetable.next(cursor).at
	c.metrics.lastSlot.Set(float64(cursor.Unix()))
}

func (c *calibration) countCoalesced(slots []slot) {
	c.counting.Lock()
	defer c.counting.Unlock()
	for _, s := range slots {
		if s.at.After(c.lastCoalesced) {
			c.lastCoalesced = s.at
			c.metrics.coalesced.Inc()
		}
	}
}

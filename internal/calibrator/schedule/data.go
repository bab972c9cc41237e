package schedule

import (
	"context"
	"slices"
	"time"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/schemas"
)

// A file enters the catalog a year or a chain at a time. Its fits wait until no file has added anything for
// settleQuiet, so that they see all of it, and at most for settleLimit. A push does not wait.
const settleQuiet, settleLimit = 250 * time.Millisecond, 30 * time.Second

// settling is the entities whose files may not be whole in the catalog yet.
type settling struct {
	entities map[string]bool
	since    time.Time
	// over is nil while there are none.
	over <-chan time.Time
}

func (s *settling) add(entity string) {
	if s.entities == nil {
		s.entities, s.since = map[string]bool{}, time.Now()
	}
	s.entities[entity], s.over = true, time.After(min(settleQuiet, settleLimit-time.Since(s.since)))
}

// feed is a sort of data. Only a new one can change which series there are.
type feed struct {
	kind          schemas.Kind
	entity, curve string
}

func everyEntity(string) bool { return true }

// sync takes in all the data that has been acknowledged, and lets go of what has expired.
func (t *term) sync(ctx context.Context) error {
	if err := t.catalog.Sync(ctx); err != nil {
		return err
	}
	return t.absorb(ctx, true)
}

// absorb takes in the data that has come since the last call. It indexes only the entities concerned, unless all is set.
func (t *term) absorb(ctx context.Context, all bool) error {
	changes := t.catalog.TakeChanges()
	changed, pushed := map[string]bool{}, map[string]bool{}
	for i := range changes {
		entity := changes[i].Entity
		if changed[entity] = true; changes[i].LastReceived != nil {
			pushed[entity] = true
		} else {
			t.settling.add(entity)
		}
	}
	if all || changed[""] {
		t.index = plan.NewIndex(t.catalog.ByArrival(everyEntity))
	} else {
		t.index.Update(t.catalog.ByArrival(func(entity string) bool { return changed[entity] }))
	}
	t.touchReaders(pushed)
	novel := t.noteFeeds(changes)
	if len(novel) == 0 {
		return nil
	}
	resolved, err := t.Resolve(t.index.Any)
	if err != nil {
		return err
	}
	same := func(a plan.Calibration, b *calibration) bool {
		return a.Name == b.Name && a.Settings.Fit == b.Settings.Fit
	}
	if !slices.EqualFunc(resolved, t.calibrations, same) {
		return errReplan
	}
	return t.discover(ctx, novel)
}

// settle lets the fits of files go ahead, unless more of them has come while the leader was busy.
func (t *term) settle(ctx context.Context) error {
	t.settling.over = nil
	if err := t.absorb(ctx, false); err != nil {
		return err
	}
	if t.settling.over == nil || time.Since(t.settling.since) >= settleLimit {
		t.touchReaders(t.settling.entities)
		t.settling = settling{}
	}
	return nil
}

func (t *term) touchReaders(entities map[string]bool) {
	for _, c := range t.calibrations {
		if len(entities) > 0 && c.FollowsData() {
			for _, s := range c.reading(entities) {
				s.touch()
			}
		}
	}
}

// noteFeeds returns the entities that have a new sort of data among the batches.
func (t *term) noteFeeds(batches []schemas.BatchRef) map[string]bool {
	novel := map[string]bool{}
	for i := range batches {
		if f := (feed{batches[i].Kind, batches[i].Entity, batches[i].Curve}); !t.feeds[f] {
			t.feeds[f], novel[f.entity] = true, true
		}
	}
	return novel
}

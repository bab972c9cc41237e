package schedule

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// slotsPerJob keeps a job of catching up short, since a live job cannot overtake one that has begun.
const slotsPerJob = 16

const (
	flagMissed    schemas.Flag = "slot_missed"
	flagCoalesced schemas.Flag = "slot_coalesced"
)

// turn is one step of one series.
type turn struct {
	term *term
	*series
	now    time.Time
	latest *schemas.Latest
}

// step takes a series as far as it can go, and stores its progress.
func (t *term) step(ctx context.Context, s *series, now time.Time) (err error) {
	if err := t.checkLeftover(ctx, s); err != nil {
		return err
	}
	if followed := len(t.followers[s.key]) > 0; followed || s.flight != nil || s.waiting() > 0 {
		u := turn{term: t, series: s, now: now}
		if u.latest, err = t.Bus.Latest(ctx, s.key); err != nil {
			return err
		}
		if followed {
			t.remember(s, u.latest, now)
		}
		if err := u.proceed(ctx); err != nil {
			return err
		}
	}
	if !s.unsaved {
		return nil
	}
	s.unsaved = false
	return t.Bus.SaveProgress(ctx, s.key, &s.progress)
}

// proceed starts slots, then requests, then a fit of new data, until there is a job to wait for. A slot that an earlier
// leader enqueued may have its result already.
func (u *turn) proceed(ctx context.Context) error {
	for _, start := range []func(context.Context) error{u.startSlots, u.startRequest, u.startOnData} {
		for before := -1; before != u.waiting(); {
			if !u.land(&u.latest.LastAttempt, u.now) {
				return nil
			}
			before = u.waiting()
			if err := start(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

func (u *turn) startSlots(ctx context.Context) error {
	ready := u.slots
	if i := slices.IndexFunc(ready, func(s slot) bool { return !u.term.mayFit(u.series, s.at) }); i >= 0 {
		ready = ready[:i]
	}
	if len(ready) == 0 {
		return nil
	}
	c := u.calibration
	b := policy{c.catchUp, u.overrunFrom, len(u.term.followers[u.key]) > 0}.triage(ready, u.now)
	for _, group := range []slotGroup{
		{slots: b.live, priority: schemas.PriorityLive},
		{slots: b.caughtUp, priority: schemas.PriorityBackfill},
		{b.coalesced, schemas.PriorityLive, flagCoalesced, "an earlier fit overran, so a later slot was fitted in place of this one"},
		{b.missed, schemas.PriorityLive, flagMissed, fmt.Sprintf(
			"the slot went by unfitted, and only the last %d within catch_up, %s, are made up for", maxCaughtUp, target.Age(c.catchUp))},
	} {
		if err := u.enqueueSlots(ctx, &group); err != nil {
			return err
		}
	}
	c.countCoalesced(b.coalesced)
	u.progress.Slot, u.unsaved = ready[b.taken-1].at, true
	if u.slots = u.slots[b.taken:]; len(u.slots) == 0 {
		u.slots, u.overrunFrom = nil, time.Time{}
	}
	return nil
}

// slotGroup is slots that share a fate. If it has a flag, they get failed rows with that flag and reason.
type slotGroup struct {
	slots    []slot
	priority schemas.Priority
	flag     schemas.Flag
	reason   string
}

func (u *turn) enqueueSlots(ctx context.Context, group *slotGroup) error {
	for _, official := range []bool{false, true} {
		times := u.timesOf(group, official)
		if len(times) == 0 {
			continue
		}
		jobs, err := u.plan(plan.Chunks(slices.Collect(slices.Chunk(times, slotsPerJob))))
		if err != nil {
			return err
		}
		for i := range jobs {
			job := &jobs[i]
			if job.ID = hash(u.key, group.flag, job.AsOf); official {
				job.Flags = []schemas.Flag{schemas.FlagOfficial}
			}
			if group.flag != "" {
				job.Flags, job.Skip, job.Inputs = append(job.Flags, group.flag), string(group.flag)+": "+group.reason, nil
			} else if err := u.equip(ctx, job); err != nil {
				return err
			}
			if err := u.term.Bus.Enqueue(ctx, group.priority, job); err != nil {
				return err
			}
			if group.flag == "" && group.priority == schemas.PriorityLive {
				u.takeOff(job, nil, u.now)
			}
		}
	}
	return nil
}

func (u *turn) timesOf(group *slotGroup, official bool) (times []time.Time) {
	for _, s := range group.slots {
		// A leader may have died after enqueueing a slot and before saying so. Its fit must not give way to a failed row.
		fitted := group.flag != "" && s.at.Equal(u.latest.LastAttempt.AsOf)
		if s.official == official && !fitted {
			times = append(times, s.at)
		}
	}
	return times
}

func (u *turn) startRequest(ctx context.Context) error {
	if len(u.progress.Asked) == 0 || u.leftover != 0 || !u.term.mayFit(u.series, u.progress.Asked[0]) {
		return nil
	}
	jobs, err := u.plan(plan.Slots(u.progress.Asked[0]))
	u.progress.Asked, u.unsaved = u.progress.Asked[1:], true
	if err != nil || len(jobs) == 0 {
		return err
	}
	if err := u.equip(ctx, &jobs[0]); err != nil {
		return err
	}
	return u.launch(ctx, &jobs[0])
}

// startOnData fits a file of old data at its own time, and the current data if anything that it reads has changed.
func (u *turn) startOnData(ctx context.Context) error {
	if !u.touched || u.leftover != 0 || u.isSettling() {
		return nil
	}
	seen := u.progress.Batch
	jobs, err := u.plan(plan.Arrivals(&seen))
	if err != nil || len(jobs) == 0 {
		u.touched = false
		return err
	}
	current := &jobs[len(jobs)-1]
	if !u.term.mayFit(u.series, current.AsOf[0]) {
		return nil
	}
	for i := range jobs {
		if err := u.equip(ctx, &jobs[i]); err != nil {
			return err
		}
	}
	if !u.noteInputs(current) {
		jobs = jobs[:len(jobs)-1]
	}
	u.unsaved = u.unsaved || seen != u.progress.Batch
	u.touched, u.progress.Batch = false, seen
	for i := range jobs {
		if err := u.launch(ctx, &jobs[i]); err != nil {
			return err
		}
	}
	return nil
}

func (u *turn) isSettling() bool {
	settling := u.term.settling.entities
	return settling[u.entity] || len(settling) > 0 && (u.calibration.Settings.Group || u.calibration.Settings.Fit == target.Rates)
}

// noteInputs reports whether a job differs from the last that new data set off. An upstream result that is no longer to
// hand is no difference.
func (u *turn) noteInputs(job *schemas.Job) bool {
	inputs, upstream := hash(job.AsOf, job.Inputs, job.Member, job.Members), u.progress.Upstream
	if n := len(job.Upstream); n > 0 {
		upstream = job.Upstream[n-1].RunID
	}
	changed := inputs != u.progress.Inputs || upstream != u.progress.Upstream
	u.progress.Inputs, u.progress.Upstream = inputs, upstream
	return changed
}

// launch enqueues a live job that is no slot. Its ID is new each time, since data can change and change back.
func (u *turn) launch(ctx context.Context, job *schemas.Job) error {
	job.ID = rand.Text()
	u.takeOff(job, &u.latest.LastAttempt, u.now)
	return u.term.Bus.Enqueue(ctx, schemas.PriorityLive, job)
}

func (u *turn) plan(when plan.When) ([]schemas.Job, error) {
	return u.term.index.JobsOf(u.term.order(u.calibration, when), u.entity, u.curve)
}

// equip adds the results that a job may repeat, start from or depend on.
func (u *turn) equip(ctx context.Context, job *schemas.Job) error {
	last := job.AsOf[len(job.AsOf)-1]
	job.Priors = slices.DeleteFunc(usable(u.latest), func(r schemas.Result) bool { return !r.AsOf.Before(last) })
	return u.term.addUpstream(ctx, u.series, job)
}

func hash(values ...any) string {
	sum := sha256.Sum256(fmt.Appendln(nil, values...))
	return fmt.Sprintf("%x", sum[:16])
}

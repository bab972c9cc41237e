package schedule

import (
	"slices"
	"time"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/schemas"
)

const (
	// A series stops waiting for a job after fitPatience, and for the result of a job that has ended after
	// publishPatience. The job still stands, but the next starts from an older fit.
	fitPatience, publishPatience = 15 * time.Minute, 20 * time.Second
)

// series is the fits of one calibration to one entity and curve.
type series struct {
	calibration        *calibration
	key, entity, curve string
	progress           bus.Progress
	// unsaved says that progress is ahead of what is on disk.
	unsaved bool

	// slots have come due and are not yet enqueued. Series share their storage.
	slots       []slot
	overrunFrom time.Time
	// touched says that there may be new data to fit.
	touched bool
	flight  *flight
	// leftover is the place in the queue of an unfinished job of an earlier term, or zero.
	leftover uint64

	// upstream is the key of the series that this one depends on.
	upstream string
	// history holds the recent usable results, in order, of a series that others depend on.
	history []schemas.Result
}

// flight is the live job that a series waits for, whose as-of time is progress.Awaited.
type flight struct {
	// job is empty if an earlier leader enqueued it.
	job      string
	fitted   bool
	deadline time.Time
}

func (s *series) wake() { s.calibration.awake[s] = true }

// touch notes that what the series reads may have changed.
func (s *series) touch() {
	s.touched = s.calibration.FollowsData()
	s.wake()
}

func (s *series) addSlots(slots []slot) {
	if slots = slots[firstAfter(slots, s.progress.Slot):]; len(slots) == 0 {
		return
	}
	if overrun := s.flight != nil && s.flight.job != "" && !s.flight.fitted; overrun && s.overrunFrom.IsZero() {
		s.overrunFrom = slots[0].at
	}
	if len(s.slots) == 0 {
		s.slots = slots
	} else {
		s.slots = append(s.slots, slots...)
	}
}

func firstAfter(slots []slot, t time.Time) int {
	i, found := slices.BinarySearchFunc(slots, t, func(s slot, t time.Time) int { return s.at.Compare(t) })
	if found {
		i++
	}
	return i
}

// waiting counts the fits that have yet to be enqueued.
func (s *series) waiting() int {
	n := len(s.slots) + len(s.progress.Asked)
	if s.touched {
		n++
	}
	return n
}

// takeOff starts the wait for a job. The last attempt, if it is given, is one that is not to be taken for its result.
func (s *series) takeOff(job *schemas.Job, last *schemas.Fit, now time.Time) {
	s.flight, s.unsaved = &flight{job: job.ID, deadline: now.Add(fitPatience)}, true
	s.progress.Awaited, s.progress.Replaces = job.AsOf[0], ""
	if last != nil && !last.AsOf.Before(job.AsOf[0]) {
		s.progress.Replaces = last.RunID
	}
}

// land ends the wait if the job's result has been published, or will leave the latest value as it is. It reports whether
// the series is free.
func (s *series) land(last *schemas.Fit, now time.Time) bool {
	if s.flight == nil {
		return true
	}
	published := !last.AsOf.Before(s.progress.Awaited) && (s.flight.fitted || last.RunID != s.progress.Replaces)
	if !published && now.Before(s.flight.deadline) {
		return false
	}
	if s.flight = nil; !published || s.progress.Replaces != "" {
		// The next leader could not tell from the latest value that the wait is over.
		s.progress.Awaited, s.progress.Replaces, s.unsaved = time.Time{}, "", true
	}
	return true
}

// usable returns the results that a fit may repeat, start from or depend on, in order.
func usable(latest *schemas.Latest) (results []schemas.Result) {
	for _, result := range []*schemas.Result{latest.OK, latest.Suspect} {
		if result != nil {
			results = append(results, *result)
		}
	}
	return results
}

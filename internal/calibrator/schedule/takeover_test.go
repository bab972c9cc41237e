package schedule

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/schemas"
)

func TestACorrectionWaitsForAJobThatAnEarlierLeaderLeft(t *testing.T) {
	t.Parallel()
	r := newRig(t, hazard())
	first := r.startScheduler()
	r.dropCurve("A", noon, 100)
	held := must(must(r.bus.Queue(t.Context())).Next(t.Context()))
	first.stop()
	// It is as if the leader had died between enqueueing the job and saying so.
	if err := r.bus.SaveProgress(t.Context(), schemas.LatestKey("A", "", "hazard"), new(bus.Progress)); err != nil {
		t.Fatal(err)
	}
	r.dropCurve("A", noon, 200)
	r.dropCurve("B", noon, 100)
	r.startWorkers(1)
	r.startScheduler()
	r.expect("B 14T12:00:00 ok")
	held.Release()
	r.await(2)
	for len(must(r.bus.Unfinished(t.Context(), 1))) > 0 {
		r.settle()
	}
	r.advance(sweepInterval)
	results := r.await(3)
	if was, is := results[1].Parameters[0].Value, results[2].Parameters[0].Value; is < 1.5*was {
		t.Errorf("the hazard rate went from %g to %g, though the spreads doubled", was, is)
	}
}

func TestASlotThatIsHeldSeesTheFilesReadMeanwhile(t *testing.T) {
	t.Parallel()
	r := newRig(t, hazard("@every 1m"))
	var scanning atomic.Bool
	scanning.Store(true)
	r.hold = scanning.Load
	r.startWorkers(1)
	r.dropCurve("A", noon.Add(-time.Hour), 100)
	r.startScheduler()
	r.advance(time.Minute)
	r.dropCurve("A", noon, 110)
	r.settle()
	scanning.Store(false)
	r.advance(sweepInterval)
	if result := r.await(1)[0]; !result.DataAsOf.Equal(noon) {
		t.Errorf("the slot saw the quotes of %s", result.DataAsOf)
	}
}

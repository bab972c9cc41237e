package schedule

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

func TestUnchangedInputsAreCarriedAndThenGoStale(t *testing.T) {
	t.Parallel()
	c := hazard("@every 1h")
	c.Official, c.Timezone, c.Entities = []string{"14:00"}, "UTC", []string{"A", "Absent"}
	c.Settings.SuspectAfter, c.Settings.FailedAfter = target.Age(150*time.Minute), target.Age(4*time.Hour)
	r := newRig(t, c)
	r.dropCurve("A", noon, 100)
	r.startWorkers(2)
	r.startScheduler()
	for hour := 1; hour <= 5; hour++ {
		r.advance(time.Hour)
		r.await(2 * hour)
	}
	r.expect("A 14T13:00:00 ok", "A 14T14:00:00 ok carried official", "A 14T15:00:00 suspect carried stale",
		"A 14T16:00:00 suspect carried stale", "A 14T17:00:00 failed stale",
		"Absent 14T13:00:00 failed insufficient_data", "Absent 14T14:00:00 failed official insufficient_data", "Absent 14T15:00:00 failed insufficient_data",
		"Absent 14T16:00:00 failed insufficient_data", "Absent 14T17:00:00 failed insufficient_data")
}

func TestTheServiceKeepsToClockChangesHolidaysAndHalfDays(t *testing.T) {
	if testing.Short() {
		t.Skip("it steps through nine days")
	}
	t.Parallel()
	for name, c := range map[string]struct {
		line, calendar, from string
		want                 []string
	}{
		"spring":       {"30 2 * * *", "", "2025-03-08T00:00:00Z", []string{"08T07:30", "09T07:00", "10T06:30"}},
		"autumn":       {"30 1 * * *", "", "2025-11-01T00:00:00Z", []string{"01T05:30", "02T05:30", "03T06:30"}},
		"Thanksgiving": {"0 12,15 * * *", "NYSE", "2025-11-26T00:00:00Z", []string{"26T17:00", "26T20:00", "28T17:00"}},
	} {
		t.Run(name, func(t *testing.T) {
			calibration := hazard(c.line)
			calibration.Timezone, calibration.Calendar = schemas.NewYork, c.calendar
			r := newRig(t, calibration)
			r.clock.now = at(c.from)
			r.dropCurve("A", at(c.from), 100)
			r.startWorkers(1)
			p := r.startScheduler()
			for range 72 {
				r.advance(time.Hour)
				r.await(int(p.slotCounts()["fired"]))
			}
			var got []string
			for _, result := range r.await(len(c.want)) {
				got = append(got, result.AsOf.Format("02T15:04"))
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}

// tablesAfter runs six slots of two names. Before each slot, disturb may stop and start replicas.
func tablesAfter(t *testing.T, disturb func(r *rig, slot int)) []schemas.Result {
	r := newRig(t, hazard("@every 2s"))
	r.dropCurve("A", noon, 100)
	r.dropCurve("B", noon, 200)
	r.dropCurve("A", noon.Add(7*time.Second), 120)
	r.startWorkers(2)
	for slot := range 6 {
		disturb(r, slot)
		r.clock.add(2 * time.Second)
	}
	r.await(12)
	r.settle()
	r.await(12)
	return must(r.lake.Results(t.Context(), lake.Query{}))
}

func TestRestartsAndReplicasChangeNoRow(t *testing.T) {
	t.Parallel()
	undisturbed := tablesAfter(t, func(r *rig, slot int) {
		if r.await(2 * slot); slot == 0 {
			r.startScheduler()
		}
	})
	var p []*replica
	for name, disturb := range map[string]func(*rig, int){
		"down for three slots": func(r *rig, slot int) {
			switch slot {
			case 0, 5:
				p = []*replica{r.startScheduler()}
			case 2:
				p[0].stop()
			}
		},
		"three replicas, of which one leaves at each slot": func(r *rig, slot int) {
			if slot == 0 {
				p = []*replica{r.startScheduler(), r.startScheduler(), r.startScheduler()}
				return
			}
			p[0].stop()
			p = append(p[1:], r.startScheduler())
		},
		"a leader that enqueued slots and died before noting it": func(r *rig, slot int) {
			switch slot {
			case 0:
				p = []*replica{r.startScheduler()}
			case 3:
				r.await(6)
				p[0].stop()
				for key := range must(r.bus.LoadProgress(t.Context())) {
					if err := r.bus.SaveProgress(t.Context(), key, &bus.Progress{Slot: noon}); err != nil {
						t.Fatal(err)
					}
				}
				r.startScheduler()
			}
		},
	} {
		if diff := cmp.Diff(undisturbed, tablesAfter(t, disturb), cmpopts.IgnoreFields(schemas.Fit{}, "FitSeconds")); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestAnOutageIsCaughtUpNewestFirstAndItsOldSlotsAreMissed(t *testing.T) {
	t.Parallel()
	c := hazard("@every 1h")
	c.CatchUp = new(target.Age(150 * time.Minute))
	r := newRig(t, c)
	r.dropCurve("A", noon, 100)
	r.dropCurve("A", noon.Add(210*time.Minute), 300)
	r.startScheduler().stop()
	r.clock.add(5*time.Hour + 10*time.Minute)
	p := r.startScheduler()
	r.startWorkers(1)
	r.expect("A 14T13:00:00 failed slot_missed", "A 14T14:00:00 failed slot_missed", "A 14T15:00:00 ok", "A 14T16:00:00 ok", "A 14T17:00:00 ok")
	results := r.await(5)
	if newest, early := results[0], results[3]; newest.AsOf.Hour() != 17 || early.AsOf.Hour() != 15 || !early.DataAsOf.Equal(noon) {
		t.Errorf("the first is as of %s, and that of %s has data of %s", newest.AsOf, early.AsOf, early.DataAsOf)
	}
	if got := p.slotCounts(); !maps.Equal(got, map[string]float64{"fired": 3, "missed": 2, "coalesced": 0}) {
		t.Errorf("counted %v", got)
	}
}

func TestAnOverrunIsCoalescedButNeverItsOfficialSlot(t *testing.T) {
	t.Parallel()
	c := hazard("@every 1m")
	c.Official, c.Timezone = []string{"12:03"}, "UTC"
	r := newRig(t, c)
	r.dropCurve("A", noon, 100)
	p := r.startScheduler()
	for range 5 {
		r.advance(time.Minute)
	}
	r.startWorkers(1)
	r.expect("A 14T12:01:00 ok", "A 14T12:02:00 failed slot_coalesced", "A 14T12:03:00 ok carried official",
		"A 14T12:04:00 failed slot_coalesced", "A 14T12:05:00 ok carried")
	r.settle()
	if got := p.slotCounts(); !maps.Equal(got, map[string]float64{"fired": 5, "missed": 0, "coalesced": 2}) {
		t.Errorf("counted %v", got)
	}
}

// BenchmarkSlot times a slot from the tick until its jobs, and the progress of its series, are stored.
func BenchmarkSlot(b *testing.B) {
	for _, names := range []int{500, 5000, 50000} {
		b.Run(fmt.Sprint(names), func(b *testing.B) {
			r := newRig(b, hazard("@every 1h"))
			for i := range names {
				r.dropCurve(fmt.Sprint("N", i), noon, 100)
			}
			r.startScheduler()
			for b.Loop() {
				r.advance(time.Hour)
			}
		})
	}
}

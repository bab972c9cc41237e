package schedule

import (
	"context"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/calibrator"
	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/publisher"
	"github.com/recal/recal/internal/simulate"
	"github.com/recal/recal/schemas"
)

// testClock moves only when it is set.
type testClock struct {
	sync.Mutex
	now    time.Time
	alarms map[chan time.Time]time.Time
}

func (c *testClock) Now() time.Time {
	c.Lock()
	defer c.Unlock()
	return c.now
}

func (c *testClock) At(t time.Time) <-chan time.Time {
	alarm := make(chan time.Time)
	c.Lock()
	c.alarms[alarm] = t
	c.Unlock()
	c.add(0)
	return alarm
}

func (c *testClock) add(d time.Duration) {
	c.Lock()
	defer c.Unlock()
	c.now = c.now.Add(d)
	for alarm, t := range c.alarms {
		if !t.After(c.now) {
			close(alarm)
			delete(c.alarms, alarm)
		}
	}
}

// rig is a server and a publisher, to which a test adds schedulers and workers.
type rig struct {
	testing.TB
	url          string
	bus          *bus.Bus
	lake         *lake.Lake
	clock        *testClock
	models       fit.Catalogue
	calibrations []plan.Calibration
	hold         func() bool

	mu sync.Mutex
	// published has every result that a worker sent, repeats included.
	published []schemas.Result
}

// noon is on a Wednesday.
var noon = at("2025-05-14T12:00:00Z")

func newRig(tb testing.TB, calibrations ...plan.Calibration) *rig {
	r := &rig{
		TB: tb, url: bustest.Server(tb), lake: must(lake.Open(tb.TempDir())), models: fit.Models, calibrations: calibrations,
		clock: &testClock{now: noon, alarms: map[chan time.Time]time.Time{}},
	}
	r.bus = bustest.Open(tb, r.url)
	writer := publisher.Service{Bus: r.bus, Outbox: must(r.bus.Outbox(tb.Context(), "")), Lake: r.lake, Log: bustest.Log(tb)}
	writer.Published = func(delivery *bus.Delivery) {
		r.mu.Lock()
		defer r.mu.Unlock()
		for _, message := range delivery.Results {
			r.published = append(r.published, message.Results...)
		}
	}
	r.start(writer.Run)
	return r
}

func newCalibration(model string, kinds target.Kinds, timing plan.Timing) plan.Calibration {
	c := plan.Calibration{Name: model, Settings: target.Defaults(), Timing: timing}
	c.Settings.Model, c.Settings.Fit, c.Settings.Rate = model, kinds, new(0.04)
	return c
}

func hazard(lines ...string) plan.Calibration {
	return newCalibration("hazard", target.CDS, plan.Timing{Schedule: lines})
}

// start runs a service until the test ends or stop is called.
func (r *rig) start(run func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(r.Context())
	var running sync.WaitGroup
	running.Go(func() {
		if err := run(ctx); err != nil && ctx.Err() == nil {
			r.Error(err)
		}
	})
	stop = func() { cancel(); running.Wait() }
	r.Cleanup(stop)
	return stop
}

func (r *rig) startWorkers(n int) {
	r.start((&calibrator.Service{Bus: r.bus, Models: r.models, Workers: n, Log: bustest.Log(r)}).Run)
}

type replica struct {
	*Service
	registry *prometheus.Registry
	stop     func()
}

func (r *rig) startScheduler() *replica {
	registry := prometheus.NewRegistry()
	s := &Service{
		Bus: bustest.Open(r, r.url), Log: bustest.Log(r), Metrics: registry, clock: r.clock, Hold: r.hold,
		Resolve: func(func(target.Kinds) bool) ([]plan.Calibration, error) { return r.calibrations, nil },
	}
	p := &replica{s, registry, r.start(s.Run)}
	r.settle()
	return p
}

// settle returns once the leader has acted on the clock and the catalog, which it does before it answers a request.
func (r *rig) settle() { must(r.bus.Trigger(r.Context(), &schemas.Trigger{Calibration: "none"})) }

func (r *rig) advance(d time.Duration) {
	r.clock.add(d)
	r.settle()
}

// slotCounts returns the counts of slots by outcome.
func (p *replica) slotCounts() map[string]float64 {
	counts := map[string]float64{}
	for _, family := range must(p.registry.Gather()) {
		for _, metric := range family.GetMetric() {
			if family.GetName() == "recal_slots_total" {
				counts[metric.GetLabel()[1].GetValue()] += metric.GetCounter().GetValue()
			}
		}
	}
	return counts
}

func firm(name string, quoted time.Time) simulate.Firm {
	f := simulate.NewFirm(name, schemas.DateOf(quoted), 1)
	f.Style = schemas.European
	return f
}

func (r *rig) shelve(kind schemas.Kind, set *schemas.Records) {
	if err := r.bus.Shelve(r.Context(), []schemas.BatchRef{must(r.bus.PutRecords(r.Context(), kind, set))}); err != nil {
		r.Fatal(err)
	}
}

// dropCurve adds a file of CDS quotes.
func (r *rig) dropCurve(name string, quoted time.Time, spreadBP float64) {
	f := firm(name, quoted)
	f.SpreadBP = spreadBP
	set := f.CDS()
	for i := range set.CDS {
		set.CDS[i].Time = &quoted
	}
	r.shelve(schemas.KindCDS, &set)
}

// pushChain pushes option quotes that are a second old.
func (r *rig) pushChain(f simulate.Firm) { r.push(must(f.Chain(9))) }

func (r *rig) push(set schemas.Records) {
	now := r.clock.Now()
	for i := range set.Options {
		set.Options[i].Time, set.Options[i].Received, set.Options[i].Source = new(now.Add(-time.Second)), &now, "push"
	}
	r.shelve(schemas.KindOptions, &set)
}

// await returns all results, in order of publication, once there are n. It fails if there are more.
func (r *rig) await(n int) []schemas.Result {
	r.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(2 * time.Millisecond) {
		r.mu.Lock()
		results := slices.Clone(r.published)
		r.mu.Unlock()
		if len(results) == n {
			return results
		}
		if len(results) > n || time.Now().After(deadline) {
			r.Fatalf("got %d results, want %d: %s", len(results), n, describe(results))
		}
	}
}

// expect waits for as many results as there are descriptions, and compares them in any order.
func (r *rig) expect(want ...string) {
	r.Helper()
	slices.Sort(want)
	if got := describe(r.await(len(want))); !slices.Equal(got, want) {
		r.Fatalf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// describe gives the entity, time, status and telling flags of each result, in order.
func describe(results []schemas.Result) (lines []string) {
	for _, result := range results {
		words := []string{result.Entity, result.AsOf.Format("02T15:04:05"), string(result.Status)}
		for _, flag := range []schemas.Flag{"carried", "official", "stale", "warm_start", "restarted_cold", flagMissed, flagCoalesced, target.FlagNoData} {
			if slices.Contains(result.Flags, flag) {
				words = append(words, string(flag))
			}
		}
		lines = append(lines, strings.Join(words, " "))
	}
	slices.Sort(lines)
	return lines
}

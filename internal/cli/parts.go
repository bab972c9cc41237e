package cli

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/recal/recal/internal/analyst"
	"github.com/recal/recal/internal/calibrator"
	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/calibrator/schedule"
	"github.com/recal/recal/internal/dashboard"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/ingest"
	"github.com/recal/recal/internal/pricers"
	"github.com/recal/recal/internal/publisher"
	"github.com/recal/recal/internal/web"
	"github.com/recal/recal/schemas"
)

const (
	// flushTimeout bounds the publishing that a drain waits for. What is left waits on the stream.
	flushTimeout = 5 * time.Second
	flushPoll    = 50 * time.Millisecond
)

// routed is a service with an HTTP side.
type routed interface {
	Run(context.Context) error
	Routes(*http.ServeMux)
}

func (a *assembly) add(service routed) {
	service.Routes(a.routes)
	a.services = append(a.services, service.Run)
}

func withIngest(_ context.Context, a *assembly) error {
	zones := map[string]schemas.Zone{}
	for entity, facts := range a.Facts() {
		zones[entity] = facts.Timezone
	}
	live := &ingest.Live{
		Service: ingest.Service{Reader: a.reader(), Bus: a.bus, Entities: a.choice.Entities, Workers: a.workers},
		Sources: a.watched(), Out: a.Out, Push: a.Push, Zones: zones, Log: a.log, Metrics: a.metrics,
	}
	for i := range live.Sources {
		a.log.Info("following", "source", live.Sources[i].Name())
	}
	a.add(live)
	a.started, a.scanning = live.Ready, live.Scanning
	return nil
}

func withScheduler(_ context.Context, a *assembly) error {
	names := a.Names()
	a.add(&schedule.Service{
		Bus: a.bus, Facts: a.Facts(), Calendars: a.Calendars, Log: a.log, Metrics: a.metrics,
		Resolve: func(present func(target.Kinds) bool) ([]plan.Calibration, error) {
			return a.Resolve(a.app.Models, a.choice, present)
		},
		Admits: func(entity string) bool { return names.Admits(a.choice.Entities, entity) },
		Hold:   func() bool { return a.scanning != nil && a.scanning() },
	})
	return nil
}

func withCalibrators(_ context.Context, a *assembly) error {
	workers := &calibrator.Service{Bus: a.bus, Models: a.app.Models, Workers: a.workers, Drain: a.drain, Log: a.log}
	a.services = append(a.services, workers.Run)
	return nil
}

// withPublisher also answers pricers, and reports how fresh their parameters are.
func withPublisher(ctx context.Context, a *assembly) error {
	tables, err := a.openLake()
	if err != nil {
		return err
	}
	if err := a.restore(ctx, tables); err != nil {
		return err
	}
	outbox, err := a.bus.Outbox(ctx, "")
	if err != nil {
		return err
	}
	calibrations, err := a.Resolve(a.app.Models, a.choice, nil)
	if err != nil {
		return err
	}
	fits, ages := web.NewFitMetrics(a.metrics), web.NewAges(time.Now)
	for i := range calibrations {
		fits.Expect(calibrations[i].Name)
	}
	a.metrics.MustRegister(ages)
	a.tryStore = tables.Probe
	a.add(&pricers.Service{Bus: a.bus, Lake: tables, Log: a.log})
	writer := &publisher.Service{Bus: a.bus, Outbox: outbox, Lake: tables, Log: a.log, Persist: true, Published: fits.Count}
	a.writeFailure = writer.Healthy
	followAges := func(ctx context.Context) error { return a.bus.FollowLatest(ctx, ages.See) }
	a.services = append(a.services, followAges, writer.Run, a.flush)
	return nil
}

// flush does its work once it is stopped: it holds up the drain until the last results are published.
func (a *assembly) flush(ctx context.Context) error {
	<-ctx.Done()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), flushTimeout)
	defer cancel()
	for ; ; time.Sleep(flushPoll) {
		if backlog, err := a.bus.Backlog(ctx); err != nil || backlog.Unpublished == 0 {
			return err
		}
	}
}

func withDashboard(_ context.Context, a *assembly) error {
	tables, err := a.openLake()
	if err == nil {
		(&dashboard.Source{Lake: tables}).Routes(a.routes)
	}
	return err
}

// withAnalyst runs the analyses that have a schedule.
func withAnalyst(_ context.Context, a *assembly) error {
	tasks := slices.DeleteFunc(a.Tasks(), func(t analyst.Task) bool { return len(t.Timing.Schedule) == 0 })
	if len(tasks) == 0 {
		return nil
	}
	tables, err := a.openLake()
	service := &analyst.Service{
		Bus: a.bus, Lake: tables, Tasks: tasks, Calendars: a.Calendars, Setting: a.app.riskSetting(a.setup), Log: a.log, Metrics: a.metrics,
	}
	a.services = append(a.services, service.Run)
	return err
}

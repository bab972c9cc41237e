package web_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/web"
	"github.com/recal/recal/schemas"
)

// exposes checks that a registry has each sample, written as in name{values of its labels} value.
func exposes(t *testing.T, registry prometheus.Gatherer, samples ...string) {
	t.Helper()
	families, err := registry.Gather()
	check(t, err)
	var all strings.Builder
	for _, family := range families {
		for _, metric := range family.GetMetric() {
			var labels []string
			for _, label := range metric.GetLabel() {
				labels = append(labels, label.GetValue())
			}
			value := metric.GetGauge().GetValue() + metric.GetCounter().GetValue() + float64(metric.GetHistogram().GetSampleCount())
			fmt.Fprintf(&all, "%s{%s} %g\n", family.GetName(), strings.Join(labels, ","), value)
		}
	}
	for _, sample := range samples {
		if !strings.Contains(all.String(), sample+"\n") {
			t.Errorf("%s is missing from:\n%s", sample, &all)
		}
	}
}

func fitOf(status schemas.Status, flags ...schemas.Flag) schemas.Fit {
	return schemas.Fit{Run: schemas.Run{Calibration: "cds", Status: status}, Flags: flags}
}

func TestAgeRunsFromTheQuotesAndTakesSixSeries(t *testing.T) {
	now := time.Date(2025, 5, 14, 12, 0, 0, 0, time.UTC)
	ages := web.NewAges(func() time.Time { return now })
	for i := range 1002 {
		ok := fitOf(schemas.OK)
		ok.AsOf, ok.DataAsOf = now, new(now.Add(-time.Duration(i+10)*time.Second))
		ages.See(fmt.Sprint(i), &schemas.Latest{OK: &schemas.Result{Fit: ok}, LastAttempt: ok})
	}
	ages.See("1001", nil)
	ages.See("never fitted", &schemas.Latest{LastAttempt: fitOf(schemas.Failed)})
	ages.See("defaulted", &schemas.Latest{OK: new(schemas.Result), LastAttempt: fitOf(schemas.Failed, "defaulted")})
	registry := prometheus.NewPedanticRegistry()
	registry.MustRegister(ages)
	exposes(t, registry, "recal_parameter_age_seconds{cds,newest} 10", "recal_parameter_age_seconds{cds,median} 510",
		"recal_parameter_age_seconds{cds,oldest} 1010", "recal_entities{cds,ok} 1001", "recal_entities{cds,failed} 1")
	if series := testutil.CollectAndCount(ages); series != 6 {
		t.Errorf("%d series", series)
	}
}

func TestAFailureIsCountedOnceUnderItsMostTellingFlag(t *testing.T) {
	registry := prometheus.NewPedanticRegistry()
	metrics := web.NewFitMetrics(registry)
	metrics.Expect("idle")
	searched := fitOf(schemas.OK, "stale")
	searched.FitSeconds = 0.01
	metrics.Count(&bus.Delivery{Results: []schemas.Results{{Results: []schemas.Result{
		{Fit: searched}, {Fit: fitOf(schemas.Failed, "not_converged", "panic")}, {Fit: fitOf(schemas.Failed, "zero_rate")},
	}}}})
	exposes(t, registry, "recal_fits_total{cds,ok} 1", "recal_fits_total{cds,failed} 2", "recal_fit_failures_total{cds,panic} 1",
		"recal_fit_failures_total{cds,other} 1", "recal_fit_duration_seconds{cds} 1", "recal_fit_failures_total{idle,panic} 0")
}

func TestTheMonitorReportsTheBacklogAndABrokenStore(t *testing.T) {
	b, registry := bustest.Open(t, bustest.Server(t)), prometheus.NewPedanticRegistry()
	job := &schemas.Job{ID: "1", Request: "r"}
	check(t, errors.Join(b.Enqueue(t.Context(), schemas.PriorityBackfill, job), b.SendResults(t.Context(), job, new(schemas.Results))))
	var mended atomic.Bool
	monitor := web.NewMonitor(b, func(context.Context) error {
		if mended.Load() {
			return nil
		}
		return errors.New("no space left on device")
	}, registry, bustest.Log(t))
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	done := make(chan error)
	go func() { done <- monitor.Run(ctx) }()
	await := func(obstacle string) {
		for ; monitor.Obstacle() != obstacle; time.Sleep(10 * time.Millisecond) {
			check(t, ctx.Err())
		}
	}
	await("the store cannot be written")
	exposes(t, registry, "recal_queue_depth{backfill} 1", "recal_queue_depth{live} 0", "recal_unpublished_results{} 1",
		"recal_dependency_up{nats} 1", "recal_dependency_up{store} 0")
	mended.Store(true)
	await("")
	stop()
	check(t, <-done)
}

package web

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/pause"
)

const (
	checkEvery   = 2 * time.Second
	checkTimeout = 5 * time.Second
	// storeEvery is longer, because a trial write to a bucket is paid for.
	storeEvery = 30 * time.Second
)

// StoreUnwritable is the obstacle of a service whose writes to the tables fail.
const StoreUnwritable = "the store cannot be written"

// Monitor checks the streams and the store in the background, so that no scrape or probe waits on them or loads them.
type Monitor struct {
	bus        *bus.Bus
	tryStore   func(context.Context) error
	log        *slog.Logger
	obstacle   atomic.Pointer[string]
	storeTried time.Time

	queued, fullness *prometheus.GaugeVec
	unpublished      prometheus.Gauge
	up               *prometheus.GaugeVec
}

// NewMonitor registers the metrics. A service that writes no tables passes nil for tryStore.
func NewMonitor(b *bus.Bus, tryStore func(context.Context) error, registry prometheus.Registerer, log *slog.Logger) *Monitor {
	with := promauto.With(registry)
	m := &Monitor{
		bus: b, tryStore: tryStore, log: log,
		queued: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "recal_queue_depth", Help: "Jobs waiting or being fitted, in all processes.",
		}, []string{"priority"}),
		unpublished: with.NewGauge(prometheus.GaugeOpts{
			Name: "recal_unpublished_results", Help: "Messages of results and sources that are not in Parquet yet, in all processes.",
		}),
		fullness: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "recal_stream_usage_ratio", Help: "Share of a stream's byte limit in use.",
		}, []string{"stream"}),
		up: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "recal_dependency_up", Help: "Whether this process can use NATS, and write to the store.",
		}, []string{"dependency"}),
	}
	m.obstacle.Store(new("starting"))
	return m
}

// Obstacle says why the service is not ready, or is empty. It holds no detail, which goes to the log.
func (m *Monitor) Obstacle() string { return *m.obstacle.Load() }

// Run checks until ctx ends, or until the server turns out to have lost the streams.
func (m *Monitor) Run(ctx context.Context) error {
	for {
		obstacle, err := m.check(ctx)
		if errors.Is(err, bus.ErrStreamsLost) {
			return err
		}
		if before := m.obstacle.Swap(&obstacle); *before != obstacle && err != nil && ctx.Err() == nil {
			m.log.Error("not ready: "+obstacle, "error", err)
		}
		if !pause.For(ctx, checkEvery) {
			return nil
		}
	}
}

func (m *Monitor) check(ctx context.Context) (obstacle string, err error) {
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	if err := m.record("nats", m.measure(ctx)); err != nil {
		return "NATS is unavailable", err
	}
	if m.tryStore != nil && time.Since(m.storeTried) >= storeEvery {
		if err := m.record("store", m.tryStore(ctx)); err != nil {
			return StoreUnwritable, err
		}
		m.storeTried = time.Now()
	}
	return "", nil
}

func (m *Monitor) record(dependency string, err error) error {
	up := 1.0
	if err != nil {
		up = 0
	}
	m.up.WithLabelValues(dependency).Set(up)
	return err
}

func (m *Monitor) measure(ctx context.Context) error {
	backlog, err := m.bus.Backlog(ctx)
	if err != nil {
		return err
	}
	for priority, jobs := range backlog.Jobs {
		m.queued.WithLabelValues(string(priority)).Set(float64(jobs))
	}
	for stream, share := range backlog.Fullness {
		m.fullness.WithLabelValues(stream).Set(share)
	}
	m.unpublished.Set(float64(backlog.Unpublished))
	return nil
}

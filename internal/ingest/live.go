package ingest

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"golang.org/x/time/rate"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/schemas"
)

const (
	// liveRequest names the manifests of standing services.
	liveRequest = "live"
	upkeepEvery = time.Minute
)

// Live is the standing service. It watches files, polls URLs and takes pushes, and adds what they hold to the catalog.
type Live struct {
	Service
	Sources []Source
	// Out is the output folder, which is never read as a source.
	Out  string
	Push PushConfig
	// Zones are the entities' configured time zones, which date the pushes that state none.
	Zones map[string]schemas.Zone
	Log   *slog.Logger
	// Metrics may be nil.
	Metrics prometheus.Registerer

	once    sync.Once
	metrics *metrics
	limiter *rate.Limiter
	// reading and pushing bound how many sources and pushes are in memory at once.
	reading, pushing chan struct{}
	// catalog is nil except while Run runs.
	catalog atomic.Pointer[bus.Catalog]
	// scanned counts the sources whose first scan is over.
	scanned atomic.Int64
}

func (l *Live) init() {
	l.once.Do(func() {
		l.metrics, l.limiter = newMetrics(l.Metrics), l.Push.limiter()
		l.reading, l.pushing = make(chan struct{}, max(l.Workers, 2)), make(chan struct{}, pushesAtOnce)
	})
}

// Run works until ctx ends, and then finishes the pushes in hand. It rides out trouble with a source, so an error means
// that it could not start.
func (l *Live) Run(ctx context.Context) error {
	l.init()
	for i := range l.Sources {
		if err := l.Sources[i].CheckSecrets(); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	catalog, err := l.Bus.WatchCatalog(ctx)
	if err != nil {
		return unlessEnded(ctx, err)
	}
	stop, err := l.Bus.ServePushes(ctx, func(pushed bus.Pushed) *schemas.Receipt { return l.receiveMessage(ctx, catalog, pushed) })
	if err != nil {
		return unlessEnded(ctx, err)
	}
	defer stop()
	l.catalog.Store(catalog)
	defer l.catalog.Store(nil)

	var following sync.WaitGroup
	namesakes := map[string]int{}
	for i := range l.Sources {
		f := l.newFeed(&l.Sources[i], namesakes[l.Sources[i].Path])
		if namesakes[f.source.Path]++; isURL(f.source.Path) {
			l.scanned.Add(1)
			following.Go(func() { f.poll(ctx) })
		} else {
			following.Go(func() { f.watch(ctx) })
		}
	}
	catalog.Tend(ctx, upkeepEvery)
	following.Wait()
	return nil
}

// commit makes stored batches count. The manifest goes first, so that nothing is fitted that will not be archived.
func (l *Live) commit(ctx context.Context, manifest *schemas.Manifest) error {
	if err := l.Bus.SendManifest(ctx, liveRequest, manifest); err != nil {
		return err
	}
	if err := l.Bus.Shelve(ctx, manifest.Batches); err != nil {
		return err
	}
	l.metrics.countRecords(manifest)
	return nil
}

// zoneOf returns the zone in which an entity's dates end, if it is known.
func (l *Live) zoneOf(catalog *bus.Catalog, entity string) schemas.Zone {
	return cmp.Or(l.Zones[entity], catalog.Zone(entity))
}

func unlessEnded(ctx context.Context, err error) error {
	if ctx.Err() == nil {
		return err
	}
	return nil
}

// Ready reports whether the service takes pushes.
func (l *Live) Ready() bool { return l.catalog.Load() != nil }

// Scanning reports whether files that were there when the service started are still being read. It does not wait for a
// file that may be unfinished, or for a URL.
func (l *Live) Scanning() bool { return l.scanned.Load() < int64(len(l.Sources)) }

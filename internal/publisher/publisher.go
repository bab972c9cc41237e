// Package publisher is the service that writes results and market data to Parquet, and then tells pricers.
package publisher

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/pause"
)

const (
	// waitingDeliveries may have their results published and still wait to be archived. It bounds memory.
	waitingDeliveries = 4
	// headStart is how long a standing publisher lets a fit run before it archives the data, unless more is waiting.
	headStart = 250 * time.Millisecond
	// The pause after a failed write doubles from firstPause to longestPause.
	firstPause, longestPause = 50 * time.Millisecond, 5 * time.Second
)

// Service is a publisher. It must not be copied once it runs.
type Service struct {
	Bus    *bus.Bus
	Outbox *bus.Outbox
	Lake   *lake.Lake
	Log    *slog.Logger
	// Persist makes the service retry a failed write for ever. Otherwise the failure ends Run.
	Persist bool
	// Published, if set, is told of each delivery once it is durable. A delivery may come more than once. Calls do not
	// overlap.
	Published func(*bus.Delivery)

	results, archives health
	traced            subjectSet
	telling           sync.Mutex
}

// Healthy returns the error of any write that is being retried, for a readiness check. It may be called at any time.
func (s *Service) Healthy() error { return errors.Join(s.results.get(), s.archives.get()) }

// Run publishes until ctx ends. Of the standing publishers one does so at a time, and the others stand by.
func (s *Service) Run(ctx context.Context) error {
	err := s.Outbox.InTurn(ctx, s.takeTurn)
	if ctx.Err() != nil {
		return nil //nolint:nilerr // Being told to stop is no failure, and nothing unfinished was acknowledged.
	}
	return err
}

// takeTurn puts results first, so that pricers do not wait while market data is archived. A delivery is acknowledged
// only when both are durable.
func (s *Service) takeTurn(ctx context.Context) error {
	defer s.results.set(nil)
	defer s.archives.set(nil)
	published := make(chan *bus.Delivery, waitingDeliveries)
	lanes, running := errgroup.WithContext(ctx)
	lanes.Go(func() error {
		defer close(published)
		return s.publishResults(running, published)
	})
	lanes.Go(func() error { return s.archiveDeliveries(running, published) })
	err := lanes.Wait()
	for delivery := range published {
		delivery.Release()
	}
	return err
}

func (s *Service) publishResults(ctx context.Context, published chan<- *bus.Delivery) error {
	for {
		delivery, err := s.Outbox.Next(ctx)
		if err != nil {
			return err
		}
		if err := s.insist(ctx, &s.results, func() error { return s.publish(ctx, delivery.Results) }); err != nil {
			delivery.Release()
			return err
		}
		if !delivery.Repeats && len(delivery.Manifests) == 0 && len(s.untraced(delivery.Results)) == 0 {
			s.acknowledge(delivery)
			continue
		}
		select {
		case published <- delivery:
		case <-ctx.Done():
			delivery.Release()
			return ctx.Err()
		}
	}
}

func (s *Service) archiveDeliveries(ctx context.Context, published <-chan *bus.Delivery) error {
	for first := range published {
		due := []*bus.Delivery{first}
		// New quotes are being fitted for a pricer who waits, and archiving them would take a core and the tables' lock.
		if s.Persist && len(first.Results) == 0 {
			select {
			case next, open := <-published:
				if open {
					due = append(due, next)
				}
			case <-time.After(headStart):
			}
		}
		for i, delivery := range due {
			if err := s.insist(ctx, &s.archives, func() error { return s.archive(ctx, delivery) }); err != nil {
				for _, unfinished := range due[i:] {
					unfinished.Release()
				}
				return err
			}
			s.acknowledge(delivery)
		}
	}
	return nil
}

func (s *Service) acknowledge(delivery *bus.Delivery) {
	s.telling.Lock()
	defer s.telling.Unlock()
	if delivery.Done(); s.Published != nil {
		s.Published(delivery)
	}
}

// insist keeps hold of a failing write. Handed back, it could come again after a later one, and undo a correction.
func (s *Service) insist(ctx context.Context, lane *health, write func() error) error {
	for wait := firstPause; ; wait = min(2*wait, longestPause) {
		err := write()
		if err == nil && wait > firstPause {
			s.Log.Info("writes succeed again")
		}
		if lane.set(err); err == nil || !s.Persist || ctx.Err() != nil {
			return err
		}
		s.Log.Error("a write failed and will be tried again", "error", err)
		if !pause.For(ctx, wait) {
			return ctx.Err()
		}
	}
}

// health is the outcome of the last write of one kind.
type health struct {
	mu  sync.Mutex
	err error
}

func (h *health) set(err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.err = err
}

func (h *health) get() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.err
}

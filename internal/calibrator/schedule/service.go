// Package schedule turns cron slots, new data and requests into jobs.
//
// One replica leads at a time. It keeps at most one live job in flight for each series, so that every fit can start from
// the one before. It stores its progress only after enqueueing, and a slot's job has the same ID whoever enqueues it, so
// any failure is met in one way: the term ends, and the next one starts from what was stored.
package schedule

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/pause"
)

// retryPause keeps a failing server from being hammered.
const retryPause = time.Second

// errReplan ends a term whose calibrations no longer suit the kinds of data that there are.
var errReplan = errors.New("the calibrations have changed")

// Service is one replica of the scheduler.
type Service struct {
	Bus *bus.Bus
	// Resolve returns the calibrations, each after the one that it depends on, given which kinds of data are present.
	Resolve func(present func(target.Kinds) bool) ([]plan.Calibration, error)
	Facts   map[string]target.Facts
	// Admits, if it is set, picks among the entities.
	Admits func(entity string) bool
	// Hold, if it is set, keeps slots from firing while it reports that data from before them is still being read.
	Hold      func() bool
	Calendars Calendars
	Log       *slog.Logger
	// Metrics may be nil.
	Metrics prometheus.Registerer

	// clock is nil for the system's.
	clock clock
}

func (s *Service) held() bool { return s.Hold != nil && s.Hold() }

type clock interface {
	Now() time.Time
	// At returns a channel that is ready from the given time.
	At(time.Time) <-chan time.Time
}

type systemClock struct{}

func (systemClock) Now() time.Time                  { return time.Now().UTC() }
func (systemClock) At(t time.Time) <-chan time.Time { return time.After(time.Until(t)) }

// Run leads or stands by until ctx ends. It rides out trouble with the server.
func (s *Service) Run(ctx context.Context) error {
	metrics, err := newMetrics(s.Metrics)
	if err != nil {
		return err
	}
	defer metrics.unregister()
	for ctx.Err() == nil {
		err := s.Bus.Lead(ctx, "scheduler", func(ctx context.Context) error { return s.lead(ctx, metrics) })
		if ctx.Err() != nil || errors.Is(err, errReplan) {
			continue
		}
		s.Log.Warn("scheduling is interrupted, and will resume where it stopped", "error", err)
		pause.For(ctx, retryPause)
	}
	return nil
}

// Package schedule turns cron slots, new data and requests into jobs.
package schedule

import (
	"context"
	"log/slog"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit/target"
)

// Service is one replica of the scheduler.
type Service struct {
	Bus       *bus.Bus
	Resolve   func(present func(target.Kinds) bool) ([]plan.Calibration, error)
	Facts     map[string]target.Facts
	Admits    func(entity string) bool
	Calendars Calendars
	Log       *slog.Logger
	Metrics   prometheus.Registerer
}

// Run schedules until ctx ends.
func (s *Service) Run(ctx context.Context) error { <-ctx.Done(); return nil }

// Routes adds POST /v1/calibrations/{name}/run.
func (s *Service) Routes(mux *http.ServeMux) {}

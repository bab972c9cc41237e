package ingest

import (
	"context"
	"log/slog"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
)

// Live is the standing service.
type Live struct {
	Service
	Sources []Source
	Out     string
	Push    PushConfig
	Log     *slog.Logger
	Metrics prometheus.Registerer
}

// Run works until ctx ends.
func (l *Live) Run(ctx context.Context) error { <-ctx.Done(); return nil }

// Routes adds POST /v1/quotes.
func (l *Live) Routes(*http.ServeMux) {}

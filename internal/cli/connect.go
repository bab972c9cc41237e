package cli

import (
	"context"
	"log/slog"
	"path/filepath"

	"github.com/recal/recal/internal/bus"
)

func (s *setup) openBus(ctx context.Context, log *slog.Logger) (*bus.Bus, error) {
	return bus.Open(ctx, bus.Options{URL: s.NATS.URL, Dir: filepath.Join(s.stateDir(), "nats"), Log: log})
}

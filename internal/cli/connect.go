package cli

import (
	"context"
	"log/slog"
	"path/filepath"

	"github.com/recal/recal/internal/bus"
)

// openBus connects to the configured server, or to that of a service on the output folder, or else embeds one.
func (s *setup) openBus(ctx context.Context, log *slog.Logger) (*bus.Bus, error) {
	return bus.Open(ctx, s.busOptions(log))
}

func (s *setup) busOptions(log *slog.Logger) bus.Options {
	return bus.Options{URL: s.NATS.URL, Dir: filepath.Join(s.stateDir(), "nats"), Settings: s.NATS.Settings, Log: log}
}

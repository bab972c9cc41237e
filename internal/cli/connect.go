package cli

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/readonly"
	"github.com/recal/recal/internal/lake"
)

// openBus connects to the configured server, or to that of a service on the output folder, or else embeds one.
func (s *setup) openBus(ctx context.Context, log *slog.Logger) (*bus.Bus, error) {
	return bus.Open(ctx, s.busOptions(log))
}

func (s *setup) busOptions(log *slog.Logger) bus.Options {
	return bus.Options{URL: s.NATS.URL, Dir: filepath.Join(s.stateDir(), "nats"), Settings: s.NATS.Settings, Log: log}
}

// loadLake starts a command that works on tables that are already there.
func (a *App) loadLake(f *flags) (*setup, *lake.Lake, error) {
	s, err := a.load(f, nil)
	if err != nil {
		return nil, nil, err
	}
	tables, err := s.openLake()
	if err != nil {
		return nil, nil, err
	}
	written, err := tables.Written()
	if err == nil && !written {
		err = fmt.Errorf("%s holds no tables; --out names the folder that recal wrote", s.Out)
	}
	return s, tables, err
}

func (s *setup) openLake() (*lake.Lake, error) { return lake.Open(s.Out) }

// stateDir is the local folder for what belongs to the output and is no table, such as the embedded server's streams.
func (s *setup) stateDir() string {
	if !lake.InBucket(s.Out) {
		return filepath.Join(s.Out, ".recal")
	}
	cache, err := os.UserCacheDir()
	if err != nil { // A service may have no home.
		cache = os.TempDir()
	}
	key := sha256.Sum256([]byte(strings.TrimRight(s.Out, "/")))
	return filepath.Join(cache, "recal", hex.EncodeToString(key[:8]))
}

// connectAsPricer needs no more than the read-only user may do.
func (s *setup) connectAsPricer() (*readonly.Reader, error) {
	options, err := s.NATS.ClientOptions()
	if err != nil {
		return nil, err
	}
	return readonly.Connect(s.NATS.URL, options...)
}

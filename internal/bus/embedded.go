package bus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
)

// embedded is a JetStream server in this process.
type embedded struct {
	server *server.Server
	lock   *flock.Flock
}

// startEmbedded waits for the store's lock, because two servers on one store lose messages without an error.
func startEmbedded(ctx context.Context, dir string, log *slog.Logger) (*embedded, error) {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Clean(dir) + ".lock")
	locked, err := lock.TryLock()
	if err == nil && !locked {
		log.Info("waiting for another recal process to finish with this output folder", "lock", lock.Path())
		_, err = lock.TryLockContext(ctx, 50*time.Millisecond)
	}
	if err != nil {
		return nil, fmt.Errorf("lock %s: %w", lock.Path(), err)
	}
	started, err := startServer(&server.Options{
		ServerName: "recal",
		DontListen: true,
		NoSigs:     true,
		JetStream:  true,
		StoreDir:   dir,
		// By default a write is acknowledged up to two minutes before it reaches the disk.
		SyncAlways: true,
		// The streams have their own limits, which the server would otherwise reserve against the free disk space.
		JetStreamMaxStore:  math.MaxInt64 / 2,
		JetStreamMaxMemory: 64 << 20,
	}, log)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("start the embedded NATS server in %s: %w", dir, err), lock.Unlock())
	}
	return &embedded{started, lock}, nil
}

func startServer(options *server.Options, log *slog.Logger) (*server.Server, error) {
	s, err := server.NewServer(options)
	if err != nil {
		return nil, err
	}
	logger := &serverLog{log: log}
	s.SetLogger(logger, false, false)
	s.Start()
	if logger.fatal.Load() == nil && s.ReadyForConnections(time.Minute) {
		return s, nil
	}
	s.Shutdown()
	if cause := logger.fatal.Load(); cause != nil {
		return nil, errors.New(*cause)
	}
	return nil, errors.New("it was not ready within a minute")
}

func (e *embedded) stop() error {
	e.server.Shutdown()
	e.server.WaitForShutdown()
	return e.lock.Unlock()
}

// serverLog passes on the server's errors, and keeps the one that stops it from starting.
type serverLog struct {
	log   *slog.Logger
	fatal atomic.Pointer[string]
}

func (l *serverLog) Fatalf(format string, args ...any) {
	l.fatal.Store(new(fmt.Sprintf(format, args...)))
}
func (l *serverLog) Errorf(format string, args ...any) {
	l.log.Error("NATS server: " + fmt.Sprintf(format, args...))
}
func (l *serverLog) Warnf(format string, args ...any) {
	l.log.Debug("NATS server: " + fmt.Sprintf(format, args...))
}
func (*serverLog) Noticef(string, ...any) {}
func (*serverLog) Debugf(string, ...any)  {}
func (*serverLog) Tracef(string, ...any)  {}

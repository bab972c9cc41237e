package bus

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/recal/recal/internal/pause"
	"github.com/recal/recal/internal/secure"
)

const (
	defaultListen = "127.0.0.1:4222"
	lockPoll      = 50 * time.Millisecond
)

// embedded is a JetStream server in this process.
type embedded struct {
	server  *server.Server
	lock    *flock.Flock
	dir     string
	address address
}

// embedOrJoin waits for the store's lock, because two servers on one store lose messages without an error. A command
// connects instead if a service holds the lock, while a second service stands by to take over.
func (b *Bus) embedOrJoin(ctx context.Context, dir string) error {
	dir = filepath.Clean(dir)
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return err
	}
	lock := flock.New(dir + ".lock")
	for first := true; ; first = false {
		if locked, err := lock.TryLock(); err != nil {
			return fmt.Errorf("lock %s: %w", lock.Path(), err)
		} else if locked {
			return b.embed(&embedded{lock: lock, dir: dir})
		}
		if !b.standing {
			if b.conn = addressFileOf(dir).join(b.connectOptions()); b.conn != nil {
				return nil
			}
		}
		if first {
			b.log.Info("waiting for another recal process to finish with this output folder", "lock", lock.Path())
		}
		if !pause.For(ctx, lockPoll) {
			return fmt.Errorf("lock %s: %w", lock.Path(), ctx.Err())
		}
	}
}

func (b *Bus) embed(e *embedded) error {
	options, err := b.serverOptions(e)
	if err == nil {
		e.server, err = startServer(options, b.log)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("start the embedded NATS server in %s: %w", e.dir, err), e.lock.Unlock())
	}
	b.embedded, e.address.ServerID = e, e.server.ID()
	if bound, ok := e.server.Addr().(*net.TCPAddr); ok {
		if e.address.NATS = bound.String(); bound.IP.IsUnspecified() {
			e.address.NATS = net.JoinHostPort("127.0.0.1", strconv.Itoa(bound.Port))
		}
	}
	b.conn, err = nats.Connect("", append(b.connectOptions(), nats.InProcessServer(e.server), nats.UserInfo(localUser, e.address.Password))...)
	return err
}

func (b *Bus) serverOptions(e *embedded) (options *server.Options, err error) {
	// A service that was killed leaves its address behind.
	if err := addressFileOf(e.dir).remove(); err != nil {
		return nil, err
	}
	options = &server.Options{DontListen: true}
	if b.standing {
		if options, err = b.settings.listening(&e.address); err != nil {
			return nil, err
		}
		if options.Host, options.Port, err = freePort(b.settings.Listen, b.log); err != nil {
			return nil, err
		}
		if err := os.WriteFile(e.servedMark(), nil, 0o600); err != nil {
			return nil, err
		}
	}
	options.ServerName, options.NoSigs, options.JetStream, options.StoreDir = "recal", true, true, e.dir
	// By default a write is acknowledged up to two minutes before it reaches the disk.
	options.SyncAlways = true
	// The streams have their own limits, which the server would otherwise reserve against the free disk space.
	options.JetStreamMaxStore, options.JetStreamMaxMemory = math.MaxInt64/2, 64<<20
	return options, nil
}

// listening returns the users and certificate of a server that others connect to, and notes what local commands need.
func (s *Settings) listening(a *address) (options *server.Options, err error) {
	a.Password = rand.Text()
	options = &server.Options{TLSTimeout: 5, AuthTimeout: 10}
	if options.Users, err = serverUsers(s.Users, a.Password); err != nil {
		return nil, err
	}
	if options.TLSConfig, err = s.TLS.ServerTLS(); err != nil {
		return nil, fmt.Errorf("nats: %w", err)
	}
	if options.TLSConfig != nil {
		a.Certificate, err = filepath.Abs(s.TLS.Cert)
	}
	return options, err
}

// freePort tries the address first, because the server cannot be handed a listener or a second choice.
func freePort(chosen string, log *slog.Logger) (host string, port int, err error) {
	listener, err := secure.Listen(chosen, defaultListen, log)
	if err != nil {
		return "", 0, fmt.Errorf("nats.listen: %w", err)
	}
	bound := listener.Addr().(*net.TCPAddr)
	if port = bound.Port; strings.HasSuffix(chosen, ":0") {
		port = server.RANDOM_PORT
	}
	return bound.IP.String(), port, listener.Close()
}

// servedMark names a file that exists once a standing service has used the store.
func (e *embedded) servedMark() string { return e.dir + ".served" }

func (e *embedded) served() bool {
	_, err := os.Stat(e.servedMark())
	return !errors.Is(err, os.ErrNotExist)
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
	err := addressFileOf(e.dir).remove()
	e.server.Shutdown()
	e.server.WaitForShutdown()
	return errors.Join(err, e.lock.Unlock())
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

package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"golang.org/x/net/netutil"

	"github.com/recal/recal/internal/secure"
)

const (
	defaultListen  = "127.0.0.1:8080"
	maxConnections = 4096
	maxHeaderBytes = 64 << 10

	headerTimeout  = 10 * time.Second
	requestTimeout = 2 * time.Minute
	idleTimeout    = 2 * time.Minute
	// stallTimeout bounds each write rather than a whole response, since an event stream has no end.
	stallTimeout = 30 * time.Second
	closeTimeout = 2 * time.Second
)

// Server answers health checks from the moment it listens, and everything else while it has routes to show.
type Server struct {
	// URL is where it listens.
	URL string

	http     *http.Server
	guard    *guard
	site     atomic.Pointer[site]
	draining atomic.Bool
	served   chan error
}

type site struct {
	lifetime context.Context
	routes   http.Handler
	obstacle func() string
}

// Listen starts a server.
func Listen(config *Config, log *slog.Logger) (*Server, error) {
	if err := config.Validate(); err != nil {
		return nil, fmt.Errorf("http: %w", err)
	}
	guard, err := newGuard(config.Users)
	if err != nil {
		return nil, err
	}
	encryption, err := config.TLS.ServerTLS()
	if err != nil {
		return nil, fmt.Errorf("http: %w", err)
	}
	listener, err := secure.Listen(config.Listen, defaultListen, log)
	if err != nil {
		return nil, fmt.Errorf("http.listen: %w", err)
	}
	s := &Server{URL: "http://" + listener.Addr().String(), guard: guard, served: make(chan error, 1)}
	s.http = &http.Server{
		Handler: http.HandlerFunc(s.answer), TLSConfig: encryption, MaxHeaderBytes: maxHeaderBytes,
		ReadHeaderTimeout: headerTimeout, ReadTimeout: requestTimeout, IdleTimeout: idleTimeout,
		ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	listener = impatientListener{netutil.LimitListener(listener, maxConnections)}
	if encryption == nil {
		go func() { s.served <- s.http.Serve(listener) }()
	} else {
		s.URL = "https://" + listener.Addr().String()
		go func() { s.served <- s.http.ServeTLS(listener, "", "") }()
	}
	return s, nil
}

// Show serves routes, and ends their requests, with ctx. The obstacle is what keeps the service from being ready, or
// the empty text; anybody may read it.
func (s *Server) Show(ctx context.Context, routes http.Handler, obstacle func() string) {
	s.site.Store(&site{ctx, routes, obstacle})
}

// Drain reports the server unready and refuses further writes.
func (s *Server) Drain() { s.draining.Store(true) }

// Close gives the requests in hand a moment to finish, and stops.
func (s *Server) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), closeTimeout)
	defer cancel()
	if s.http.Shutdown(ctx) != nil {
		_ = s.http.Close() // Its error is that of the listener, which is closed already.
	}
	if err := <-s.served; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func (s *Server) answer(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("X-Frame-Options", "DENY")
	site := s.site.Load()
	if site != nil && site.lifetime.Err() != nil {
		site = nil
	}
	switch {
	case r.URL.Path == "/healthz":
		fmt.Fprintln(w, "alive")
	case r.URL.Path == "/readyz":
		if obstacle := s.obstacle(site); obstacle != "" {
			http.Error(w, obstacle, http.StatusServiceUnavailable)
		} else {
			fmt.Fprintln(w, "ready")
		}
	case !s.guard.admit(w, r):
	case site == nil || writes(r) && s.draining.Load():
		refuse(w, http.StatusServiceUnavailable, "the service is "+s.obstacle(site))
	default:
		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		defer context.AfterFunc(site.lifetime, cancel)()
		site.routes.ServeHTTP(w, r.WithContext(ctx))
	}
}

func (s *Server) obstacle(site *site) string {
	switch {
	case s.draining.Load():
		return "draining"
	case site == nil:
		return "starting"
	}
	return site.obstacle()
}

// impatientListener drops a client that stops reading.
type impatientListener struct{ net.Listener }

func (l impatientListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return impatientConn{conn}, nil
}

type impatientConn struct{ net.Conn }

func (c impatientConn) Write(p []byte) (int, error) {
	if err := c.SetWriteDeadline(time.Now().Add(stallTimeout)); err != nil {
		return 0, err
	}
	return c.Conn.Write(p)
}

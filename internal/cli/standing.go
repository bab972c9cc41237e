package cli

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/secure"
	"github.com/recal/recal/internal/version"
	"github.com/recal/recal/internal/web"
)

// standing is a process that runs services until it is stopped.
type standing struct {
	*setup
	app   *App
	log   *slog.Logger
	drain time.Duration
	parts []part
	// web is nil until it listens.
	web *web.Server
}

// part adds services to an assembly. They stop before those of the parts ahead of it, which finish what they leave.
type part func(context.Context, *assembly) error

// assembly is the services on one connection. When NATS trouble ends any of them, a new assembly replaces them all.
type assembly struct {
	*standing
	bus      *bus.Bus
	routes   *http.ServeMux
	metrics  *prometheus.Registry
	services []func(context.Context) error
	// tryStore is nil in a process that writes no tables.
	tryStore func(context.Context) error
	// started is nil unless a service takes a while to become useful.
	started func() bool
	// writeFailure is nil in a process that writes no tables, and scanning in one that watches no files.
	writeFailure func() error
	scanning     func() bool
}

// stand runs the parts until ctx ends, and then drains them.
func (a *App) stand(ctx context.Context, s *setup, name string, drain time.Duration, parts ...part) (err error) {
	if err := s.checkSecrets(); err != nil {
		return usage(err)
	}
	p := &standing{setup: s, app: a, log: a.serviceLog(s).With("service", name), drain: drain, parts: parts}
	defer func() {
		if p.web != nil {
			err = errors.Join(err, p.web.Close())
		}
	}()
	// Health checks are answered during the wait for an outside server. A standby for an embedded one must not listen
	// yet, since the process that it waits for has the port.
	if s.NATS.URL != "" {
		if err := p.listen(); err != nil {
			return err
		}
	}
	err = bus.Retry(ctx, func() error {
		err := p.assemble(ctx)
		if ctx.Err() == nil && bus.Transient(err) {
			p.log.Warn("the services will start once NATS and the store answer", "error", err)
		}
		return err
	})
	if ctx.Err() != nil && (errors.Is(err, context.Canceled) || bus.Transient(err)) {
		err = nil
	}
	if err == nil {
		p.log.Info("stopped")
	}
	return err
}

func (p *standing) listen() (err error) {
	if p.web != nil {
		return nil
	}
	if p.web, err = web.Listen(&p.HTTP, p.log); err != nil {
		return err
	}
	p.log.Info("listening", "http", p.web.URL, "version", version.String())
	p.warnIfClear("http", p.HTTP.Listen, p.HTTP.TLS)
	if p.NATS.URL == "" {
		p.warnIfClear("nats", p.NATS.Listen, p.NATS.TLS.Certificate)
	}
	return nil
}

func (p *standing) warnIfClear(block, address string, certificate secure.Certificate) {
	if address != "" && !secure.Loopback(address) && certificate.Cert == "" {
		p.log.Warn("credentials cross the network in the clear; set "+block+".tls, unless a proxy encrypts them", "address", address)
	}
}

func (p *standing) assemble(ctx context.Context) (err error) {
	options := p.busOptions(p.log)
	options.Standing = true
	b, err := bus.Open(ctx, options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, b.Close()) }()
	if err := p.listen(); err != nil {
		return err
	}
	a := &assembly{standing: p, bus: b, routes: http.NewServeMux(), metrics: prometheus.NewRegistry()}
	web.RegisterProcess(a.metrics)
	a.routes.Handle("GET /metrics", promhttp.HandlerFor(a.metrics, promhttp.HandlerOpts{}))
	for _, add := range p.parts {
		if err := add(ctx, a); err != nil {
			return err
		}
	}
	return a.run(ctx)
}

func (a *assembly) run(ctx context.Context) error {
	natsURL, err := a.bus.Advertise(a.web.URL)
	if err != nil {
		return err
	}
	monitor := web.NewMonitor(a.bus, a.tryStore, a.metrics, a.log)
	lifetime, end := context.WithCancel(context.WithoutCancel(ctx))
	defer end()
	a.web.Show(lifetime, a.routes, func() string {
		if a.started != nil && !a.started() {
			return "starting"
		}
		obstacle := monitor.Obstacle()
		if obstacle == "" && a.writeFailure != nil && a.writeFailure() != nil {
			return web.StoreUnwritable
		}
		return obstacle
	})
	a.log.Info("started", "http", a.web.URL, "nats", natsURL)
	return runGroup(ctx, append(a.services, monitor.Run), func() {
		a.web.Drain()
		a.log.Info("draining")
	})
}

// runGroup runs services until one of them ends, or until ctx does and it calls draining. It then stops them from the
// last to the first, waiting for each, and returns the first error that stopping did not cause.
func runGroup(ctx context.Context, services []func(context.Context) error, draining func()) error {
	ended := make(chan error, len(services))
	var stops []func()
	for _, run := range services {
		running, stop := context.WithCancel(context.WithoutCancel(ctx))
		done := make(chan struct{})
		go func() {
			defer close(done)
			if err := run(running); running.Err() == nil {
				ended <- err
			}
		}()
		stops = append(stops, func() { stop(); <-done })
	}
	var err error
	select {
	case err = <-ended:
	case <-ctx.Done():
		draining()
	}
	for _, stop := range slices.Backward(stops) {
		stop()
	}
	return err
}

package client_test

import (
	"context"
	"net"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/recal/recal/client"
	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/pricers"
	"github.com/recal/recal/internal/publisher"
	"github.com/recal/recal/schemas"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// site is an output folder and a NATS server, with a query service and a read-only user.
type site struct {
	t      testing.TB
	out    string
	tables *lake.Lake
	server *server.Server
	port   int
	bus    *bus.Bus
	marks  int
}

func newSite(t testing.TB) *site {
	s := &site{t: t, out: t.TempDir(), port: server.RANDOM_PORT}
	var err error
	s.tables, err = lake.Open(s.out)
	check(t, err)
	s.start(t.TempDir())
	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	service := &pricers.Service{Bus: s.bus, Lake: s.tables, Log: bustest.Log(t)}
	running.Go(func() { _ = service.Run(ctx) })
	t.Cleanup(func() { stop(); running.Wait() })
	for !s.server.GlobalAccount().SubscriptionInterest(schemas.QuerySubject(schemas.AskAsOf)) {
		time.Sleep(time.Millisecond)
	}
	return s
}

// start has messages so small that a history needs several.
func (s *site) start(store string) {
	started, err := server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: s.port, NoSigs: true, JetStream: true, StoreDir: store, MaxPayload: 24 << 10,
		Users: []*server.User{
			{Username: "service", Password: "s"}, {Username: "pricer", Password: "p", Permissions: bus.RolePricer.Permissions()},
		},
	})
	check(s.t, err)
	started.Start()
	s.t.Cleanup(func() { started.Shutdown(); started.WaitForShutdown() })
	if !started.ReadyForConnections(time.Minute) {
		s.t.Fatal("the NATS server did not start")
	}
	address, _ := started.Addr().(*net.TCPAddr)
	s.server, s.port, s.bus = started, address.Port, bustest.Open(s.t, "nats://service:s@"+address.String())
}

func (s *site) publish(results ...schemas.Result) {
	s.t.Helper()
	_, err := s.tables.WriteResults(s.t.Context(), results)
	check(s.t, err)
	check(s.t, publisher.RestoreLatest(s.t.Context(), s.bus, results, nil))
}

func (s *site) mark(action schemas.Action, run schemas.Result) {
	s.t.Helper()
	s.marks++
	marks := []schemas.Mark{{
		Time: time.Unix(int64(s.marks), 0).UTC(), Action: action, Entity: run.Entity, Curve: run.Curve,
		Calibration: run.Calibration, RunID: run.RunID, Operator: "ann",
	}}
	check(s.t, s.tables.WriteMarks(s.t.Context(), marks))
	check(s.t, publisher.RestoreLatest(s.t.Context(), s.bus, []schemas.Result{run}, marks))
}

// connect fails the test if the client does anything that the read-only user may not.
func (s *site) connect() *client.Client {
	c, err := client.Connect(s.server.ClientURL(), nats.UserInfo("pricer", "p"), nats.ReconnectWait(10*time.Millisecond),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { s.t.Error(err) }))
	check(s.t, err)
	s.t.Cleanup(c.Close)
	return c
}

// onBoth runs a test against NATS and against the folder, which must answer alike.
func onBoth(t *testing.T, test func(*testing.T, *site, *client.Client)) {
	t.Parallel()
	t.Run("nats", func(t *testing.T) {
		s := newSite(t)
		test(t, s, s.connect())
	})
	t.Run("folder", func(t *testing.T) {
		s := newSite(t)
		c, err := client.Open(s.out)
		check(t, err)
		test(t, s, c)
	})
}

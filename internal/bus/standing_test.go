package bus_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/secure"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

// stand embeds a server as a standing service does.
func stand(t *testing.T, dir string, settings bus.Settings) *bus.Bus {
	t.Helper()
	settings.Listen = "127.0.0.1:0"
	b := openWith(t, bus.Options{Dir: dir, Settings: settings, Standing: true})
	_, err := b.Advertise("")
	check(t, err)
	return b
}

func openWith(t *testing.T, options bus.Options) *bus.Bus {
	t.Helper()
	options.Log = bustest.Log(t)
	b, err := bus.Open(t.Context(), options)
	check(t, err)
	t.Cleanup(func() { check(t, b.Close()) })
	return b
}

func enqueueLive(t *testing.T, b *bus.Bus, id int) {
	t.Helper()
	check(t, b.Enqueue(t.Context(), schemas.PriorityLive, &schemas.Job{ID: fmt.Sprint(id), Request: "r"}))
}

func mustHoldJobs(t *testing.T, b *bus.Bus, want uint64) {
	t.Helper()
	check(t, bus.Retry(t.Context(), func() error {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		backlog, err := b.Backlog(ctx)
		if err == nil && backlog.Jobs[schemas.PriorityLive] != want {
			t.Errorf("the queue holds %d jobs, want %d", backlog.Jobs[schemas.PriorityLive], want)
		}
		return err
	}))
}

func TestACommandJoinsAServiceAndFollowsItsRestart(t *testing.T) {
	t.Setenv("PASSWORD", "hunter2")
	cert, key := testenv.Certificate(t)
	for name, settings := range map[string]bus.Settings{
		"open": {},
		"secured": {
			Users: []bus.User{{Name: "desk", Role: bus.RolePricer, Password: secure.Secret{Env: "PASSWORD"}}},
			TLS:   bus.TLS{Certificate: secure.Certificate{Cert: cert, Key: key}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "nats")
			service := stand(t, dir, settings)
			info, err := os.Stat(filepath.Join(dir, "..", "serve.json"))
			if check(t, err); info.Mode().Perm() != 0o600 && runtime.GOOS != "windows" {
				t.Errorf("the address file has mode %v", info.Mode())
			}
			command := openWith(t, bus.Options{Dir: dir})
			enqueueLive(t, command, 1)
			check(t, errors.Join(command.Clear(t.Context()), service.Close()))
			service = stand(t, dir, settings)
			enqueueLive(t, command, 2)
			mustHoldJobs(t, service, 2)
		})
	}
}

func TestACommandLeavesAStoppedServiceItsWork(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "nats")
	service := stand(t, dir, bus.Settings{})
	enqueueLive(t, service, 1)
	check(t, service.Close())
	command := openWith(t, bus.Options{Dir: dir})
	check(t, command.Clear(t.Context()))
	mustHoldJobs(t, command, 1)
}

func TestPublishingRidesOutARestartAndNoticesALostStore(t *testing.T) {
	node := bustest.Start(t, nil)
	b := bustest.Open(t, node.URL())
	enqueueLive(t, b, 1)
	node.Stop()
	sent := make(chan error)
	go func() { sent <- b.Enqueue(t.Context(), schemas.PriorityLive, &schemas.Job{ID: "2", Request: "r"}) }()
	node.Restart()
	check(t, <-sent)
	mustHoldJobs(t, b, 2)

	node.Stop()
	node.LoseStore()
	node.Restart()
	bustest.Open(t, node.URL())
	var err error
	check(t, bus.Retry(t.Context(), func() error {
		if _, err = b.Backlog(t.Context()); errors.Is(err, bus.ErrStreamsLost) {
			return nil
		}
		return err
	}))
	if !errors.Is(err, bus.ErrStreamsLost) {
		t.Errorf("streams that another process made anew gave %v", err)
	}
}

func TestPublishingRidesOutAnElection(t *testing.T) {
	if testing.Short() {
		t.Skip("an election takes seconds")
	}
	t.Parallel()
	cluster := bustest.StartCluster(t)
	b := openWith(t, bus.Options{URL: cluster.URL(), Settings: bus.Settings{Replicas: 3}})
	_, err := b.Outbox(t.Context(), "r")
	check(t, err)
	consumer, err := connect(t, cluster.URL()).Consumer(t.Context(), schemas.ResultStream, "publisher-r")
	check(t, err)
	if followers := consumer.CachedInfo().Cluster.Replicas; len(followers) != 2 {
		t.Errorf("a command's consumer has %d followers, so it would not outlive its node", len(followers))
	}
	enqueueLive(t, b, 1)
	cluster.StreamLeader(schemas.JobStream).Stop()
	enqueueLive(t, b, 2)
	mustHoldJobs(t, b, 2)
}

func connect(t *testing.T, url string) jetstream.JetStream {
	t.Helper()
	conn, err := nats.Connect(url)
	check(t, err)
	t.Cleanup(conn.Close)
	js, err := jetstream.New(conn)
	check(t, err)
	return js
}

func TestValuesAreNotReadFromAReplicaThatMayLag(t *testing.T) {
	url := bustest.Server(t)
	b, spy := bustest.Open(t, url), connect(t, url).Conn()
	direct, err := spy.SubscribeSync("$JS.API.DIRECT.GET.>")
	check(t, errors.Join(err, spy.Flush()))
	var note int
	check(t, b.UpdateLatest(t.Context(), "key", func(*schemas.Latest) bool { return true }))
	check(t, errors.Join(b.JobNotes().Put(t.Context(), "key", 7), b.JobNotes().Get(t.Context(), "key", &note), spy.Flush()))
	if asked, _, _ := direct.Pending(); asked != 0 || note != 7 {
		t.Errorf("%d reads were open to any replica, and the note is %d", asked, note)
	}
}

func TestAWatchResumesAfterARestartBeforeItsHeartbeatsAreMissed(t *testing.T) {
	t.Parallel()
	node := bustest.Start(t, nil)
	b := bustest.Open(t, node.URL())
	shelve := func(entity string) {
		check(t, b.Shelve(t.Context(), []schemas.BatchRef{{Kind: schemas.KindOptions, Entity: entity, Dates: []schemas.Date{1}}}))
	}
	shelve("A")
	catalog, err := b.WatchCatalog(t.Context())
	check(t, err)
	node.Stop()
	node.Restart()
	shelve("B")
	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Second)
	defer cancel()
	check(t, catalog.Sync(ctx))
	if changes := catalog.TakeChanges(); len(changes) != 1 || changes[0].Entity != "B" {
		t.Errorf("the changes are %+v", changes)
	}
}

func TestOnlyAServiceChangesTheLimitsOfAStream(t *testing.T) {
	url := bustest.Server(t)
	js := connect(t, url)
	for _, step := range []struct {
		standing   bool
		days, want time.Duration
	}{{false, 2, 2}, {false, 3, 2}, {true, 0, 2}, {true, 3, 3}} {
		settings := bus.Settings{MaxAge: target.Age(step.days * 24 * time.Hour), MaxBytes: 64 << 20}
		openWith(t, bus.Options{URL: url, Settings: settings, Standing: step.standing})
		stream, err := js.Stream(t.Context(), schemas.ResultStream)
		check(t, err)
		if got := stream.CachedInfo().Config; got.MaxAge != step.want*24*time.Hour || got.MaxBytes != 32<<20 {
			t.Errorf("%+v left the limits at %v and %d bytes", step, got.MaxAge, got.MaxBytes)
		}
	}
}

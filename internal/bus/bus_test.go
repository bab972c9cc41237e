package bus_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats.go"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/schemas"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func chain(entity string, n int) *schemas.Batch {
	batch := &schemas.Batch{Source: "chain.csv", Zone: schemas.NewYork}
	for i := range n {
		stamp := schemas.Stamp{Entity: entity, Date: 20000, Zone: batch.Zone, Source: batch.Source, Line: int32(i + 2)}
		batch.Options = append(batch.Options, schemas.OptionQuote{Stamp: stamp, Expiry: 20030, Type: schemas.Put, Strike: float64(i + 1), Bid: new(0.0)})
	}
	return batch
}

func TestBatchesOfAnySizeAndNameReachAnotherProcess(t *testing.T) {
	url := bustest.Server(t)
	writer, reader := bustest.Open(t, url), bustest.Open(t, url)
	for entity, size := range map[string]int{"BRK.B": 3, "^SPX": 25_000, "AT&T": 1, "../x": 1, "=1+1": 1, "a *>": 1} {
		sent := chain(entity, size)
		subject, err := writer.PutBatch(t.Context(), schemas.KindOptions, entity, sent)
		check(t, err)
		got, err := reader.Batch(t.Context(), subject)
		check(t, err)
		if diff := cmp.Diff(sent.Options[size-1:], got.Options[size-1:]); diff != "" {
			t.Errorf("%s: %s", entity, diff)
		}
	}
	if _, err := reader.Batch(t.Context(), schemas.MarketSubject(schemas.KindCDS, "X", "0")); !errors.Is(err, bus.ErrBatchGone) {
		t.Errorf("a missing batch gave %v", err)
	}
}

func TestLiveJobsGoFirstAndUnfinishedOnesComeBack(t *testing.T) {
	b := bustest.Open(t, bustest.Server(t))
	for i, priority := range []schemas.Priority{schemas.PriorityBackfill, schemas.PriorityLive, schemas.PriorityLive} {
		job := &schemas.Job{Request: "r", ID: fmt.Sprint(min(i, 1))} // The third repeats the second.
		check(t, b.Enqueue(t.Context(), priority, job))
	}
	queue, err := b.Queue(t.Context())
	check(t, err)
	var taken []string
	for i := range 3 {
		task, err := queue.Next(t.Context())
		check(t, err)
		if taken = append(taken, fmt.Sprintf("job %s attempt %d", task.Job.ID, task.Attempt)); i == 1 {
			task.Release()
		} else {
			task.Done()
		}
	}
	if diff := cmp.Diff([]string{"job 1 attempt 1", "job 0 attempt 1", "job 0 attempt 2"}, taken); diff != "" {
		t.Error(diff)
	}
}

func TestAnUnreadableJobDoesNotBlockTheQueue(t *testing.T) {
	url := bustest.Server(t)
	b := bustest.Open(t, url)
	conn, err := nats.Connect(url)
	check(t, err)
	defer conn.Close()
	_, err = conn.RequestWithContext(t.Context(), schemas.JobSubject(schemas.PriorityLive), []byte("not JSON"))
	check(t, err)
	check(t, b.Enqueue(t.Context(), schemas.PriorityLive, &schemas.Job{ID: "good"}))
	queue, err := b.Queue(t.Context())
	check(t, err)
	task, err := queue.Next(t.Context())
	check(t, err)
	if task.Done(); task.Job.ID != "good" {
		t.Errorf("got job %q", task.Job.ID)
	}
}

func TestARequestSeesOnlyItsOwnResults(t *testing.T) {
	b := bustest.Open(t, bustest.Server(t))
	for _, request := range []string{"other", "mine"} {
		check(t, b.SendResults(t.Context(), &schemas.Job{Request: request, ID: request}, new(schemas.Results)))
	}
	for request, want := range map[string]int{"mine": 1, "": 2} {
		outbox, err := b.Outbox(t.Context(), request)
		check(t, err)
		delivery, err := outbox.Next(t.Context())
		check(t, err)
		if delivery.Done(); len(delivery.Results) != want || delivery.Results[want-1].Job != "mine" {
			t.Errorf("outbox %q got %+v", request, delivery.Results)
		}
	}
}

func TestACommandPublishesTheResultsThatTheStreamKept(t *testing.T) {
	b := bustest.Open(t, bustest.Server(t))
	outbox, err := b.Outbox(t.Context(), "r")
	check(t, err)
	for _, attempt := range []string{"first", "repeat"} {
		results := &schemas.Results{Results: make([]schemas.Result, 2)}
		results.Results[1].RunID = attempt
		check(t, b.SendResults(t.Context(), &schemas.Job{Request: "r", ID: "job"}, results))
	}
	for range 2 {
		delivery, err := outbox.Next(t.Context())
		check(t, err)
		if len(delivery.Results) != 1 || delivery.Results[0].Results[1].RunID != "first" {
			t.Fatalf("got %+v", delivery.Results)
		}
		delivery.Results[0].Results[1].RunID = "changed by its holder"
		delivery.Release()
	}
}

func TestConcurrentUpdatesOfALatestValueAreAllKept(t *testing.T) {
	b := bustest.Open(t, bustest.Server(t))
	key := schemas.LatestKey("^SPX", "", "heston-options")
	var updaters sync.WaitGroup
	for range 12 {
		updaters.Go(func() {
			if err := b.UpdateLatest(t.Context(), key, func(l *schemas.Latest) bool { l.LastAttempt.Evaluations++; return true }); err != nil {
				t.Error(err)
			}
		})
	}
	updaters.Wait()
	latest, err := b.Latest(t.Context(), key)
	check(t, err)
	if latest.LastAttempt.Evaluations != 12 {
		t.Errorf("%d of 12 updates were kept", latest.LastAttempt.Evaluations)
	}
}

func TestOneProcessAtATimeEmbedsAStore(t *testing.T) {
	options := bus.Options{Dir: t.TempDir() + "/nats", Log: bustest.Log(t)}
	first, err := bus.Open(t.Context(), options)
	check(t, err)
	check(t, first.UpdateLatest(t.Context(), "key", func(l *schemas.Latest) bool { l.LastAttempt.RunID = "kept"; return true }))
	impatient, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if _, err := bus.Open(impatient, options); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("opening a store in use gave %v", err)
	}
	check(t, errors.Join(first.Clear(t.Context()), first.Close()))

	second, err := bus.Open(t.Context(), options)
	check(t, err)
	latest, err := second.Latest(t.Context(), "key")
	check(t, errors.Join(err, second.Close()))
	if latest.LastAttempt.RunID != "kept" {
		t.Errorf("after a restart the latest value is %+v", latest)
	}
}

func TestAFailedConnectionDoesNotShowThePassword(t *testing.T) {
	for _, url := range []string{"nats://me:hunter2@127.0.0.1:1", "nats://me:hunter2@127.0.0.1:port"} {
		if _, err := bus.Open(t.Context(), bus.Options{URL: url, Log: bustest.Log(t)}); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("got %v", err)
		}
	}
}

package calibrator_test

import (
	"context"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/calibrator"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/schemas"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// enqueue adds a job that has no data, and so ends in a failed row.
func enqueue(t *testing.T, b *bus.Bus, priority schemas.Priority, entity string) {
	job := &schemas.Job{
		Member:  schemas.Member{Entity: entity, Settings: []byte(`{"model": "hazard", "fit": "cds"}`), Facts: []byte(`{}`)},
		Request: "test", ID: entity, AsOf: []time.Time{time.Date(2025, 5, 14, 12, 0, 0, 0, time.UTC)},
	}
	if err := b.Enqueue(t.Context(), priority, job); err != nil {
		t.Fatal(err)
	}
}

// start runs one worker until ctx ends. The test does not end before it has stopped.
func start(ctx context.Context, t *testing.T, b *bus.Bus, catalogue fit.Catalogue, drain time.Duration) (wait func()) {
	service := calibrator.Service{Bus: b, Models: catalogue, Workers: 1, Drain: drain, Log: bustest.Log(t)}
	var running sync.WaitGroup
	running.Go(func() {
		if err := service.Run(ctx); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(running.Wait)
	return running.Wait
}

func collect(t *testing.T, b *bus.Bus, n int) (results []schemas.Result) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for outbox := must(b.Outbox(ctx, "test")); len(results) < n; {
		delivery := must(outbox.Next(ctx))
		for _, message := range delivery.Results {
			results = append(results, message.Results...)
		}
		delivery.Done()
	}
	return results
}

func TestLiveJobsGoAheadOfBackfill(t *testing.T) {
	b := bustest.Open(t, bustest.Server(t))
	enqueue(t, b, schemas.PriorityBackfill, "C")
	enqueue(t, b, schemas.PriorityLive, "A")
	enqueue(t, b, schemas.PriorityBackfill, "D")
	enqueue(t, b, schemas.PriorityLive, "B")
	start(t.Context(), t, b, fit.Models, 0)
	order := ""
	for _, result := range collect(t, b, 4) {
		order += result.Entity
	}
	if order != "ABCD" {
		t.Errorf("got %s", order)
	}
}

func TestAJobIsNotAbandonedForBeingDeliveredOften(t *testing.T) {
	b := bustest.Open(t, bustest.Server(t))
	enqueue(t, b, schemas.PriorityLive, "A")
	queue := must(b.Queue(t.Context()))
	for range 10 {
		must(queue.Next(t.Context())).Release()
	}
	start(t.Context(), t, b, fit.Models, 0)
	if result := collect(t, b, 1)[0]; !slices.Contains(result.Flags, "insufficient_data") {
		t.Errorf("got %s with %v", result.Status, result.Flags)
	}
}

// interrupting stops the service in the middle of a job, and gives it time to notice.
type interrupting struct {
	intensity.Hazard
	stop func()
}

func (m interrupting) Spec() models.Spec {
	m.stop()
	time.Sleep(20 * time.Millisecond)
	return m.Hazard.Spec()
}

func TestAStoppingWorkerFinishesItsJobOnlyWithinTheDrain(t *testing.T) {
	for drain, left := range map[time.Duration]string{time.Minute: "B", 0: "AB"} {
		b := bustest.Open(t, bustest.Server(t))
		enqueue(t, b, schemas.PriorityLive, "A")
		enqueue(t, b, schemas.PriorityBackfill, "B")
		ctx, stop := context.WithCancel(t.Context())
		start(ctx, t, b, fit.Catalogue{{Model: interrupting{stop: stop}}}, drain)()
		queue := must(b.Queue(t.Context()))
		var got []byte
		for range left {
			task := must(queue.Next(t.Context()))
			got = append(got, task.Job.Entity...)
			task.Done()
		}
		if slices.Sort(got); string(got) != left {
			t.Errorf("with a drain of %s, %s was left", drain, got)
		}
		if drain > 0 && collect(t, b, 1)[0].Entity != "A" {
			t.Error("the job in hand has no result")
		}
	}
}

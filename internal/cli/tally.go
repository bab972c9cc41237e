package cli

import (
	"context"
	"slices"
	"sync"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/ingest"
	"github.com/recal/recal/schemas"
)

// tally counts what has been published. A message may be delivered twice, and counts once.
type tally struct {
	published func(*schemas.Result)
	changed   chan struct{}

	mu            sync.Mutex
	sources, jobs map[string]bool
}

func newTally(published func(*schemas.Result)) *tally {
	return &tally{published: published, changed: make(chan struct{}, 1), sources: map[string]bool{}, jobs: map[string]bool{}}
}

func (t *tally) add(delivery *bus.Delivery) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i := range delivery.Manifests {
		t.sources[delivery.Manifests[i].Source.Path] = true
	}
	for _, message := range delivery.Results {
		for i := 0; i < len(message.Results) && !t.jobs[message.Job]; i++ {
			t.published(&message.Results[i])
		}
		t.jobs[message.Job] = true
	}
	select {
	case t.changed <- struct{}{}:
	default:
	}
}

func (t *tally) wait(ctx context.Context, files []ingest.Source, jobs int) error {
	for !t.complete(files, jobs) {
		select {
		case <-t.changed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (t *tally) complete(files []ingest.Source, jobs int) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.jobs) == jobs && !slices.ContainsFunc(files, func(file ingest.Source) bool { return !t.sources[file.Name()] })
}

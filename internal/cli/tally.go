package cli

import (
	"context"
	"slices"
	"sync"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/ingest"
	"github.com/recal/recal/schemas"
)

// observer follows a request. Its methods are not called concurrently.
type observer interface {
	planned(fits int)
	// published sees each result once, when it is durable.
	published(*schemas.Result)
	// kept sees each stored fit that still stands.
	kept(schemas.Status)
}

// tally counts what has been published. A message may be delivered twice, and counts once.
type tally struct {
	observer observer
	changed  chan struct{}

	mu            sync.Mutex
	sources, jobs map[string]bool
	// stored holds the statuses of the stored fits that jobs may keep.
	stored map[storedFit]schemas.Status
}

type storedFit struct {
	job  string
	asOf int64
}

func newTally(o observer) *tally {
	return &tally{
		observer: o, changed: make(chan struct{}, 1),
		sources: map[string]bool{}, jobs: map[string]bool{}, stored: map[storedFit]schemas.Status{},
	}
}

func (t *tally) planned(fits int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.observer.planned(fits)
}

func (t *tally) expectKept(job string, fit *schemas.Fit) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.stored[storedFit{job, fit.AsOf.UnixMicro()}] = fit.Status
}

func (t *tally) add(delivery *bus.Delivery) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i := range delivery.Manifests {
		t.sources[delivery.Manifests[i].Source.Path] = true
	}
	for _, message := range delivery.Results {
		if t.jobs[message.Job] {
			continue
		}
		t.jobs[message.Job] = true
		for i := range message.Results {
			t.observer.published(&message.Results[i])
		}
		for _, asOf := range message.Kept {
			t.observer.kept(t.stored[storedFit{message.Job, asOf.UnixMicro()}])
		}
	}
	select {
	case t.changed <- struct{}{}:
	default:
	}
}

func (t *tally) waitForJobs(ctx context.Context, jobs int) error {
	return t.wait(ctx, func() bool { return len(t.jobs) >= jobs })
}

func (t *tally) waitForSources(ctx context.Context, files []ingest.Source) error {
	return t.wait(ctx, func() bool {
		return !slices.ContainsFunc(files, func(file ingest.Source) bool { return !t.sources[file.Name()] })
	})
}

func (t *tally) wait(ctx context.Context, reached func() bool) error {
	for {
		t.mu.Lock()
		done := reached()
		t.mu.Unlock()
		if done {
			return nil
		}
		select {
		case <-t.changed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

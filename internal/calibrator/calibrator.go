// Package calibrator is the service that takes jobs from the work queue, fits them and sends on the results.
package calibrator

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

const flagDataGone schemas.Flag = "data_expired"

// Service is a pool of workers. It holds no state that matters, so any number of them can share a queue.
type Service struct {
	Bus     *bus.Bus
	Models  fit.Catalogue
	Workers int
	// Expected, if it is set, is the priority of the jobs that an idle worker should notice at once.
	Expected schemas.Priority
	// Drain is how long the jobs in hand may run on once the service is told to stop.
	Drain time.Duration
	Log   *slog.Logger

	// floor is shared by the jobs that run, or held by one that runs alone.
	floor sync.RWMutex
}

// Run works until ctx ends. It then takes no new job, and hands back those that are unfinished after Drain.
func (s *Service) Run(ctx context.Context) error {
	queue, err := s.Bus.Queue(ctx)
	if ctx.Err() != nil {
		return nil // Being told to stop while starting is no failure.
	} else if err != nil {
		return err
	}
	queue.Expect(s.Expected)
	working, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(s.Drain, abandon) })()
	var workers sync.WaitGroup
	for range s.Workers {
		workers.Go(func() {
			for task, err := queue.Next(ctx); err == nil; task, err = queue.Next(ctx) {
				s.handle(working, task)
			}
		})
	}
	workers.Wait()
	return nil
}

func (s *Service) handle(ctx context.Context, task *bus.Task) {
	results, err := s.attempt(ctx, task)
	if err == nil {
		err = s.Bus.SendResults(ctx, &task.Job, results)
	}
	switch {
	case err == nil:
		task.Done()
	case ctx.Err() != nil:
		task.Release()
	default:
		s.Log.Warn("a job will be tried again", "entity", task.Job.Entity, "calibration", task.Job.Calibration, "error", err)
		task.Retry()
	}
}

// results returns an error only if another attempt may do better.
func (s *Service) results(ctx context.Context, job *schemas.Job) (*schemas.Results, error) {
	batches := make([]*schemas.Records, len(job.Inputs))
	for i, subject := range job.Inputs {
		var err error
		if batches[i], err = s.Bus.Batch(ctx, subject); errors.Is(err, bus.ErrBatchGone) || errors.Is(err, bus.ErrUnreadable) {
			return fit.Abandon(job, flagDataGone, err), nil
		} else if err != nil {
			return nil, err
		}
	}
	return s.Models.Run(ctx, job, records.Concat(batches))
}

package calibrator

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/schemas"
)

const (
	// sharedAttempts is how many deliveries of a job run beside other jobs. It spares the other workers from waiting
	// after an ordinary crash or restart.
	sharedAttempts = 2
	// maxDeaths is how many processes may die while a job runs alone in them before it is taken to be what kills them.
	maxDeaths = 3

	flagAbandoned schemas.Flag = "abandoned"
)

// attempt runs a job, alone in the process if it keeps coming back, so that no job is blamed for what another did.
func (s *Service) attempt(ctx context.Context, task *bus.Task) (*schemas.Results, error) {
	if task.Attempt <= sharedAttempts {
		s.floor.RLock()
		defer s.floor.RUnlock()
		return s.results(ctx, &task.Job)
	}
	s.floor.Lock()
	defer s.floor.Unlock()
	return s.tryAlone(ctx, &task.Job)
}

// tryAlone counts a death against the job beforehand, and clears the count if the process survives.
func (s *Service) tryAlone(ctx context.Context, job *schemas.Job) (*schemas.Results, error) {
	notes, key := s.Bus.JobNotes(), fmt.Sprintf("%x", sha256.Sum256([]byte(job.Request+"/"+job.ID)))
	var deaths int
	if err := notes.Get(ctx, key, &deaths); err != nil {
		return nil, err
	}
	if deaths >= maxDeaths {
		s.Log.Error("abandoning a job that kills its workers", "entity", job.Entity, "calibration", job.Calibration)
		return fit.Abandon(job, flagAbandoned, fmt.Errorf("abandoned: %d workers died while they ran this job and no other", maxDeaths)), nil
	}
	if err := notes.Put(ctx, key, deaths+1); err != nil {
		return nil, err
	}
	results, err := s.results(ctx, job)
	return results, errors.Join(err, notes.Delete(context.WithoutCancel(ctx), key))
}

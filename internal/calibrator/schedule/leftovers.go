package schedule

import (
	"context"

	"github.com/recal/recal/schemas"
)

// maxLeftovers keeps a takeover quick. The jobs in workers' hands are the oldest, and the rest are taken in order.
const maxLeftovers = 1000

// findLeftovers makes series wait for the jobs of earlier terms, which their progress may not mention. A job that a dead
// worker holds could otherwise finish after a later one of the same as-of time, and undo a correction.
func (t *term) findLeftovers(ctx context.Context) error {
	jobs, err := t.Bus.Unfinished(ctx, maxLeftovers)
	for place, job := range jobs {
		if s := t.series[schemas.LatestKey(job.Entity, job.Curve, job.Calibration)]; s != nil {
			s.leftover = max(s.leftover, place)
		}
	}
	return err
}

func (t *term) checkLeftover(ctx context.Context, s *series) error {
	if s.leftover == 0 {
		return nil
	}
	finished, err := t.Bus.Finished(ctx, s.leftover)
	if finished {
		s.leftover = 0
	}
	return err
}

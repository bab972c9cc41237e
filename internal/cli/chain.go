package cli

import (
	"context"
	"slices"
	"time"

	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

// chain gives each job of a stage that asks for a pull the last good result before it. Jobs come in order of time.
type chain struct {
	*dispatcher
	stage
	// previous are the last good results before a time, by entity and curve.
	previous map[[2]string]schemas.Result
	before   time.Time
}

// link waits, at each new time, for all the jobs so far, since their results are what the next are pulled toward.
func (c *chain) link(ctx context.Context, job *schemas.Job) error {
	settings, overridden := c.calibration.Overrides[job.Entity]
	if !overridden {
		settings = c.calibration.Settings
	}
	if !settings.Chained() {
		return nil
	}
	if first := job.AsOf[0]; !first.Equal(c.before) {
		if err := c.lookBack(ctx, first); err != nil {
			return err
		}
	}
	job.Flags = append(slices.Clip(job.Flags), schemas.FlagChained)
	if result, ok := c.previous[[2]string{job.Entity, job.Curve}]; ok {
		job.Priors = []schemas.Result{result}
	}
	return nil
}

func (c *chain) lookBack(ctx context.Context, before time.Time) error {
	if err := c.progress.waitForJobs(ctx, c.queued); err != nil {
		return err
	}
	results, err := c.tables.Results(ctx, lake.Query{
		Calibrations: []string{c.calibration.Name}, Statuses: []schemas.Status{schemas.OK},
		Until: before.Add(-time.Microsecond), Latest: true,
	})
	c.previous, c.before = map[[2]string]schemas.Result{}, before
	for _, result := range results {
		c.previous[[2]string{result.Entity, result.Curve}] = result
	}
	return err
}

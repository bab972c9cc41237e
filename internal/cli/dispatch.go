package cli

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/ingest"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/publisher"
	"github.com/recal/recal/schemas"
)

// jobsAhead is how far the queue may run ahead of the publisher, so that results never pile up past the stream's limit.
const jobsAhead = 1000

// stage is the jobs of one calibration.
type stage struct {
	calibration *plan.Calibration
	jobs        []schemas.Job
}

// stagesOf splits jobs, which are in the order of their calibrations. Blocks that share a name share a stage.
func stagesOf(calibrations []plan.Calibration, jobs []schemas.Job) (stages []stage) {
	for i := range calibrations {
		n := 0
		for n < len(jobs) && jobs[n].Calibration == calibrations[i].Name {
			n++
		}
		if n > 0 {
			stages, jobs = append(stages, stage{&calibrations[i], jobs[:n]}), jobs[n:]
		}
	}
	return stages
}

// dispatcher queues the jobs of a command that publishes its own results, and so can use what is already stored.
type dispatcher struct {
	*request
	bus      *bus.Bus
	tables   *lake.Lake
	progress *tally
	queued   int
}

// run returns when every source is archived and every fit published.
func (d *dispatcher) run(ctx context.Context, files []ingest.Source) error {
	stages, planErr := d.ingest(ctx, d.bus, files)
	if _, nothing := errors.AsType[nothingToFit](planErr); planErr != nil && !nothing {
		return planErr
	}
	fits := 0
	for _, s := range stages {
		for i := range s.jobs {
			fits += len(s.jobs[i].AsOf)
		}
	}
	if fits > 0 {
		d.progress.planned(fits)
	}
	for _, s := range stages {
		if err := d.dispatch(ctx, s); err != nil {
			return err
		}
	}
	return cmp.Or(d.progress.waitForSources(ctx, files), d.progress.waitForJobs(ctx, d.queued), planErr)
}

func (d *dispatcher) dispatch(ctx context.Context, s stage) error {
	if name := s.calibration.Settings.DependsOn; name != "" {
		if err := d.addUpstream(ctx, name, s.jobs); err != nil {
			return err
		}
	}
	if d.priority == schemas.PriorityBackfill {
		if err := d.addKnown(ctx, s); err != nil {
			return err
		}
	}
	// Jobs that are close in time share Parquet files, and batches of rates.
	slices.SortStableFunc(s.jobs, func(a, b schemas.Job) int { return a.AsOf[0].Compare(b.AsOf[0]) })
	links := chain{dispatcher: d, stage: s}
	for i := range s.jobs {
		if err := links.link(ctx, &s.jobs[i]); err != nil {
			return err
		}
		if err := d.progress.waitForJobs(ctx, d.queued-jobsAhead); err != nil {
			return err
		}
		if err := d.bus.Enqueue(ctx, d.priority, &s.jobs[i]); err != nil {
			return err
		}
		d.queued++
	}
	return nil
}

// addUpstream waits for every earlier job, since the calibration depended on may be among them.
func (d *dispatcher) addUpstream(ctx context.Context, calibration string, jobs []schemas.Job) error {
	if err := d.progress.waitForJobs(ctx, d.queued); err != nil {
		return err
	}
	results, err := d.tables.Results(ctx, lake.Query{Calibrations: []string{calibration}})
	for i := range jobs {
		jobs[i].Upstream = plan.Upstream(results, &jobs[i])
	}
	return err
}

// fitKey is a fit's key, as a map can hold it.
type fitKey struct {
	entity, curve, calibration string
	asOf                       int64
}

func keyOf(job *schemas.Job, asOf time.Time) fitKey {
	return fitKey{job.Entity, job.Curve, job.Calibration, asOf.UnixMicro()}
}

// addKnown tells each job which of its fits are stored, so that it skips those whose inputs are the same. It
// announces the newest of them, since the command that stored them may have died before it could.
func (d *dispatcher) addKnown(ctx context.Context, s stage) error {
	type place struct{ job, time int }
	places := map[fitKey]place{}
	query := lake.Query{Calibrations: []string{s.calibration.Name}, From: s.jobs[0].AsOf[0]}
	for i := range s.jobs {
		for j, asOf := range s.jobs[i].AsOf {
			places[keyOf(&s.jobs[i], asOf)] = place{i, j}
			if asOf.Before(query.From) {
				query.From = asOf
			}
		}
	}
	newest := map[string]schemas.Run{} // By series and status.
	for fit, err := range d.tables.Fits(ctx, query) {
		if err != nil {
			return err
		}
		at, wanted := places[fitKey{fit.Entity, fit.Curve, fit.Calibration, fit.AsOf.UnixMicro()}]
		if job := &s.jobs[at.job]; wanted && fit.Settings == string(job.Settings) {
			if job.Known == nil {
				job.Known = make([]string, len(job.AsOf))
			}
			job.Known[at.time] = fit.InputsHash
			d.progress.expectKept(job.ID, fit)
			if role := current.Key(&fit.Run) + " " + string(fit.Status); fit.AsOf.After(newest[role].AsOf) {
				newest[role] = fit.Run
			}
		}
	}
	return publisher.Announce(ctx, d.tables, d.bus, slices.Collect(maps.Values(newest)))
}

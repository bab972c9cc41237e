// Package fit turns a job and its market data into judged results. It knows nothing of NATS, files or the time of day.
package fit

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Run accounts for each of the job's as-of times, whatever goes wrong with the job, its data or its model. The only
// error is that of ctx. Run takes over the records.
func (c Catalogue) Run(ctx context.Context, job *schemas.Job, set *schemas.Records) (*schemas.Results, error) {
	if job.Skip != "" {
		return Abandon(job, "", errors.New(job.Skip)), nil
	}
	var f *fitter
	if err := guard(func() (err error) { f, err = c.newFitter(job, set); return err }); err != nil {
		return Abandon(job, flagBadJob, err), nil
	}
	results := &schemas.Results{Inputs: job.Inputs}
	if len(job.Known) == 0 {
		results.Results = make([]schemas.Result, 0, len(job.AsOf))
	}
	for i := range job.AsOf {
		if f.fitAt(ctx, i, results); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return results, nil
}

// Abandon returns the failed results of a job that cannot be run at all.
func Abandon(job *schemas.Job, flag schemas.Flag, cause error) *schemas.Results {
	// Either block may be what is wrong with the job, so take what can be read of each.
	settings, facts := target.Defaults(), target.Facts{}
	_, _ = json.Unmarshal(job.Settings, &settings), json.Unmarshal(job.Facts, &facts)
	session, _ := market.NewSession(facts.Timezone, "")
	var outcome target.Outcome
	if flag != "" {
		outcome.Flag(flag)
	}
	results := new(schemas.Results)
	for _, asOf := range job.AsOf {
		row := newRow(job, &settings, asOf, session.DateOf(asOf), "", nil)
		results.Results = append(results.Results, newResult(row, &outcome, cause))
	}
	return results
}

// fitter makes the fits of one job.
type fitter struct {
	job      *schemas.Job
	settings *target.Settings
	target   target.Target
	model    models.Model
	// firms are the job's members, or else its one entity.
	firms []firm
	// priors are the job's, until a chained job has a good result of its own.
	priors []schemas.Result
}

func (f *fitter) chained() bool { return slices.Contains(f.job.Flags, schemas.FlagChained) }

type firm struct {
	settings   *target.Settings
	parameters []models.Parameter
	data       *view.Data
}

func (c Catalogue) newFitter(job *schemas.Job, set *schemas.Records) (_ *fitter, err error) {
	f := &fitter{job: job, priors: job.Priors}
	if f.settings, err = target.DecodeSettings(job.Settings); err != nil {
		return nil, err
	}
	if f.model, _, err = c.resolve(f.settings); err != nil {
		return nil, err
	}
	f.target = targets[f.settings.Fit]
	if !f.settings.Group {
		one, err := c.newFirm(&job.Member, set)
		f.firms = []firm{one}
		return f, err
	}
	if fewest, most := groupSizes(f.model, f.settings.Fit); len(job.Members) < fewest || len(job.Members) > most {
		takes := fmt.Sprintf("from %d to %d", fewest, most)
		if fewest == most {
			takes = fmt.Sprint(most)
		}
		return nil, fmt.Errorf("group: %s takes %s entities, not %d; name them with entities or --entity", f.settings.Model, takes, len(job.Members))
	}
	for i := range job.Members {
		own := records.Filter(set, func(s *schemas.Stamp) bool { return s.Entity == job.Members[i].Entity || s.Entity == "" })
		one, err := c.newFirm(&job.Members[i], &own)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", job.Members[i].Entity, err)
		}
		f.firms = append(f.firms, one)
	}
	return f, nil
}

func (c Catalogue) newFirm(member *schemas.Member, set *schemas.Records) (f firm, err error) {
	if f.settings, err = target.DecodeSettings(member.Settings); err != nil {
		return f, err
	}
	if _, f.parameters, err = c.resolve(f.settings); err != nil {
		return f, err
	}
	var facts target.Facts
	if err := json.Unmarshal(member.Facts, &facts); err != nil {
		return f, fmt.Errorf("entity facts: %w", err)
	}
	f.data, err = view.New(member.Entity, member.Curve, facts, f.settings, set)
	return f, err
}

// newest returns the last of some results, in ascending order, that is no later than asOf and passes a test.
func newest(results []schemas.Result, asOf time.Time, usable func(*schemas.Result) bool) *schemas.Result {
	for i := len(results) - 1; i >= 0; i-- {
		if result := &results[i]; !result.AsOf.After(asOf) && usable(result) {
			return result
		}
	}
	return nil
}

// panicError is a fault in recal itself, which must cost one fit and no more.
type panicError struct{ value any }

func (p panicError) Error() string { return fmt.Sprintf("internal error (panic): %v", p.value) }

func guard(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = panicError{value}
		}
	}()
	return work()
}

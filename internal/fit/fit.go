// Package fit turns a job and its market data into judged results. It knows nothing of NATS, files or the time of day.
package fit

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/internal/version"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Run returns one result for each of the job's as-of times, whatever goes wrong with the job, its data or its model.
// The only error is that of ctx. Run takes over the records.
func (c Catalogue) Run(ctx context.Context, job *schemas.Job, set *schemas.Records) ([]schemas.Result, error) {
	var f *fitter
	if err := guard(func() (err error) { f, err = c.newFitter(job, set); return err }); err != nil {
		return Abandon(job, FlagBadJob, err), nil
	}
	results := make([]schemas.Result, len(job.AsOf))
	for i, asOf := range job.AsOf {
		results[i] = f.fit(ctx, asOf)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// Abandon returns the failed results of a job that cannot be run at all.
func Abandon(job *schemas.Job, flag schemas.Flag, cause error) []schemas.Result {
	// Either block may be what is wrong with the job, so take what can be read of each.
	settings, facts := target.Defaults(), target.Facts{}
	_, _ = json.Unmarshal(job.Settings, &settings), json.Unmarshal(job.Facts, &facts)
	session, _ := market.NewSession(facts.Timezone, "")
	results := make([]schemas.Result, len(job.AsOf))
	for i, asOf := range job.AsOf {
		results[i].Fit = newRow(job, &settings, asOf, session.DateOf(asOf), "")
		results[i].Flags, results[i].Status, results[i].Reason = []schemas.Flag{flag}, schemas.Failed, new(cause.Error())
	}
	return results
}

// fitter makes the fits of one job.
type fitter struct {
	job        *schemas.Job
	settings   *target.Settings
	model      models.Model
	parameters []models.Parameter
	target     target.Target
	data       *view.Data
}

func (c Catalogue) newFitter(job *schemas.Job, set *schemas.Records) (_ *fitter, err error) {
	f := &fitter{job: job}
	if f.settings, err = target.DecodeSettings(job.Settings); err != nil {
		return nil, err
	}
	if f.model, f.parameters, err = c.resolve(f.settings); err != nil {
		return nil, err
	}
	f.target = targetOf(f.settings.Fit)
	var facts target.Facts
	if err := json.Unmarshal(job.Facts, &facts); err != nil {
		return nil, fmt.Errorf("entity facts: %w", err)
	}
	f.data, err = view.New(job.Entity, job.Curve, facts, f.settings, set)
	return f, err
}

func (f *fitter) fit(ctx context.Context, asOf time.Time) schemas.Result {
	var outcome target.Outcome
	v := &view.View{View: target.View{Date: schemas.DateOf(asOf)}}
	err := guard(func() error {
		v = f.data.At(asOf)
		if err := f.admit(v, &outcome); err != nil {
			return err
		}
		request := target.Request{Model: f.model, Parameters: f.parameters, Settings: f.settings, View: &v.View}
		if err := f.target.Fit(ctx, &request, &outcome); err != nil {
			return err
		}
		return f.review(v, &outcome)
	})
	row := newRow(f.job, f.settings, asOf, v.Date, v.Hash)
	row.Underlying = f.target.Underlying(f.model)
	if outcome.DataAsOf.IsZero() {
		outcome.DataAsOf = v.Newest
	}
	return newResult(row, &outcome, err)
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

func newRow(job *schemas.Job, settings *target.Settings, asOf time.Time, date schemas.Date, inputsHash string) schemas.Fit {
	asOf = asOf.UTC().Truncate(time.Microsecond)
	id := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %d %s %s",
		job.Entity, job.Curve, job.Calibration, asOf.UnixMicro(), inputsHash, job.Settings))
	return schemas.Fit{
		Run: schemas.Run{
			RunID: hex.EncodeToString(id[:16]), Entity: job.Entity, Curve: job.Curve, Calibration: job.Calibration,
			Model: settings.Model, AsOf: asOf, Date: date,
		},
		FittedTo: string(settings.Fit), Method: settings.Method, Seed: settings.Seed,
		Version: version.String(), Settings: string(job.Settings), InputsHash: inputsHash,
	}
}

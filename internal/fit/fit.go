package fit

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/rates"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/internal/version"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// attempt is the fit at one as-of time.
type attempt struct {
	*fitter
	asOf time.Time
	// views are by firm, and date and hash are of them all.
	views    []*view.View
	date     schemas.Date
	hash     string
	upstream *schemas.Result
	memo     target.Memo

	outcome target.Outcome
	// prior is the earlier result that the fit repeats or starts from.
	prior   *schemas.Result
	carried bool
}

// fitAt adds the outcome at the job's i-th time to the results.
func (f *fitter) fitAt(ctx context.Context, i int, results *schemas.Results) {
	a := &attempt{fitter: f, memo: target.Memo{}, asOf: f.job.AsOf[i], date: schemas.DateOf(f.job.AsOf[i])}
	err := guard(func() error { a.look(); return nil })
	kept := err == nil && i < len(f.job.Known) && f.job.Known[i] == a.hash
	if kept {
		results.Kept = append(results.Kept, a.asOf)
	}
	// The job's next fit is pulled toward this one, so even one that is stored must be made again.
	if kept && (!f.chained() || i == len(f.job.AsOf)-1) {
		return
	}
	if err == nil {
		err = guard(func() error { return a.run(ctx) })
	}
	row := newRow(f.job, f.settings, a.asOf, a.date, a.hash, a.prior)
	row.Underlying = f.target.Underlying(f.model)
	if a.upstream != nil {
		row.UpstreamRunID = &a.upstream.RunID
	}
	result := newResult(row, &a.outcome, err)
	if a.carried && err == nil {
		result.RMSE, result.RMSEUnit = a.prior.RMSE, a.prior.RMSEUnit
		result.OptionsRMSE, result.CDSRMSE, result.EquityVolError = a.prior.OptionsRMSE, a.prior.CDSRMSE, a.prior.EquityVolError
		results.Carried = append(results.Carried, a.prior.Run)
	} else if err == nil {
		result.OptionsRMSE, result.CDSRMSE, result.EquityVolError = a.outcome.OptionsRMSE, a.outcome.CDSRMSE, a.outcome.EquityVolError
	}
	if f.chained() && result.Status == schemas.OK {
		f.priors = []schemas.Result{result}
	}
	if !kept {
		results.Results = append(results.Results, result)
	}
}

// look takes the views, and hashes all that the fit depends on but its own settings and a warm start.
func (a *attempt) look() {
	for _, firm := range a.firms {
		a.views = append(a.views, firm.data.At(a.asOf))
	}
	a.date, a.hash = a.views[0].Date, a.views[0].Hash
	for i, member := range a.job.Members {
		a.hash = digest("%s %s %s", a.hash, a.views[i].Hash, member.Settings)
	}
	a.upstream = newest(a.job.Upstream, a.asOf, func(r *schemas.Result) bool { return r.Status != schemas.Failed })
	if a.upstream != nil {
		a.hash = digest("%s %s", a.hash, a.upstream.RunID)
	}
	if previous := a.previous(); previous != nil && a.chained() {
		a.prior, a.hash = previous, digest("%s %s", a.hash, previous.RunID)
	}
}

func (a *attempt) run(ctx context.Context) error {
	for i, v := range a.views {
		a.sawQuotesAt(v.Quoted)
		if err := admit(a.firms[i].settings, v, &a.outcome); err != nil {
			return err
		}
	}
	quoted := a.outcome.DataAsOf
	if !a.carry() {
		if err := a.search(ctx); err != nil {
			return err
		}
	}
	a.sawQuotesAt(quoted)
	if err := judgeAge(a.settings, a.views[0], &a.outcome); err != nil {
		return err
	}
	return passGates(&a.settings.Gates, &a.outcome, flagsBarred)
}

// sawQuotesAt keeps the earlier time, since a fit is as old as its oldest market.
func (a *attempt) sawQuotesAt(quoted time.Time) {
	if a.outcome.DataAsOf.IsZero() || quoted.Before(a.outcome.DataAsOf) {
		a.outcome.DataAsOf = quoted
	}
}

// origin is what a run of the target takes from other fits. The zero value is a cold start.
type origin struct {
	// prior holds the values to start from, and held those to keep.
	prior, held map[string]float64
	pull        *target.Pull
}

// fit runs the target once.
func (a *attempt) fit(ctx context.Context, start origin) (outcome target.Outcome, err error) {
	requests := make([]target.Request, len(a.firms))
	for i, firm := range a.firms {
		requests[i] = target.Request{
			Model: a.model, Parameters: holding(firm.parameters, start.held), Settings: firm.settings, View: &a.views[i].View,
			Prior: start.prior, Pull: start.pull, Memo: a.memo,
		}
		if requests[i].Parameters, err = a.inherit(ctx, &requests[i], &outcome); err != nil {
			return outcome, err
		}
	}
	request := requests[0]
	if a.settings.Group {
		request.Settings, request.Members = a.settings, requests
	}
	if err = a.target.Fit(ctx, &request, &outcome); err == nil {
		addCriteria(a.settings.Fit, &outcome)
	}
	for i := 0; err == nil && i < len(a.views); i++ {
		err = review(a.views[i], &outcome)
	}
	if err == nil {
		err = passGates(&a.settings.Gates, &outcome, limitsBreached)
	}
	return outcome, err
}

// inherit returns the request's parameters, with those fixed that another fit supplies.
func (a *attempt) inherit(ctx context.Context, request *target.Request, outcome *target.Outcome) (_ []models.Parameter, err error) {
	var inherited map[string]float64
	if dependent, ok := a.model.(models.Dependent); ok && a.settings.DependsOn != "" {
		inherited, err = a.fromUpstream(dependent, outcome)
	} else if driven, ok := a.model.(models.RateDriven); ok {
		inherited, err = rates.Block(ctx, driven, request, outcome)
	}
	return holding(request.Parameters, inherited), err
}

// holding returns a copy of the parameters in which those that have a value are fixed at it.
func holding(parameters []models.Parameter, values map[string]float64) []models.Parameter {
	parameters = slices.Clone(parameters)
	for i := range parameters {
		if value, ok := values[parameters[i].Name]; ok {
			parameters[i].Lower, parameters[i].Upper, parameters[i].Typical = value, value, value
			parameters[i].Log = parameters[i].Log && value > 0
		}
	}
	return parameters
}

// fromUpstream returns the values that the result named by depends_on supplies.
func (a *attempt) fromUpstream(dependent models.Dependent, outcome *target.Outcome) (map[string]float64, error) {
	name, upstream := a.settings.DependsOn, a.upstream
	switch {
	case upstream == nil || a.asOf.Sub(upstream.AsOf) > time.Duration(a.settings.FailedAfter):
		return nil, outcome.Fail(flagNoUpstream, "depends_on: %s has no usable fit in the %s up to %s; give it data for that time, "+
			"and have it fit this entity or else just one (entities), or raise failed_after", name, a.settings.FailedAfter, a.date)
	case upstream.Status == schemas.Suspect || a.asOf.Sub(upstream.AsOf) > time.Duration(a.settings.SuspectAfter):
		outcome.Doubt(flagSuspectUpstream, "depends_on: the fit of %s, from %s, is suspect or old", name, upstream.Date)
	}
	inherited, err := dependent.Inherit(upstream.Model, valuesOf(upstream))
	if err != nil {
		return nil, outcome.Fail(flagNoUpstream, "depends_on: %s: %w", name, err)
	}
	return inherited, nil
}

// valuesOf returns a result's parameters by name. A member's is named as in GM.asset_vol.
func valuesOf(result *schemas.Result) map[string]float64 {
	if result == nil {
		return nil
	}
	values := make(map[string]float64, len(result.Parameters))
	for _, p := range result.Parameters {
		if p.Member != nil {
			p.Name = *p.Member + "." + p.Name
		}
		values[p.Name] = p.Value
	}
	return values
}

func digest(format string, args ...any) string {
	sum := sha256.Sum256(fmt.Appendf(nil, format, args...))
	return hex.EncodeToString(sum[:16])
}

func newRow(job *schemas.Job, settings *target.Settings, asOf time.Time, date schemas.Date, inputsHash string, prior *schemas.Result) schemas.Fit {
	row := schemas.Fit{
		Run: schemas.Run{
			Entity: job.Entity, Curve: job.Curve, Calibration: job.Calibration, Model: settings.Model,
			AsOf: asOf.UTC().Truncate(time.Microsecond), Date: date,
		},
		FittedTo: settings.Fit.String(), Method: settings.Method, Flags: job.Flags, Seed: settings.Seed,
		Version: version.String(), Settings: string(job.Settings), InputsHash: inputsHash, Facts: string(job.Facts),
	}
	if members, err := json.Marshal(job.Members); err == nil && len(job.Members) > 0 {
		row.Members = string(members)
	}
	priorID := ""
	if prior != nil {
		priorID, row.PriorRunID = prior.RunID, &prior.RunID
	}
	row.RunID = digest("%q %q %q %d %s %s %s", row.Entity, row.Curve, row.Calibration, row.AsOf.UnixMicro(), inputsHash, job.Settings, priorID)
	return row
}

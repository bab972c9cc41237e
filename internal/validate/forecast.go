package validate

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/pricing"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// forecast fits all but the last fold of an equity window. The log-likelihood of that fold, given the returns before
// it, is that of the whole window at those parameters less that of the part fitted.
func (t *trial) forecast(ctx context.Context, settings *target.Settings, folds int) (*HeldOut, error) {
	if t.stored.LogLikelihood == nil || settings.Group {
		return nil, errors.New("that needs the likelihood of one firm's returns")
	}
	dates := t.windowDates()
	last := len(dates) - 1 - (len(dates)-1)/folds
	if last < 0 || last == len(dates)-1 {
		return nil, errors.New("its window is too short")
	}
	// Without earlier bars, both fits start on the same day.
	t.inputs.Equity = slices.DeleteFunc(t.inputs.Equity, func(bar schemas.EquityBar) bool { return bar.Date < dates[0] })
	settings.Window = max(settings.Window, len(dates))

	const day = 24 * time.Hour
	early, err := t.refitUnder(ctx, settings, t.stored.AsOf.Add(-time.Duration(t.stored.Date-dates[last])*day))
	if err != nil {
		return nil, err
	}
	if err := t.fixAt(early, settings); err != nil {
		return nil, err
	}
	whole, err := t.refitUnder(ctx, settings, t.stored.AsOf)
	if err != nil {
		return nil, err
	}
	if early.LogLikelihood == nil || whole.LogLikelihood == nil {
		return nil, errors.New("the returns held out are impossible under the fit to the rest")
	}
	return &HeldOut{Observations: int(whole.Observations - early.Observations), LogLikelihood: new(*whole.LogLikelihood - *early.LogLikelihood)}, nil
}

// windowDates returns the dates of as many of the last bars as the fit had returns, and of one before.
func (t *trial) windowDates() (dates []schemas.Date) {
	for i := range t.inputs.Equity {
		if date := t.inputs.Equity[i].Date; date <= t.stored.Date {
			dates = append(dates, date)
		}
	}
	slices.Sort(dates)
	dates = slices.Compact(dates)
	return dates[max(len(dates)-1-int(t.stored.Observations), 0):]
}

func (t *trial) refitUnder(ctx context.Context, settings *target.Settings, asOf time.Time) (_ *schemas.Result, err error) {
	job := *t.job
	job.AsOf = []time.Time{asOf}
	if job.Settings, err = settings.Encode(); err != nil {
		return nil, err
	}
	return t.refit(ctx, &job, t.inputs)
}

// fixAt has the settings hold every parameter at a result's value.
func (t *trial) fixAt(result *schemas.Result, settings *target.Settings) error {
	rebuilt, err := pricing.Rebuild(t.Models, result, "")
	if err != nil {
		return err
	}
	model, values, err := rebuilt.Fitted()
	if err != nil {
		return err
	}
	settings.Method, settings.Bounds, settings.Fix = schemas.MethodAuto, nil, map[string]float64{}
	for i, p := range model.Spec().Parameters {
		settings.Fix[p.Name] = values[i]
	}
	return nil
}

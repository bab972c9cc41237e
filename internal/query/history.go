package query

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

const defaultPage, maxPage = 500, 10_000

// History returns a page of the usable fits of the one series that a query selects. Under Official there is at most
// one to a date.
func (d Desk) History(ctx context.Context, q schemas.Query) (*schemas.History, error) {
	if q.Limit < 0 || q.Limit > maxPage {
		return nil, schemas.CodeBadRequest.Errorf("limit: %d is not between 1 and %d", q.Limit, maxPage)
	}
	if d.Lake == nil {
		return forward[schemas.History](ctx, d, schemas.AskHistory, q)
	}
	page, err := tables{d.Lake}.history(ctx, q)
	return page, classified(err)
}

func (t tables) history(ctx context.Context, q schemas.Query) (*schemas.History, error) {
	values, err := t.values(ctx, schemas.Query{Selector: q.Selector})
	if err != nil {
		return nil, err
	}
	value, err := only(q.Selector, values)
	if err != nil {
		return nil, err
	}
	series, within := &value.LastAttempt.Run, scope(q)
	within.Entities, within.Calibrations = []string{series.Entity}, []string{series.Calibration}
	runs, err := t.usableRuns(ctx, q.Selector, series, within)
	if err != nil {
		return nil, err
	}
	runs = slices.DeleteFunc(runs, func(run schemas.Run) bool { return before(&run, q.From) || !matches(q.Model, run.Model) })
	slices.SortFunc(runs, func(a, b schemas.Run) int { return a.AsOf.Compare(b.AsOf) })

	page := &schemas.History{Results: []schemas.Result{}}
	if limit := cmp.Or(q.Limit, defaultPage); len(runs) > limit {
		runs, page.Next = runs[:limit], &runs[limit].AsOf
	}
	ids := make([]string, len(runs))
	for i := range runs {
		ids[i] = runs[i].RunID
		within.From, within.Until = runs[0].AsOf, runs[i].AsOf
	}
	within.Migrations = true
	results, err := t.Runs(ctx, within, ids)
	for _, id := range ids {
		if result := results[id]; result != nil {
			page.Results = append(page.Results, *result)
		}
	}
	return page, err
}

func before(run *schemas.Run, from *schemas.Moment) bool {
	if from != nil && from.Time != nil {
		return run.AsOf.Before(*from.Time)
	}
	return from != nil && run.Date < from.Date
}

func (t tables) usableRuns(ctx context.Context, s schemas.Selector, series *schemas.Run, within lake.Query) ([]schemas.Run, error) {
	var runs []schemas.Run
	official := map[schemas.Date]schemas.Run{}
	for fit, err := range t.Fits(ctx, within) {
		switch {
		case err != nil:
			return nil, err
		case fit.Curve != series.Curve || fit.Status == schemas.Failed:
		case !s.Official:
			runs = append(runs, fit.Run)
		case flagged(fit) && fit.AsOf.After(official[fit.Date].AsOf):
			official[fit.Date] = fit.Run
		}
	}
	unwanted := func(run schemas.Run) bool { return run.Status == schemas.Suspect && !s.Suspect }
	if !s.Official {
		return slices.DeleteFunc(runs, unwanted), nil
	}
	maps.DeleteFunc(official, func(_ schemas.Date, run schemas.Run) bool { return unwanted(run) })
	err := t.overrule(ctx, series, within, official)
	return slices.Collect(maps.Values(official)), err
}

// overrule puts the runs that operators made official in place of their dates' own.
func (t tables) overrule(ctx context.Context, series *schemas.Run, within lake.Query, official map[schemas.Date]schemas.Run) error {
	marks, err := t.Marks(ctx)
	if err != nil {
		return err
	}
	marks = slices.DeleteFunc(marks, func(mark schemas.Mark) bool {
		return mark.Action != schemas.ActionOfficial || current.MarkKey(&mark) != current.Key(series)
	})
	runs, err := t.Runs(ctx, within, runIDs(marks))
	for _, mark := range marks {
		if run := runs[mark.RunID]; run != nil {
			official[run.Date] = run.Run
		}
	}
	return err
}

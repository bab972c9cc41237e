package query

import (
	"context"
	"slices"

	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

// tables works latest values out from Parquet.
type tables struct{ *lake.Lake }

// scope selects the results of a query's entity up to its AsOf.
func scope(q schemas.Query) (within lake.Query) {
	if entity := plainEntity(q.Selector); entity != "" {
		within.Entities = []string{entity}
	}
	return within.UpTo(q.AsOf)
}

// values fills in Official only if the query asks for it, and leaves pins out of the past.
func (t tables) values(ctx context.Context, q schemas.Query) ([]schemas.Latest, error) {
	within := scope(q)
	results, err := t.newest(ctx, within)
	if err == nil && q.Official {
		var flagged []schemas.Result
		flagged, err = t.flaggedOfficial(ctx, within)
		results = append(results, flagged...)
	}
	if err != nil {
		return nil, err
	}
	byKey := map[string]*schemas.Latest{}
	for key, series := range current.Group(results, nil) {
		byKey[key] = new(schemas.Latest)
		series.Fold(byKey[key])
	}
	if err := t.applyMarks(ctx, q, byKey); err != nil {
		return nil, err
	}
	values := make([]schemas.Latest, 0, len(byKey))
	for _, value := range byKey {
		values = append(values, *value)
	}
	return values, nil
}

// newest returns each series' last attempt, and where that is not ok its newest ok and suspect fits too.
func (t tables) newest(ctx context.Context, within lake.Query) ([]schemas.Result, error) {
	within.Latest = true
	results, err := t.Results(ctx, within)
	within.Entities = nil
	for i := range results {
		if results[i].Status != schemas.OK {
			within.Entities = append(within.Entities, results[i].Entity)
		}
	}
	for _, status := range []schemas.Status{schemas.OK, schemas.Suspect} {
		if err == nil && len(within.Entities) > 0 {
			var earlier []schemas.Result
			within.Statuses = []schemas.Status{status}
			earlier, err = t.Results(ctx, within)
			results = append(results, earlier...)
		}
	}
	return results, err
}

// flaggedOfficial returns each series' newest result from an official slot.
func (t tables) flaggedOfficial(ctx context.Context, within lake.Query) ([]schemas.Result, error) {
	newest := map[string]schemas.Run{}
	for fit, err := range t.Fits(ctx, within) {
		if err != nil {
			return nil, err
		}
		if key := current.Key(&fit.Run); flagged(fit) && fit.AsOf.After(newest[key].AsOf) {
			newest[key] = fit.Run
		}
	}
	if len(newest) == 0 {
		return nil, nil
	}
	for _, run := range newest {
		within.RunIDs = append(within.RunIDs, run.RunID)
	}
	return t.Results(ctx, within)
}

func flagged(fit *schemas.Fit) bool {
	return fit.Status != schemas.Failed && slices.Contains(fit.Flags, schemas.FlagOfficial)
}

func (t tables) applyMarks(ctx context.Context, q schemas.Query, byKey map[string]*schemas.Latest) error {
	marks, err := t.Marks(ctx)
	if err != nil {
		return err
	}
	marks = slices.DeleteFunc(marks, func(mark schemas.Mark) bool {
		official := mark.Action == schemas.ActionOfficial
		return byKey[current.MarkKey(&mark)] == nil || official && !q.Official || !official && q.AsOf != nil
	})
	runs, err := t.Runs(ctx, scope(q), runIDs(marks))
	for i := range marks {
		current.Apply(byKey[current.MarkKey(&marks[i])], &marks[i], runs[marks[i].RunID])
	}
	return err
}

func runIDs(marks []schemas.Mark) []string {
	ids := make([]string, len(marks))
	for i := range marks {
		ids[i] = marks[i].RunID
	}
	return ids
}

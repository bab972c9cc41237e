package analyst

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/recal/recal/internal/bus/readonly"
	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/query"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// Source is a [risk.Source] on the tables.
type Source struct {
	*lake.Lake
	// Live, if it is set, gives the latest values. The past and the market data always come from the tables.
	Live *readonly.Reader
}

// Series implements [risk.Source].
func (s Source) Series(ctx context.Context, asOf *schemas.Moment) ([]schemas.Latest, error) {
	return query.Desk{Live: s.Live, Lake: s.Lake}.Values(ctx, schemas.Query{AsOf: asOf})
}

// History implements [risk.Source].
func (s Source) History(ctx context.Context, last *schemas.Run) ([]schemas.Result, error) {
	results, err := s.Results(ctx, lake.Query{Entities: []string{last.Entity}, Calibrations: []string{last.Calibration}, Until: last.AsOf})
	return slices.DeleteFunc(results, func(r schemas.Result) bool { return r.Curve != last.Curve }), err
}

// Inputs implements [risk.Source].
func (s Source) Inputs(ctx context.Context, runs []schemas.Run) (iter.Seq2[int, *schemas.Records], error) {
	var ids, subjects []string
	for i := range runs {
		ids = append(ids, runs[i].RunID)
	}
	stored, err := s.Runs(ctx, lake.Query{Lineage: true}.Around(runs), ids)
	if err != nil {
		return nil, err
	}
	for _, run := range runs {
		if stored[run.RunID] == nil {
			return nil, fmt.Errorf("the tables do not hold run %s of %s, whose market data is needed; --out names their folder", run.RunID, run.Entity)
		}
		subjects = append(subjects, stored[run.RunID].Inputs...)
	}
	batches, err := s.batches(ctx, subjects)
	return func(yield func(int, *schemas.Records) bool) {
		for i, id := range ids {
			set := new(schemas.Records)
			for _, subject := range stored[id].Inputs {
				records.Append(set, batches[subject])
			}
			if !yield(i, set) {
				return
			}
		}
	}, err
}

// batches reads the archive once, however many runs share its files.
func (s Source) batches(ctx context.Context, subjects []string) (map[string]*schemas.Records, error) {
	slices.Sort(subjects)
	inputs, err := s.Lake.Inputs(ctx, slices.Compact(subjects))
	batches := map[string]*schemas.Records{}
	for i := range inputs {
		if inputs[i].Kind == "" || inputs[i].Lost > 0 {
			return nil, fmt.Errorf("the archive lacks market data that a fit was given (%s); run the fit again", inputs[i].Subject)
		}
		batches[inputs[i].Subject] = &inputs[i].Records
	}
	return batches, err
}

// slotSource is the [Source] of a scheduled run. It gives what pricers have, pins included, and so also the fit of an
// end-of-day file, which is as of midnight. A series that has since seen later quotes is taken as it stood at the slot.
type slotSource struct{ Source }

func (s slotSource) Series(ctx context.Context, slot *schemas.Moment) ([]schemas.Latest, error) {
	values, err := s.Source.Series(ctx, nil)
	isAhead := func(value schemas.Latest) bool {
		return current.Pin(&value) == nil && value.LastAttempt.Age(*slot.Time) < 0
	}
	if err != nil || !slices.ContainsFunc(values, isAhead) {
		return values, err
	}
	past, err := s.Source.Series(ctx, slot)
	values = slices.DeleteFunc(values, isAhead)
	kept := map[string]bool{}
	for i := range values {
		kept[current.Key(&values[i].LastAttempt.Run)] = true
	}
	return append(values, slices.DeleteFunc(past, func(v schemas.Latest) bool { return kept[current.Key(&v.LastAttempt.Run)] })...), err
}

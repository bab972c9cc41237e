package lake

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/recal/recal/schemas"
)

// Query selects results. The zero value selects all current ones, without residuals, migrations and rejects.
type Query struct {
	// Entities, Calibrations and Models each allow any name when empty.
	Entities, Calibrations, Models []string
	Statuses                       []schemas.Status
	// RunIDs are whole, and allow any run when empty.
	RunIDs      []string
	RunIDPrefix string
	// From and Until bound the as-of time, inclusively. Zero is no bound.
	From, Until time.Time
	// UntilDate bounds the business date, inclusively.
	UntilDate *schemas.Date
	// Superseded selects among the results that corrections replaced, and not the current ones.
	Superseded bool
	// Latest keeps, of the results selected, the newest of each entity, curve and calibration.
	Latest bool
	// Residuals, Migrations and Rejects ask for those rows too, and Lineage for the Inputs.
	Residuals, Migrations, Rejects, Lineage bool
	// FitsOnly leaves every table but fits unread.
	FitsOnly bool
	// Outline, if set, leaves most columns unread.
	Outline *Outline
}

// UpTo leaves out the fits after a moment, unless that is nil. A date is compared with their business dates.
func (q Query) UpTo(moment *schemas.Moment) Query {
	switch {
	case moment == nil:
	case moment.Time != nil:
		q.Until = *moment.Time
	default:
		q.UntilDate = &moment.Date
	}
	return q
}

// Around narrows a query to the entities, calibrations and span of time of some runs.
func (q Query) Around(runs []schemas.Run) Query {
	entities, calibrations := allowed{}, allowed{}
	for i, run := range runs {
		entities[run.Entity], calibrations[run.Calibration] = true, true
		if i == 0 || run.AsOf.Before(q.From) {
			q.From = run.AsOf
		}
		if i == 0 || run.AsOf.After(q.Until) {
			q.Until = run.AsOf
		}
	}
	q.Entities, q.Calibrations = slices.Collect(maps.Keys(entities)), slices.Collect(maps.Keys(calibrations))
	return q
}

// Runs returns, by run ID, those of some runs that the query selects, whether they are current or superseded.
func (l *Lake) Runs(ctx context.Context, query Query, runIDs []string) (map[string]*schemas.Result, error) {
	found := map[string]*schemas.Result{}
	for _, query.Superseded = range []bool{false, true} {
		query.RunIDs = slices.DeleteFunc(slices.Clone(runIDs), func(id string) bool { return found[id] != nil })
		if len(query.RunIDs) == 0 {
			break
		}
		results, err := l.Results(ctx, query)
		if err != nil {
			return nil, err
		}
		for i := range results {
			found[results[i].RunID] = &results[i]
		}
	}
	return found, nil
}

// Results returns the selected results by entity, curve, calibration and as-of time. Each is whole, whatever is
// being written meanwhile. Flags is never nil.
func (l *Lake) Results(ctx context.Context, query Query) ([]schemas.Result, error) {
	s := newSearch(l, query)
	if err := s.run(ctx); errors.Is(err, errMerged) {
		return l.Results(ctx, query)
	} else if err != nil {
		return nil, err
	}
	found := slices.AppendSeq(s.all, maps.Values(s.latest))
	slices.SortFunc(found, func(a, b *schemas.Result) int {
		return cmp.Or(cmp.Compare(a.Entity, b.Entity), cmp.Compare(a.Curve, b.Curve),
			cmp.Compare(a.Calibration, b.Calibration), a.AsOf.Compare(b.AsOf))
	})
	results := make([]schemas.Result, len(found))
	for i, r := range found {
		results[i] = *r
	}
	return results, nil
}

// Fits yields the selected rows of the fits table in no particular order, holding one file's at a time. It ignores
// Latest, and ends after an error. Writers do not wait for the body of the loop.
func (l *Lake) Fits(ctx context.Context, query Query) iter.Seq2[*schemas.Fit, error] {
	query.Latest = false
	return func(yield func(*schemas.Fit, error) bool) {
		s := newSearch(l, query)
		parts, err := s.parts()
		for i := 0; err == nil && i < len(parts); i++ {
			var found []*schemas.Fit
			err = s.viewUnmerged(ctx, func() error {
				found = nil
				_, err := s.readFits(parts[i].name, func(fit *schemas.Fit) { found = append(found, fit) })
				return err
			})
			for _, fit := range found {
				if err == nil && !yield(fit, nil) {
					return
				}
			}
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

package publisher

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

// advanceLatest is [RestoreLatest] for results that may be corrections.
func advanceLatest(ctx context.Context, tables *lake.Lake, b *bus.Bus, results []schemas.Result) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(updatesAtOnce)
	for key, series := range current.Group(results, nil) {
		group.Go(func() error { return advanceSeries(ctx, tables, b, key, series) })
	}
	return group.Wait()
}

// advanceSeries retracts a fit and restores the one before it in a single update, so pricers never see a gap.
func advanceSeries(ctx context.Context, tables *lake.Lake, b *bus.Bus, key string, series current.Series) error {
	var retracts bool
	err := b.UpdateLatest(ctx, key, func(latest *schemas.Latest) bool {
		retracts = slices.ContainsFunc(series.Results, func(r *schemas.Result) bool { return current.Retracts(latest, r) })
		return !retracts && series.Fold(latest)
	})
	if err != nil || !retracts {
		return err
	}
	run := series.Results[0].Run
	for _, status := range []schemas.Status{schemas.OK, schemas.Suspect} {
		newest, err := tables.Results(ctx, lake.Query{
			Entities: []string{run.Entity}, Calibrations: []string{run.Calibration}, Statuses: []schemas.Status{status}, Latest: true,
		})
		if err != nil {
			return fmt.Errorf("read the fits before a retracted one: %w", err)
		}
		series.Results = append(series.Results, current.Group(newest, nil)[key].Results...)
	}
	return b.UpdateLatest(ctx, key, series.Fold)
}

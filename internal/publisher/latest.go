package publisher

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/schemas"
)

const updatesAtOnce = 8

// RestoreLatest folds results and marks that are in the tables into the latest values. It may be called again with the
// same ones or with more, in any order; a mark finds its run only if the two come in one call.
func RestoreLatest(ctx context.Context, b *bus.Bus, results []schemas.Result, marks []schemas.Mark) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(updatesAtOnce)
	for key, series := range current.Group(results, marks) {
		group.Go(func() error { return b.UpdateLatest(ctx, key, series.Fold) })
	}
	return group.Wait()
}

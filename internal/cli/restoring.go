package cli

import (
	"context"
	"fmt"
	"time"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/publisher"
)

const (
	// publisherWait is how long a service on new streams waits for a publisher to start refilling them.
	publisherWait   = 10 * time.Second
	restorationPoll = 100 * time.Millisecond
)

// restore refills streams that are new, that have run empty, or whose refilling was cut short.
func (a *assembly) restore(ctx context.Context, tables *lake.Lake) error {
	stage, err := a.bus.Restoration(ctx)
	if err != nil {
		return err
	}
	if stage == bus.Restored {
		if empty, err := a.bus.CatalogEmpty(ctx); !empty || err != nil {
			return err
		}
	}
	if err := a.bus.SetRestoration(ctx, bus.Restoring); err != nil {
		return err
	}
	if err := publisher.Restore(ctx, tables, a.bus, a.log); err != nil {
		return fmt.Errorf("refill the streams from the tables: %w", err)
	}
	return a.bus.SetRestoration(ctx, bus.Restored)
}

// afterRestoring is a part that holds back those after it. Archived data must not land on top of a newer correction,
// and no fit must see half of a history.
func afterRestoring(ctx context.Context, a *assembly) error {
	for start, first := time.Now(), true; ; first = false {
		stage, err := a.bus.Restoration(ctx)
		if err != nil || stage == bus.Restored || stage == bus.Unrestored && time.Since(start) > publisherWait {
			return err
		}
		if first {
			a.log.Info("waiting for a publisher to refill the streams from the tables")
		}
		time.Sleep(restorationPoll)
	}
}

package bus

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/pause"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

const (
	// shelvingLag is the longest that a batch is expected to be on the market stream before it is in the catalog.
	shelvingLag = time.Hour
	// sweepWait is how many rounds of upkeep a sweep leaves for deliveries, and then jobs, that are under way.
	sweepWait = 30
	// leastGarbage is the fewest unlisted batches that are worth a sweep.
	leastGarbage = 256
)

// Tend keeps the catalog true and the history stream small until ctx ends, with a round of upkeep at each interval.
// Any number of processes may do so at once.
func (c *Catalog) Tend(ctx context.Context, interval time.Duration) {
	repeat := func(chore func() error) {
		for pause.For(ctx, interval) {
			if err := chore(); err != nil && ctx.Err() == nil {
				c.bus.log.Warn("cannot tend the catalog", "error", err)
			}
		}
	}
	swept := make(chan struct{})
	go func() {
		defer close(swept)
		repeat(func() error { return c.sweep(ctx, sweepWait*interval) })
	}()
	var preserved map[string]bool
	repeat(func() (err error) {
		preserved, err = c.preserveLastChains(ctx, preserved, time.Now().Add(-interval))
		return errors.Join(err, c.dropExpired(ctx))
	})
	<-swept
}

// lastChains returns the batches that make up the latest chain of each entity.
func (c *Catalog) lastChains() []entry {
	type chain struct {
		kind   schemas.Kind
		entity string
	}
	latest := map[chain]*shelf{}
	for _, s := range c.snapshot() {
		first := &s.Entries[0]
		key := chain{first.Kind, first.Entity}
		if records.IsChain(key.kind) && (latest[key] == nil || latest[key].Entries[0].Dates[0] < first.Dates[0]) {
			latest[key] = s
		}
	}
	var entries []entry
	for _, s := range latest {
		for _, ref := range records.Needed(s.refs(), time.Now().Add(forever)) {
			entries = append(entries, entry{*ref, s.added()})
		}
	}
	return entries
}

// preserveLastChains copies to the history stream the latest chains of the entities that have had no news since a
// time, so that other entities' chains cannot push them out. It takes and returns the subjects known to be there.
func (c *Catalog) preserveLastChains(ctx context.Context, known map[string]bool, quietSince time.Time) (map[string]bool, error) {
	preserved := map[string]bool{}
	for _, e := range c.lastChains() {
		if e.Added.After(quietSince) {
			continue
		}
		if !known[e.Subject] {
			if err := c.bus.preserve(ctx, e.Subject); err != nil && !errors.Is(err, ErrBatchGone) {
				return known, err
			}
		}
		preserved[e.Subject] = true
	}
	return preserved, nil
}

// dropExpired takes out of the catalog each delivery of a chain that the streams have lost a batch of.
func (c *Catalog) dropExpired(ctx context.Context) error {
	market, err := c.bus.state(ctx, schemas.MarketStream, "")
	if err != nil || market.FirstSeq <= 1 {
		return err
	}
	for key, s := range c.snapshot() {
		var lost []time.Time
		for _, e := range s.Entries {
			if !records.IsChain(e.Kind) || market.Msgs > 0 && e.Added.After(market.FirstTime.Add(shelvingLag)) {
				break
			}
			held, err := c.bus.holds(ctx, e.Subject)
			if err != nil {
				return err
			} else if !held {
				lost = append(lost, e.Added)
			}
		}
		if len(lost) == 0 {
			continue
		}
		if err := c.bus.editShelf(ctx, key, func(s *shelf) (bool, error) { return s.drop(lost), nil }); err != nil {
			return fmt.Errorf("take %s out of the catalog: %w", key, err)
		}
	}
	return nil
}

// drop removes the deliveries added at some times, and the updates that built on them. It reports whether there were any.
func (s *shelf) drop(added []time.Time) bool {
	before, orphaned := len(s.Entries), false
	s.Entries = slices.DeleteFunc(s.Entries, func(e entry) bool {
		orphaned = slices.ContainsFunc(added, e.Added.Equal) || orphaned && e.Partial
		return orphaned
	})
	return len(s.Entries) < before
}

// holds reports whether either stream has a batch.
func (b *Bus) holds(ctx context.Context, subject string) (bool, error) {
	state, err := b.state(ctx, schemas.MarketStream, subject)
	if err == nil && len(state.Subjects) == 0 {
		state, err = b.state(ctx, historyStream, historySubject(subject))
	}
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return false, nil
	}
	return len(state.Subjects) > 0, err
}

// lasting lists the batches that the history stream is for.
func (c *Catalog) lasting() []entry {
	entries := c.lastChains()
	for _, s := range c.snapshot() {
		if !records.IsChain(s.Entries[0].Kind) {
			entries = append(entries, s.Entries...)
		}
	}
	return entries
}

// sweep frees the history stream of unlisted batches, once they are the greater part of it. It copies the listed ones
// to its end and then cuts off the start, so an interrupted sweep loses nothing.
func (c *Catalog) sweep(ctx context.Context, wait time.Duration) error {
	stream, err := c.bus.openHistory(ctx)
	if err != nil {
		return err
	}
	old, err := c.bus.state(ctx, historyStream, "")
	if err != nil || int(old.Msgs) < 2*len(c.lasting())+leastGarbage || !pause.For(ctx, wait) {
		return err
	}
	if err := c.Sync(ctx); err != nil {
		return err
	}
	for _, e := range c.lasting() {
		if err := c.bus.preserve(ctx, e.Subject); err != nil && !errors.Is(err, ErrBatchGone) {
			return err
		}
	}
	if !pause.For(ctx, wait) {
		return nil
	}
	if err := stream.Purge(ctx, jetstream.WithPurgeSequence(old.LastSeq+1)); err != nil {
		return fmt.Errorf("sweep stream %s: %w", historyStream, err)
	}
	catalog, err := c.bus.catalog(ctx)
	if err != nil {
		return err
	}
	return catalog.PurgeDeletes(ctx)
}

package bus

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/schemas"
)

const catalogStream = "KV_" + catalogBucket

var errWatchEnded = errors.New("the catalog is no longer being watched")

// Catalog is a live copy of the list of batches that standing services plan from. It is safe for concurrent use.
type Catalog struct {
	bus     *Bus
	changed chan struct{}
	ended   chan struct{}

	mu      sync.Mutex
	shelves map[string]*shelf
	zones   map[string]schemas.Zone
	// news holds what has been added to each shelf since changes were last taken, and is still on it.
	news map[string][]entry
	// revision is the last that has been applied, and advanced is closed when it grows.
	revision uint64
	advanced chan struct{}
}

// WatchCatalog loads the catalog, and follows it until ctx ends. What it holds at first is no change.
func (b *Bus) WatchCatalog(ctx context.Context) (*Catalog, error) {
	bucket, err := b.catalog(ctx)
	if err != nil {
		return nil, err
	}
	before, err := b.state(ctx, catalogStream, "")
	if err != nil {
		return nil, err
	}
	c := &Catalog{
		bus: b, changed: make(chan struct{}, 1), ended: make(chan struct{}), advanced: make(chan struct{}),
		shelves: map[string]*shelf{}, zones: map[string]schemas.Zone{}, news: map[string][]entry{},
	}
	loaded := make(chan struct{})
	go func() {
		defer close(c.ended)
		err = b.follow(ctx, bucket, 0, func(update jetstream.KeyValueEntry) {
			if update != nil {
				c.apply(update, update.Revision() > before.LastSeq)
				return
			}
			c.advance(before.LastSeq) // The last write may have been purged since.
			close(loaded)
		})
	}()
	select {
	case <-loaded:
		return c, nil
	case <-c.ended:
		return nil, fmt.Errorf("%w: %w", errWatchEnded, err)
	}
}

func (c *Catalog) apply(update jetstream.KeyValueEntry, live bool) {
	defer c.advance(update.Revision())
	key, s := update.Key(), new(shelf)
	if update.Operation() == jetstream.KeyValuePut {
		if err := s.decode(update.Value()); err != nil {
			c.bus.log.Error("cannot read an entry of the catalog", "key", key, "error", err)
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	var seen shelf
	if old := c.shelves[key]; old != nil {
		seen = *old
	}
	if c.shelves[key] = s; len(s.Entries) == 0 {
		delete(c.shelves, key)
	} else if last := &s.Entries[len(s.Entries)-1]; last.Zone != "" && last.Entity != "" {
		c.zones[last.Entity] = last.Zone
	}
	if !live || !s.added().After(seen.added()) {
		return
	}
	first := slices.IndexFunc(s.Entries, func(e entry) bool {
		return e.Added.After(seen.added()) || len(c.news[key]) > 0 && !e.Added.Before(c.news[key][0].Added)
	})
	c.news[key] = s.Entries[first:]
	select {
	case c.changed <- struct{}{}:
	default:
	}
}

func (c *Catalog) advance(revision uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	close(c.advanced)
	c.revision, c.advanced = max(c.revision, revision), make(chan struct{})
}

// Sync waits until the copy holds everything that has been shelved so far.
func (c *Catalog) Sync(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	state, err := c.bus.state(ctx, catalogStream, "")
	if err != nil {
		return err
	}
	for {
		c.mu.Lock()
		revision, advanced := c.revision, c.advanced
		c.mu.Unlock()
		if revision >= state.LastSeq {
			return nil
		}
		select {
		case <-advanced:
		case <-c.ended:
			return errWatchEnded
		case <-ctx.Done():
			return fmt.Errorf("catch up with the catalog: %w", ctx.Err())
		}
	}
}

// Batches lists every batch. Where two disagree about a record, the later in the list is right.
func (c *Catalog) Batches() []schemas.BatchRef {
	var refs []schemas.BatchRef
	for _, s := range sorted(c.snapshot()) {
		refs = appendRefs(refs, s.Entries)
	}
	return refs
}

// snapshot returns the shelves, which never change once they are in the copy.
func (c *Catalog) snapshot() map[string]*shelf {
	c.mu.Lock()
	defer c.mu.Unlock()
	return maps.Clone(c.shelves)
}

// Zone returns the time zone that an entity's data last came with, if any has.
func (c *Catalog) Zone(entity string) schemas.Zone {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.zones[entity]
}

// Changed has a value when there may be changes to take. It is for one receiver.
func (c *Catalog) Changed() <-chan struct{} { return c.changed }

// TakeChanges returns the batches that hold the data added since the last call.
func (c *Catalog) TakeChanges() []schemas.BatchRef {
	c.mu.Lock()
	defer c.mu.Unlock()
	var refs []schemas.BatchRef
	for _, entries := range sorted(c.news) {
		refs = appendRefs(refs, entries)
	}
	clear(c.news)
	return refs
}

func appendRefs(refs []schemas.BatchRef, entries []entry) []schemas.BatchRef {
	for i := range entries {
		refs = append(refs, entries[i].BatchRef)
	}
	return refs
}

// sorted returns a map's values in order of their keys.
func sorted[V any](m map[string]V) []V {
	values := make([]V, 0, len(m))
	for _, key := range slices.Sorted(maps.Keys(m)) {
		values = append(values, m[key])
	}
	return values
}

// CatalogEmpty reports whether the catalog lists nothing, once the chains that the streams have dropped are out of it.
func (b *Bus) CatalogEmpty(ctx context.Context) (bool, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	c, err := b.WatchCatalog(ctx)
	if err != nil {
		return false, err
	}
	if err := c.dropExpired(ctx); err != nil {
		return false, err
	}
	err = c.Sync(ctx)
	return len(c.snapshot()) == 0, err
}

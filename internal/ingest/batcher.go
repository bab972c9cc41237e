package ingest

import (
	"cmp"
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

const (
	// heldRecords bounds memory when a file interleaves many entities.
	heldRecords = 150_000
	// batchesInFlight lets encoding and the disk work while the next batch is being read.
	batchesInFlight = 4
)

// batchKey groups the records that fits read together.
type batchKey struct {
	kind          schemas.Kind
	entity, curve string
	zone          schemas.Zone
	period        int
	// partial and pushed keep a chain's updates, and each of its pushed snapshots, apart.
	partial bool
	pushed  int64
}

// batcher sorts records into batches and stores them. What it stores depends only on the records and their order.
type batcher struct {
	*Service
	ctx   context.Context
	sends *errgroup.Group

	open  map[batchKey]*schemas.Records
	order []batchKey // The open batches, oldest first.
	held  int
	refs  []*schemas.BatchRef
}

// batches stores the records that fill passes to add, and returns where they are.
func (s *Service) batches(ctx context.Context, fill func(add func(*schemas.Records) error) error) ([]schemas.BatchRef, error) {
	b := batcher{Service: s}
	b.sends, b.ctx = errgroup.WithContext(ctx)
	b.sends.SetLimit(batchesInFlight)
	err := fill(b.add)
	if err == nil {
		err = b.flush()
	}
	if err = cmp.Or(b.sends.Wait(), err); err != nil {
		return nil, err
	}
	var refs []schemas.BatchRef
	for _, ref := range b.refs {
		refs = append(refs, *ref)
	}
	return refs, nil
}

func (b *batcher) add(set *schemas.Records) error {
	for _, table := range records.All {
		var key batchKey
		first := 0 // Of the run of records that share the key.
		for i, stamp := range table.Stamps(set) {
			if next := keyOf(table.Kind(), set, i, stamp); next != key {
				if err := b.addRun(key, set, first, i); err != nil {
					return err
				}
				key, first = next, i
			}
		}
		if err := b.addRun(key, set, first, table.Len(set)); err != nil {
			return err
		}
	}
	if b.held >= heldRecords {
		return b.flush()
	}
	return nil
}

// addRun adds the records of a key's kind from index i up to j.
func (b *batcher) addRun(key batchKey, set *schemas.Records, i, j int) error {
	if i == j {
		return nil
	}
	table, batch := records.Of(key.kind), b.batchFor(key)
	for batch != nil && i < j {
		n := min(j-i, records.BatchSize-table.Len(batch))
		table.Copy(batch, set, i, i+n)
		if i, b.held = i+n, b.held+n; table.Len(batch) == records.BatchSize {
			if err := b.close(key); err != nil {
				return err
			}
		}
	}
	return nil
}

func keyOf(kind schemas.Kind, set *schemas.Records, i int, stamp *schemas.Stamp) batchKey {
	key := batchKey{kind: kind, entity: stamp.Entity, curve: records.Curve(kind, set, i), zone: stamp.Zone, period: records.Period(kind, stamp.Date)}
	if stamp.Received != nil && records.IsChain(kind) {
		if key.partial = stamp.Partial; !key.partial {
			key.pushed = stamp.Received.UnixMicro()
		}
	}
	return key
}

// batchFor returns nil for an entity that is not wanted.
func (b *batcher) batchFor(key batchKey) *schemas.Records {
	if key.entity != "" && !b.Names.Admits(b.Entities, key.entity) {
		return nil
	}
	if b.open == nil {
		b.open = map[batchKey]*schemas.Records{}
	}
	if b.open[key] == nil {
		b.open[key], b.order = new(schemas.Records), append(b.order, key)
	}
	return b.open[key]
}

// close sends what an open batch holds, and leaves it empty.
func (b *batcher) close(key batchKey) error {
	batch, ref := *b.open[key], new(schemas.BatchRef)
	*b.open[key] = schemas.Records{}
	if n := records.Len(&batch); n > 0 {
		b.held, b.refs = b.held-n, append(b.refs, ref)
		b.sends.Go(func() (err error) {
			*ref, err = b.Bus.PutRecords(b.ctx, key.kind, &batch)
			return err
		})
	}
	return b.ctx.Err()
}

// flush sends every open batch.
func (b *batcher) flush() error {
	for _, key := range b.order {
		if err := b.close(key); err != nil {
			return err
		}
	}
	b.open, b.order = nil, nil
	return nil
}

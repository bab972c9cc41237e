package ingest

import (
	"slices"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

const (
	// batchRecords keeps a batch of the largest records under a server's default limit of 1 MiB.
	batchRecords = 4000
	// heldRecords bounds memory when a file interleaves many entities.
	heldRecords = 150_000
)

// batchKey groups the records that fits read together.
type batchKey struct {
	kind          schemas.Kind
	entity, curve string
	zone          schemas.Zone
	// period is the day of a chain and the year of a daily series.
	period int
}

// batcher sorts one source's records into batches. What it sends depends only on the records and their order.
type batcher struct {
	source string
	admits func(entity string) bool
	send   func(*schemas.BatchRef, *schemas.Batch) error

	open  map[batchKey]*schemas.Records
	order []batchKey // The open batches, oldest first.
	held  int
	refs  []*schemas.BatchRef
}

func (b *batcher) add(set *schemas.Records) error {
	for _, table := range records.All {
		var previous batchKey
		var batch *schemas.Records
		for i, stamp := range table.Stamps(set) {
			if key := keyOf(table.Kind(), set, i, stamp); key != previous {
				previous, batch = key, b.batchFor(key)
			}
			if batch == nil {
				continue
			}
			table.Copy(batch, set, i, i+1)
			if b.held++; table.Len(batch) == batchRecords {
				if err := b.close(previous, table); err != nil {
					return err
				}
			}
		}
	}
	if b.held >= heldRecords {
		return b.flush()
	}
	return nil
}

func keyOf(kind schemas.Kind, set *schemas.Records, i int, stamp *schemas.Stamp) batchKey {
	key := batchKey{kind: kind, entity: stamp.Entity, zone: stamp.Zone}
	switch kind {
	case schemas.KindOptions, schemas.KindVolSurface:
		key.period = int(stamp.Date)
	case schemas.KindEquity, schemas.KindCDS, schemas.KindRates:
		key.period, _, _ = stamp.Date.Civil()
	}
	switch kind {
	case schemas.KindCDS:
		key.curve = set.CDS[i].CurveName()
	case schemas.KindRates:
		key.curve = set.Rates[i].CurveName()
	}
	return key
}

// batchFor returns nil for an entity that is not wanted.
func (b *batcher) batchFor(key batchKey) *schemas.Records {
	if key.entity != "" && !b.admits(key.entity) {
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
func (b *batcher) close(key batchKey, table records.AnyTable) error {
	batch := &schemas.Batch{Source: b.source, Zone: key.zone, Records: *b.open[key]}
	*b.open[key] = schemas.Records{}
	ref := &schemas.BatchRef{Kind: key.kind, Entity: key.entity, Curve: key.curve, Zone: key.zone, Records: table.Len(&batch.Records)}
	if ref.Records == 0 {
		return nil
	}
	var last *schemas.Stamp
	for _, stamp := range table.Stamps(&batch.Records) {
		if last == nil || records.CompareStamps(stamp, last) > 0 {
			last = stamp
		}
		if n := len(ref.Dates); n == 0 || ref.Dates[n-1] != stamp.Date {
			ref.Dates = append(ref.Dates, stamp.Date)
		}
	}
	slices.Sort(ref.Dates)
	if ref.Dates = slices.Compact(ref.Dates); last.Time != nil {
		ref.LastTime = new(*last.Time) // A copy, which does not keep the records' memory alive.
	}
	b.held, b.refs = b.held-ref.Records, append(b.refs, ref)
	return b.send(ref, batch)
}

// flush sends every open batch.
func (b *batcher) flush() error {
	for _, key := range b.order {
		if err := b.close(key, records.Of(key.kind)); err != nil {
			return err
		}
	}
	b.open, b.order = nil, nil
	return nil
}

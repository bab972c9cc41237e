package bus

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"sync/atomic"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/singleflight"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// ErrBatchGone means that the market stream no longer holds a batch.
var ErrBatchGone = errors.New("the market stream no longer holds the data")

// The cache holds some 25 MB of records. That is a few index chains, or a year of prices for 400 firms.
const cachedRecords, cachedBatches = 100_000, 4096

// batchCache never goes stale, because a batch's subject is a hash of its content.
type batchCache struct {
	recent   *lru.Cache[string, *schemas.Records]
	held     atomic.Int64
	inFlight singleflight.Group
}

func newBatchCache() *batchCache {
	c := new(batchCache)
	// It fails only on a size below one.
	c.recent, _ = lru.NewWithEvict(cachedBatches, func(_ string, set *schemas.Records) { c.held.Add(-int64(records.Len(set))) })
	return c
}

func (c *batchCache) add(subject string, set *schemas.Records) {
	if present, _ := c.recent.ContainsOrAdd(subject, set); !present {
		c.held.Add(int64(records.Len(set)))
	}
	for c.held.Load() > cachedRecords && c.recent.Len() > 1 {
		c.recent.RemoveOldest()
	}
}

// PutBatch stores a batch and returns its subject. The batch must not change afterwards.
func (b *Bus) PutBatch(ctx context.Context, kind schemas.Kind, entity string, batch *schemas.Batch) (string, error) {
	body, err := encode(batch)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(body)
	subject := schemas.MarketSubject(kind, entity, hex.EncodeToString(sum[:16]))
	if err := b.sendBody(ctx, subject, "", pack(body)); err != nil {
		return "", err
	}
	b.batches.add(subject, &batch.Records)
	return subject, nil
}

// PutRecords stores as one batch some records of one kind, entity and curve, which must not change afterwards.
func (b *Bus) PutRecords(ctx context.Context, kind schemas.Kind, set *schemas.Records) (ref schemas.BatchRef, err error) {
	ref = records.Describe(kind, set)
	ref.Subject, err = b.PutBatch(ctx, kind, ref.Entity, records.Pack(set))
	return ref, err
}

// Batch returns a batch's records, which others share and nobody may change.
func (b *Bus) Batch(ctx context.Context, subject string) (*schemas.Records, error) {
	if cached, ok := b.batches.recent.Get(subject); ok {
		return cached, nil
	}
	fetched, err, _ := b.batches.inFlight.Do(subject, func() (any, error) { return b.fetchBatch(ctx, subject) })
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", subject, err)
	}
	return fetched.(*schemas.Records), nil
}

func (b *Bus) fetchBatch(ctx context.Context, subject string) (*schemas.Records, error) {
	var batch schemas.Batch
	var msg *jetstream.RawStreamMsg
	err := patiently(ctx, func(ctx context.Context) (err error) {
		msg, err = b.market.GetLastMsgForSubject(ctx, subject)
		return err
	})
	if err == nil {
		err = b.receive(ctx, msg.Header, msg.Data, &batch)
	}
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		err = b.recall(ctx, subject, &batch)
	}
	if err != nil {
		return nil, err
	}
	set := records.Unpack(&batch)
	b.batches.add(subject, set)
	return set, nil
}

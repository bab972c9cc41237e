package bus

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/singleflight"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// ErrBatchGone means that the market stream no longer holds a batch.
var ErrBatchGone = errors.New("the market stream no longer holds the data")

// cachedBatches keeps the cache under about 80 MB, since ingest caps a batch at a few thousand records.
const cachedBatches = 96

// batchCache never goes stale, because a batch's subject is a hash of its content.
type batchCache struct {
	recent   *lru.Cache[string, *schemas.Records]
	inFlight singleflight.Group
}

func newBatchCache() *batchCache {
	recent, _ := lru.New[string, *schemas.Records](cachedBatches) // It fails only on a size below one.
	return &batchCache{recent: recent}
}

// PutBatch stores a batch and returns its subject. The batch must not change afterwards.
func (b *Bus) PutBatch(ctx context.Context, kind schemas.Kind, entity string, batch *schemas.Batch) (string, error) {
	body, err := encode(batch)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(body)
	subject := schemas.MarketSubject(kind, entity, hex.EncodeToString(sum[:16]))
	if err := b.sendBody(ctx, subject, "", body); err != nil {
		return "", err
	}
	b.batches.recent.Add(subject, &batch.Records)
	return subject, nil
}

// ReadBatch appends a batch's records to a set.
func (b *Bus) ReadBatch(ctx context.Context, subject string, to *schemas.Records) error {
	batch, err := b.batch(ctx, subject)
	if err != nil {
		return fmt.Errorf("read %s: %w", subject, err)
	}
	records.Append(to, batch)
	return nil
}

func (b *Bus) batch(ctx context.Context, subject string) (*schemas.Records, error) {
	if cached, ok := b.batches.recent.Get(subject); ok {
		return cached, nil
	}
	fetched, err, _ := b.batches.inFlight.Do(subject, func() (any, error) { return b.fetchBatch(ctx, subject) })
	set, _ := fetched.(*schemas.Records)
	return set, err
}

func (b *Bus) fetchBatch(ctx context.Context, subject string) (*schemas.Records, error) {
	msg, err := b.market.GetLastMsgForSubject(ctx, subject)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, ErrBatchGone
	} else if err != nil {
		return nil, err
	}
	var batch schemas.Batch
	if err := b.receive(ctx, msg.Header, msg.Data, &batch); err != nil {
		return nil, err
	}
	for _, table := range records.All {
		for _, stamp := range table.Stamps(&batch.Records) {
			stamp.Source, stamp.Zone = batch.Source, batch.Zone
		}
	}
	b.batches.recent.Add(subject, &batch.Records)
	return &batch.Records, nil
}

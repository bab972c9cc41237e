package bus

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/segmentio/encoding/json"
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
	const recordBytes = 256
	batch.Version = schemas.Version
	// This writes what encoding/json does, in less of the time that a pricer spends waiting.
	body, err := json.Append(make([]byte, 0, recordBytes*records.Len(&batch.Records)), batch, 0)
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

// PutRecords stores as one batch some records of one kind, entity and curve, which must not change afterwards.
func (b *Bus) PutRecords(ctx context.Context, kind schemas.Kind, set *schemas.Records) (ref schemas.BatchRef, err error) {
	ref = records.Describe(kind, set)
	ref.Subject, err = b.PutBatch(ctx, kind, ref.Entity, records.Pack(set))
	return ref, err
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
	b.batches.recent.Add(subject, set)
	return set, nil
}

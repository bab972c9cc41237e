package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/schemas"
)

const (
	// maxAge bounds how long a message waits. Parquet is the record, so a stream need only outlast an outage.
	maxAge = 14 * 24 * time.Hour
	// A stream on an outside server asks for sharedBytes, and settles for as little as leastBytes.
	sharedBytes, leastBytes = 8 << 30, 32 << 20
	embeddedBytes           = 1 << 40

	errStorageExceeded jetstream.ErrorCode = 10047
)

func (b *Bus) createStreams(ctx context.Context) (err error) {
	if b.latest, err = b.bucket(ctx, jetstream.KeyValueConfig{Bucket: schemas.LatestBucket}); err != nil {
		return fmt.Errorf("%w (is JetStream enabled on the server, with enough nodes for nats.replicas?)", err)
	}
	if b.large, err = b.js.ObjectStore(ctx, schemas.LargeBucket); errors.Is(err, jetstream.ErrBucketNotFound) {
		b.large, err = b.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: schemas.LargeBucket, TTL: b.MaxAge(), Replicas: b.settings.Replicas})
	} else if err == nil {
		err = b.conform(ctx, "OBJ_"+schemas.LargeBucket, time.Duration(b.settings.MaxAge), 0)
	}
	if err != nil {
		return fmt.Errorf("open bucket %s: %w", schemas.LargeBucket, err)
	}
	if b.jobs, err = b.stream(ctx, jetstream.StreamConfig{
		Name:      schemas.JobStream,
		Subjects:  []string{schemas.SubjectPrefix + "jobs.*"},
		Retention: jetstream.WorkQueuePolicy,
		// At its limit the queue must refuse a new job, not drop one that it has accepted.
		Discard: jetstream.DiscardNew,
	}, 8); err != nil {
		return err
	}
	if b.results, err = b.stream(ctx, jetstream.StreamConfig{
		Name:     schemas.ResultStream,
		Subjects: []string{schemas.SubjectPrefix + "sources.*", schemas.SubjectPrefix + "results.*"},
	}, 2); err != nil {
		return err
	}
	b.market, err = b.stream(ctx, jetstream.StreamConfig{
		Name:              schemas.MarketStream,
		Subjects:          []string{schemas.SubjectPrefix + "market.>"},
		MaxMsgsPerSubject: 1,
	}, 1)
	return err
}

// bucket opens a key-value bucket, or creates it with the configured replicas. Every bucket is opened through it. It
// remembers the handle, so it is cheap to call at each use.
func (b *Bus) bucket(ctx context.Context, config jetstream.KeyValueConfig) (jetstream.KeyValue, error) {
	if known, ok := b.buckets.Load(config.Bucket); ok {
		return known.(jetstream.KeyValue), nil
	}
	bucket, err := b.js.KeyValue(ctx, config.Bucket)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		config.Replicas = b.settings.Replicas
		bucket, err = b.js.CreateKeyValue(ctx, config)
	} else if err == nil {
		err = b.conform(ctx, "KV_"+config.Bucket, 0, 0)
	}
	if err != nil {
		return nil, fmt.Errorf("open bucket %s: %w", config.Bucket, err)
	}
	b.buckets.Store(config.Bucket, bucket)
	return bucket, nil
}

// MaxAge is how long a new stream keeps a message.
func (b *Bus) MaxAge() time.Duration { return cmp.Or(time.Duration(b.settings.MaxAge), maxAge) }

// stream opens a stream, or creates it with the given fraction of the space.
func (b *Bus) stream(ctx context.Context, config jetstream.StreamConfig, fraction int64) (jetstream.Stream, error) {
	config.MaxBytes = int64(b.settings.MaxBytes) / fraction
	stream, err := b.js.Stream(ctx, config.Name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = b.createStream(ctx, config, fraction)
	} else if err == nil {
		err = b.conform(ctx, config.Name, time.Duration(b.settings.MaxAge), config.MaxBytes)
	}
	if err != nil {
		return nil, fmt.Errorf("open stream %s: %w", config.Name, err)
	}
	b.created[config.Name] = stream.CachedInfo().Created
	return stream, nil
}

func (b *Bus) createStream(ctx context.Context, config jetstream.StreamConfig, fraction int64) (jetstream.Stream, error) {
	config.MaxAge, config.Replicas = cmp.Or(config.MaxAge, b.MaxAge()), b.settings.Replicas
	if config.MaxBytes > 0 {
		return b.js.CreateStream(ctx, config)
	}
	if config.MaxBytes = sharedBytes / fraction; b.embedded != nil {
		config.MaxBytes = embeddedBytes / fraction
	}
	for ; ; config.MaxBytes /= 4 {
		stream, err := b.js.CreateStream(ctx, config)
		if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
			return b.js.Stream(ctx, config.Name) // Another process got in first, with another size.
		}
		if !hasCode(err, errStorageExceeded) || config.MaxBytes <= leastBytes {
			return stream, err
		}
	}
}

// conform lets a standing service apply the settings that are given. The rest stays as the stream's operator set it.
func (b *Bus) conform(ctx context.Context, name string, age time.Duration, size int64) error {
	if !b.standing {
		return nil
	}
	stream, err := b.js.Stream(ctx, name)
	if err != nil {
		return err
	}
	old := stream.CachedInfo().Config
	config := old
	config.Replicas, config.MaxAge, config.MaxBytes = cmp.Or(b.settings.Replicas, old.Replicas), cmp.Or(age, old.MaxAge), cmp.Or(size, old.MaxBytes)
	if config.Replicas != old.Replicas || config.MaxAge != old.MaxAge || config.MaxBytes != old.MaxBytes {
		_, err = b.js.UpdateStream(ctx, config)
	}
	return err
}

func hasCode(err error, code jetstream.ErrorCode) bool {
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && api.ErrorCode == code
}

// Clear empties an embedded server of all but the latest values. A command that runs to its end owns the server, so
// what is left there is either in Parquet or from an interrupted command that nobody is waiting for. A store that a
// standing service has used is left alone: it holds that service's market data and unfinished work.
func (b *Bus) Clear(ctx context.Context) error {
	if b.embedded == nil || b.embedded.served() {
		return nil
	}
	large, err := b.js.Stream(ctx, "OBJ_"+schemas.LargeBucket)
	if err != nil {
		return err
	}
	for _, stream := range []jetstream.Stream{b.jobs, b.results, b.market, large} {
		info, err := stream.Info(ctx)
		if err == nil && info.State.Msgs > 0 {
			err = stream.Purge(ctx)
		}
		if err != nil {
			return fmt.Errorf("clear stream %s: %w", stream.CachedInfo().Config.Name, err)
		}
	}
	return nil
}

package bus

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/schemas"
)

const progressBucket = "RECAL_SCHEDULE"

// Progress is how far the scheduler has got with a series of fits. It is stored after their jobs are.
type Progress struct {
	schemas.Message
	// Slot is the time up to which every slot has been enqueued.
	Slot time.Time `json:"slot,omitzero"`
	// Asked are the as-of times of requests that have yet to be enqueued.
	Asked []time.Time `json:"asked,omitempty"`

	// Batch is the subject of the last batch that was looked at for a fit on new data. Inputs hashes what the newest
	// such fit read, and Upstream names the run that it depended on.
	Batch    string `json:"batch,omitempty"`
	Inputs   string `json:"inputs,omitempty"`
	Upstream string `json:"upstream,omitempty"`

	// Awaited is the as-of time of the last live job. Replaces names a run of that time or later that was there already.
	Awaited  time.Time `json:"awaited,omitzero"`
	Replaces string    `json:"replaces,omitempty"`
}

// SaveProgress returns once the value is on disk.
func (b *Bus) SaveProgress(ctx context.Context, key string, progress *Progress) error {
	bucket, err := b.bucket(ctx, jetstream.KeyValueConfig{Bucket: progressBucket})
	if err != nil {
		return err
	}
	body, err := encode(progress)
	if err == nil {
		_, err = bucket.Put(ctx, key, body)
	}
	if err != nil {
		return fmt.Errorf("store the progress of %s: %w", key, err)
	}
	return nil
}

// LoadProgress returns every value, by key.
func (b *Bus) LoadProgress(ctx context.Context) (map[string]Progress, error) {
	bucket, err := b.bucket(ctx, jetstream.KeyValueConfig{Bucket: progressBucket})
	if err != nil {
		return nil, err
	}
	entries, err := currentEntries(ctx, bucket, jetstream.AllKeys)
	if err != nil {
		return nil, err
	}
	all := make(map[string]Progress, len(entries))
	for _, entry := range entries {
		var progress Progress
		if err := decode(entry.Value(), &progress); err != nil {
			return nil, fmt.Errorf("read %s in bucket %s: %w", entry.Key(), progressBucket, err)
		}
		all[entry.Key()] = progress
	}
	return all, nil
}

// KeysOf returns the keys under which a calibration has latest values.
func (b *Bus) KeysOf(ctx context.Context, calibration string) ([]string, error) {
	entries, err := currentEntries(ctx, b.latest, "*.*."+schemas.Token(calibration), jetstream.MetaOnly())
	keys := make([]string, len(entries))
	for i, entry := range entries {
		keys[i] = entry.Key()
	}
	return keys, err
}

func currentEntries(ctx context.Context, bucket jetstream.KeyValue, keys string, options ...jetstream.WatchOpt) ([]jetstream.KeyValueEntry, error) {
	ctx, stop := context.WithTimeout(ctx, writeTimeout)
	defer stop()
	watcher, err := bucket.Watch(ctx, keys, append(options, jetstream.IgnoreDeletes())...)
	if err == nil {
		var entries []jetstream.KeyValueEntry
		for entry := range watcher.Updates() {
			if entry == nil {
				return entries, nil
			}
			entries = append(entries, entry)
		}
		err = nats.ErrDisconnected
	}
	return nil, fmt.Errorf("read bucket %s: %w", bucket.Bucket(), err)
}

// WatchOutcomes tells fitted the ID of each job of a request whose results have been sent, and published each key whose
// latest value has changed. It returns at once, and they are called from then until ctx ends.
func (b *Bus) WatchOutcomes(ctx context.Context, request string, fitted, published func(string)) error {
	stream, err := b.js.Stream(ctx, schemas.ResultStream)
	if err != nil {
		return fmt.Errorf("watch results: %w", err)
	}
	consumer, err := stream.OrderedConsumer(ctx, jetstream.OrderedConsumerConfig{
		FilterSubjects: []string{schemas.ResultSubject(request)}, HeadersOnly: true,
		DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: stream.CachedInfo().State.LastSeq + 1,
	})
	if err != nil {
		return fmt.Errorf("watch results: %w", err)
	}
	results, err := consumer.Consume(func(msg jetstream.Msg) {
		fitted(strings.TrimPrefix(msg.Headers().Get(jetstream.MsgIDHeader), request+"/"))
	})
	if err != nil {
		return fmt.Errorf("watch results: %w", err)
	}
	context.AfterFunc(ctx, results.Stop)
	before, err := b.state(ctx, "KV_"+schemas.LatestBucket, "")
	if err != nil {
		return err
	}
	go func() {
		err := b.follow(ctx, b.latest, before.LastSeq, func(entry jetstream.KeyValueEntry) {
			if entry != nil {
				published(entry.Key())
			}
		}, jetstream.MetaOnly())
		if ctx.Err() == nil {
			b.log.Warn("cannot watch the latest values", "error", err)
		}
	}()
	return nil
}

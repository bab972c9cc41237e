package bus

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	sourcesBucket  = "RECAL_SOURCES"
	receiptsBucket = "RECAL_RECEIPTS"
	deathsBucket   = "RECAL_DEATHS"
	// receiptLife is how long a repeated push is recognised.
	receiptLife = time.Hour
)

// Notes is a bucket in which services tell each other, and their successors, what they have done.
type Notes struct {
	bus    *Bus
	config jetstream.KeyValueConfig
}

// SourceNotes are about files and URLs, and last until they are deleted.
func (b *Bus) SourceNotes() Notes { return Notes{b, jetstream.KeyValueConfig{Bucket: sourcesBucket}} }

// PushNotes are about pushes, and last an hour.
func (b *Bus) PushNotes() Notes {
	return Notes{b, jetstream.KeyValueConfig{Bucket: receiptsBucket, TTL: receiptLife}}
}

// JobNotes are about jobs, and last as long as one can.
func (b *Bus) JobNotes() Notes {
	return Notes{b, jetstream.KeyValueConfig{Bucket: deathsBucket, TTL: b.MaxAge()}}
}

// Get decodes a note, and leaves it as it is if there is none.
func (n Notes) Get(ctx context.Context, key string, note any) error {
	return n.use(ctx, func(ctx context.Context, bucket jetstream.KeyValue) error {
		body, _, err := n.bus.value(ctx, bucket, key)
		if len(body) == 0 {
			return err
		}
		return json.Unmarshal(body, note)
	})
}

// Put stores a note.
func (n Notes) Put(ctx context.Context, key string, note any) error {
	return n.use(ctx, func(ctx context.Context, bucket jetstream.KeyValue) error {
		body, err := json.Marshal(note)
		if err == nil {
			_, err = bucket.Put(ctx, key, body)
		}
		return err
	})
}

// Delete removes a note without a trace.
func (n Notes) Delete(ctx context.Context, key string) error {
	return n.use(ctx, func(ctx context.Context, _ jetstream.KeyValue) error {
		stream, err := n.bus.js.Stream(ctx, "KV_"+n.config.Bucket)
		if err != nil {
			return err
		}
		return stream.Purge(ctx, jetstream.WithPurgeSubject("$KV."+n.config.Bucket+"."+key))
	})
}

func (n Notes) use(ctx context.Context, action func(context.Context, jetstream.KeyValue) error) error {
	return patiently(ctx, func(ctx context.Context) error {
		bucket, err := n.bus.bucket(ctx, n.config)
		if err != nil {
			return err
		}
		if err := action(ctx, bucket); err != nil {
			return fmt.Errorf("bucket %s: %w", n.config.Bucket, err)
		}
		return nil
	})
}

package bus

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go/jetstream"
)

// Restoration says how far the streams have been refilled from the tables since they were created.
type Restoration string

// The stages of a restoration.
const (
	Unrestored Restoration = ""
	Restoring  Restoration = "restoring"
	Restored   Restoration = "restored"
)

const stateBucket, restorationKey = "RECAL_STATE", "restoration"

// Restoration returns the stage last recorded.
func (b *Bus) Restoration(ctx context.Context) (Restoration, error) {
	bucket, err := b.bucket(ctx, jetstream.KeyValueConfig{Bucket: stateBucket})
	if err != nil {
		return Unrestored, err
	}
	entry, err := bucket.Get(ctx, restorationKey)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return Unrestored, nil
	} else if err != nil {
		return Unrestored, err
	}
	return Restoration(entry.Value()), nil
}

// SetRestoration records a stage for every process to see.
func (b *Bus) SetRestoration(ctx context.Context, stage Restoration) error {
	bucket, err := b.bucket(ctx, jetstream.KeyValueConfig{Bucket: stateBucket})
	if err == nil {
		_, err = bucket.PutString(ctx, restorationKey, string(stage))
	}
	return err
}

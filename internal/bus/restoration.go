package bus

import (
	"context"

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
	var stage []byte
	err = patiently(ctx, func(ctx context.Context) (err error) {
		stage, _, err = b.value(ctx, bucket, restorationKey)
		return err
	})
	return Restoration(stage), err
}

// SetRestoration records a stage for every process to see.
func (b *Bus) SetRestoration(ctx context.Context, stage Restoration) error {
	bucket, err := b.bucket(ctx, jetstream.KeyValueConfig{Bucket: stateBucket})
	if err == nil {
		_, err = bucket.PutString(ctx, restorationKey, string(stage))
	}
	return err
}

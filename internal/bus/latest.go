package bus

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/schemas"
)

// Latest returns the value under a [schemas.LatestKey], which is empty if nothing has been published there.
func (b *Bus) Latest(ctx context.Context, key string) (*schemas.Latest, error) {
	latest, _, err := b.readLatest(ctx, key)
	return latest, err
}

func (b *Bus) readLatest(ctx context.Context, key string) (*schemas.Latest, uint64, error) {
	latest := new(schemas.Latest)
	entry, err := b.latest.Get(ctx, key)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return latest, 0, nil
	}
	if err == nil {
		err = decode(entry.Value(), latest)
	}
	if err != nil {
		return nil, 0, fmt.Errorf("read the latest value of %s: %w", key, err)
	}
	return latest, entry.Revision(), nil
}

// UpdateLatest stores what change makes of a value, if it reports a change. When another publisher gets in first,
// or the server restarts, change runs again on the newer value.
func (b *Bus) UpdateLatest(ctx context.Context, key string, change func(*schemas.Latest) bool) error {
	return patiently(ctx, func(ctx context.Context) error { return b.updateLatest(ctx, key, change) })
}

func (b *Bus) updateLatest(ctx context.Context, key string, change func(*schemas.Latest) bool) error {
	for {
		latest, revision, err := b.readLatest(ctx, key)
		if err != nil || !change(latest) {
			return err
		}
		body, err := encode(latest)
		if err != nil {
			return err
		}
		if revision == 0 {
			_, err = b.latest.Create(ctx, key, body)
		} else {
			_, err = b.latest.Update(ctx, key, body, revision)
		}
		if err == nil {
			return nil
		}
		if !errors.Is(err, jetstream.ErrKeyExists) && !errors.Is(err, jetstream.ErrKeyRevisionMismatch) {
			return fmt.Errorf("store the latest value of %s: %w", key, err)
		}
	}
}

package bus

import (
	"context"
	"fmt"

	"github.com/recal/recal/schemas"
)

// Latest returns the value under a [schemas.LatestKey], which is empty if nothing has been published there.
func (b *Bus) Latest(ctx context.Context, key string) (latest *schemas.Latest, err error) {
	err = patiently(ctx, func(ctx context.Context) (err error) {
		latest, _, err = b.readLatest(ctx, key)
		return err
	})
	return latest, err
}

func (b *Bus) readLatest(ctx context.Context, key string) (*schemas.Latest, uint64, error) {
	latest := new(schemas.Latest)
	body, revision, err := b.value(ctx, b.latest, key)
	if len(body) > 0 {
		err = decode(body, latest)
	}
	if err != nil {
		return nil, 0, fmt.Errorf("read the latest value of %s: %w", key, err)
	}
	return latest, revision, nil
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
		if _, err = b.latest.Update(ctx, key, body, revision); err == nil {
			return nil
		} else if !overtaken(err) {
			return fmt.Errorf("store the latest value of %s: %w", key, err)
		}
	}
}

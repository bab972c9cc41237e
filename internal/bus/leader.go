package bus

import (
	"context"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/pause"
)

const (
	leaderBucket = "RECAL_LEADERS"
	// A dead leader is replaced after leaderTTL. A live one renews its lease every leaderRenewal.
	leaderTTL, leaderRenewal = 5 * time.Second, time.Second
)

// Lead waits until no other process leads in a role, and then runs work. Its context ends if the lease on the role
// cannot be renewed. A leader that was paused may act for a moment beside its successor, so work must be safe to repeat.
func (b *Bus) Lead(ctx context.Context, role string, work func(context.Context) error) error {
	leases, revision, err := b.campaign(ctx, role)
	if err != nil {
		b.buckets.Delete(leaderBucket) // One that was in memory has gone with its server.
		return fmt.Errorf("take the lease of the %s: %w", role, err)
	}
	leading, resign := context.WithCancel(ctx)
	defer resign()
	worked := make(chan error, 1)
	go func() {
		defer resign()
		worked <- work(leading)
	}()
	// A request is not cut short, or the revision that gives up the lease would be unknown.
	briefly := func(request func(context.Context) error) error {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leaderTTL-2*leaderRenewal)
		defer cancel()
		return request(ctx)
	}
	for pause.For(leading, leaderRenewal) {
		if err := briefly(func(ctx context.Context) (err error) {
			revision, err = leases.Update(ctx, role, nil, revision)
			return err
		}); err != nil {
			resign()
			<-worked //nolint:errcheck // The lost lease is the cause of whatever it returns.
			return fmt.Errorf("renew the lease of the %s: %w", role, err)
		}
	}
	err = <-worked
	// If this fails, the lease runs out.
	_ = briefly(func(ctx context.Context) error { return leases.Delete(ctx, role, jetstream.LastRevision(revision)) })
	return err
}

func (b *Bus) campaign(ctx context.Context, role string) (jetstream.KeyValue, uint64, error) {
	// The expiry is the bucket's, because an update drops that of a key.
	config := jetstream.KeyValueConfig{Bucket: leaderBucket, TTL: leaderTTL}
	if b.embedded != nil {
		config.Storage = jetstream.MemoryStorage // A service that was killed then need not wait for its own lease.
	}
	leases, err := b.bucket(ctx, config)
	if err != nil {
		return nil, 0, err
	}
	for {
		revision, err := leases.Create(ctx, role, nil)
		if !overtaken(err) {
			return leases, revision, err
		}
		if !pause.For(ctx, idleWait) {
			return nil, 0, ctx.Err()
		}
	}
}

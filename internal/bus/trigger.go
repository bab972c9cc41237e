package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/recal/recal/internal/pause"
	"github.com/recal/recal/schemas"
)

// ErrNoScheduler means that no standing service answers.
var ErrNoScheduler = errors.New("no scheduler is running on this NATS server")

// Embeds reports whether the server runs in this process.
func (b *Bus) Embeds() bool { return b.embedded != nil }

// Trigger asks the leading scheduler for fits. It waits long enough for a standby to take over from a dead one.
func (b *Bus) Trigger(ctx context.Context, trigger *schemas.Trigger) (*schemas.Triggered, error) {
	body, err := json.Marshal(trigger)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	msg, err := b.conn.RequestWithContext(ctx, schemas.TriggerSubject, body)
	for start := time.Now(); errors.Is(err, nats.ErrNoResponders); {
		if time.Since(start) > leaderTTL+leaderRenewal || !pause.For(ctx, idleWait) {
			return nil, ErrNoScheduler
		}
		msg, err = b.conn.RequestWithContext(ctx, schemas.TriggerSubject, body)
	}
	answer := new(schemas.Triggered)
	if err == nil {
		err = json.Unmarshal(msg.Data, answer)
	}
	if err != nil {
		return nil, fmt.Errorf("ask the scheduler: %w", err)
	}
	return answer, nil
}

// ServeTriggers answers requests, one at a time. It returns at once, and answer is called from then until ctx ends.
func (b *Bus) ServeTriggers(ctx context.Context, answer func(body []byte) schemas.Triggered) error {
	subscription, err := b.conn.Subscribe(schemas.TriggerSubject, func(msg *nats.Msg) {
		if body, err := json.Marshal(answer(msg.Data)); err == nil {
			_ = respond(msg, body) // A sender need not wait for an answer.
		}
	})
	if err != nil {
		return fmt.Errorf("subscribe to %s: %w", schemas.TriggerSubject, err)
	}
	context.AfterFunc(ctx, func() { _ = subscription.Drain() })
	return nil
}

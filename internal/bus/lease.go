package bus

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/pause"
)

const (
	// defaultAckWait is how long a dead worker's messages stay with it. A live one renews them so many times meanwhile.
	defaultAckWait, heartbeats = 10 * time.Second, 5
	// retryDelay keeps a failing dependency from being hammered.
	retryDelay = 2 * time.Second
)

// lease holds delivered messages for as long as their worker lives.
type lease struct {
	msgs []jetstream.Msg
	stop context.CancelFunc
}

func (b *Bus) ackWait() time.Duration {
	return cmp.Or(time.Duration(b.settings.AckWait), defaultAckWait)
}

func (b *Bus) newLease(msgs ...jetstream.Msg) lease {
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		for pause.For(ctx, b.ackWait()/heartbeats) {
			for _, msg := range msgs {
				_ = msg.InProgress() // A lost heartbeat risks only a second delivery, which is harmless.
			}
		}
	}()
	return lease{msgs, stop}
}

// Done acknowledges the messages. Call it only once their outcome is durable. A lost acknowledgement means a second
// delivery, whose outcome is the same.
func (l lease) Done() { l.end(jetstream.Msg.Ack) }

// Release hands the messages to another worker at once.
func (l lease) Release() { l.end(jetstream.Msg.Nak) }

// Retry has the messages delivered again after a pause.
func (l lease) Retry() { l.end(func(msg jetstream.Msg) error { return msg.NakWithDelay(retryDelay) }) }

func (l lease) end(reply func(jetstream.Msg) error) {
	l.stop()
	for _, msg := range l.msgs {
		_ = reply(msg) // Without a reply the server delivers the message again after the ack wait.
	}
}

// untilSome tries until it gets something or ctx ends, and logs each spell of failures once.
func untilSome[T any](ctx context.Context, log *slog.Logger, complaint string, try func(context.Context) (*T, error)) (*T, error) {
	for failing := false; ctx.Err() == nil; {
		got, err := try(ctx)
		if got != nil {
			return got, nil
		}
		if err != nil && !failing && ctx.Err() == nil {
			log.Warn(complaint, "error", err)
		}
		if failing = err != nil; failing {
			pause.For(ctx, idleWait)
		}
	}
	return nil, ctx.Err()
}

// await returns a consumer's next message, or nil if none comes in time.
func await(ctx context.Context, consumer jetstream.Consumer, wait time.Duration) (jetstream.Msg, error) {
	batch, err := consumer.Fetch(1, jetstream.FetchMaxWait(wait))
	if err != nil {
		return nil, err
	}
	select {
	case msg := <-batch.Messages():
		if msg == nil && !errors.Is(batch.Error(), nats.ErrTimeout) {
			return nil, batch.Error()
		}
		return msg, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// collect returns the messages of a fetch.
func collect(batch jetstream.MessageBatch, err error) ([]jetstream.Msg, error) {
	if err != nil {
		return nil, err
	}
	var msgs []jetstream.Msg
	for msg := range batch.Messages() {
		msgs = append(msgs, msg)
	}
	if len(msgs) > 0 {
		return msgs, nil
	}
	return nil, batch.Error()
}

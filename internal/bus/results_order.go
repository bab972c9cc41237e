package bus

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/pause"
	"github.com/recal/recal/schemas"
)

// order keeps the standing publishers to the order of the stream. The server delivers a message again after later
// ones, and a result or a file that is written after its correction undoes it.
type order struct {
	// next is the sequence to hand out next, or zero if any order will do.
	next uint64
	// missed is the last sequence that must be read from the stream, since the server will not deliver it in its turn.
	missed uint64
}

// InTurn runs work while no other process takes from the outbox, and again whenever the turn was lost and comes back.
// Meanwhile deliveries are in the order of the stream, from the first message that is not acknowledged.
func (o *Outbox) InTurn(ctx context.Context, work func(context.Context) error) error {
	if o.private {
		return work(ctx)
	}
	for {
		var failure error
		err := o.bus.Lead(ctx, standingPublisher, func(ctx context.Context) error {
			if err := o.rewind(ctx); err != nil {
				return err
			}
			if err := work(ctx); ctx.Err() == nil {
				failure = err
			}
			return nil
		})
		if failure != nil {
			return failure
		}
		if !pause.For(ctx, idleWait) {
			return ctx.Err()
		}
		o.bus.log.Warn("publishing is interrupted, and will resume where it stopped", "error", err)
	}
}

func (o *Outbox) rewind(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, firstPatience)
	defer cancel()
	consumer, err := o.bus.results.Consumer(ctx, standingPublisher)
	if err != nil {
		return fmt.Errorf("find where publishing stopped: %w", err)
	}
	state, err := o.bus.state(ctx, schemas.ResultStream, "")
	if err != nil {
		return err
	}
	info := consumer.CachedInfo()
	o.order = order{next: max(info.AckFloor.Stream+1, state.FirstSeq), missed: info.Delivered.Stream}
	return nil
}

// admit sorts out the messages whose turn it is, those that have had it, and those that are early. It returns the
// sequence that follows the first sort.
func (o *order) admit(msgs []jetstream.Msg) (due, repeated, early []jetstream.Msg, next uint64) {
	next = o.next
	for _, msg := range msgs {
		meta, err := msg.Metadata()
		switch {
		case o.next == 0 || err != nil:
			due = append(due, msg)
		case meta.Sequence.Stream == next:
			due, next = append(due, msg), next+1
		case meta.Sequence.Stream < next:
			repeated = append(repeated, msg)
		default:
			early, o.missed = append(early, msg), max(o.missed, meta.Sequence.Stream)
		}
	}
	return due, repeated, early, next
}

// reread returns missed messages from the stream. They are acknowledged when the server delivers them again.
func (o *Outbox) reread(ctx context.Context) (*Delivery, error) {
	delivery, next := new(Delivery), o.order.next
	for size := 0; next <= o.order.missed && size < deliveryBytes; next++ {
		msg, err := o.bus.results.GetMsg(ctx, next)
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			continue
		}
		if err == nil {
			err = o.add(ctx, delivery, msg.Subject, msg.Header, msg.Data)
		}
		if err != nil {
			return nil, fmt.Errorf("read stream %s: %w", schemas.ResultStream, err)
		}
		size += weight(msg.Data)
	}
	delivery.lease, o.order.next = o.bus.newLease(), next
	return delivery, nil
}

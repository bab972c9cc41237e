package bus

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/schemas"
)

const (
	// A delivery holds what has piled up during the last write, so that files are rewritten less often under load.
	// These bound its memory. A large message, whose size is unknown until it is read, counts as largeBytes.
	deliveryBytes, largeBytes = 8 << 20, 2 << 20
	pollSize                  = 16
	// abandonedAfter is when the server forgets the consumer of a command that died.
	abandonedAfter = 10 * time.Minute
	// standingPublisher names the consumer that the standing publishers share.
	standingPublisher = "publisher"
)

// SendManifest announces that a source has been read.
func (b *Bus) SendManifest(ctx context.Context, request string, manifest *schemas.Manifest) error {
	return b.send(ctx, schemas.SourceSubject(request), "", manifest)
}

// SendResults hands a job's results to the publishers.
func (b *Bus) SendResults(ctx context.Context, job *schemas.Job, results *schemas.Results) error {
	results.Job = job.ID
	return b.send(ctx, schemas.ResultSubject(job.Request), job.Request+"/"+job.ID, results)
}

// Outbox is the publishers' end of the result stream.
type Outbox struct {
	bus      *Bus
	consumer jetstream.Consumer
	private  bool
}

// Outbox returns the messages of one request, for a command that writes its own output folder. With no request it
// returns every message, shared among the standing publishers.
func (b *Bus) Outbox(ctx context.Context, request string) (*Outbox, error) {
	config := jetstream.ConsumerConfig{Durable: standingPublisher, AckWait: ackWait, MaxAckPending: -1}
	if request != "" {
		config.Durable, config.Name, config.InactiveThreshold = "", "publisher-"+request, abandonedAfter
		config.FilterSubjects = []string{schemas.SourceSubject(request), schemas.ResultSubject(request)}
	}
	consumer, err := b.results.CreateOrUpdateConsumer(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("subscribe to results: %w", err)
	}
	return &Outbox{b, consumer, request != ""}, nil
}

// Close removes the consumer of a single request.
func (o *Outbox) Close(ctx context.Context) error {
	if !o.private {
		return nil
	}
	return o.bus.results.DeleteConsumer(ctx, o.consumer.CachedInfo().Name)
}

// Delivery is one or more messages in a publisher's hands. The publisher must end it with Done, Retry or Release.
type Delivery struct {
	lease
	Manifests []schemas.Manifest
	Results   []schemas.Results
}

// Next waits for messages. It rides out trouble with the server, so its only error is that of ctx.
func (o *Outbox) Next(ctx context.Context) (*Delivery, error) {
	for ctx.Err() == nil {
		delivery, err := o.try(ctx)
		if delivery != nil {
			return delivery, nil
		}
		if err != nil && ctx.Err() == nil {
			o.bus.log.Warn("cannot take results", "error", err)
			pause(ctx, idleWait)
		}
	}
	return nil, ctx.Err()
}

func (o *Outbox) try(ctx context.Context) (*Delivery, error) {
	first, err := await(ctx, o.consumer, time.Second)
	if first == nil {
		return nil, err
	}
	delivery := &Delivery{lease: newLease(o.withBacklog(first)...)}
	for _, msg := range delivery.msgs {
		if err := o.add(ctx, delivery, msg); errors.Is(err, ErrUnreadable) {
			o.bus.log.Error("dropping a message", "subject", msg.Subject(), "error", err)
		} else if err != nil {
			delivery.Retry()
			return nil, err
		}
	}
	return delivery, nil
}

func (o *Outbox) withBacklog(first jetstream.Msg) []jetstream.Msg {
	var msgs []jetstream.Msg
	for more, size := []jetstream.Msg{first}, 0; len(more) > 0; {
		for _, msg := range more {
			if size += len(msg.Data()); len(msg.Data()) == 0 {
				size += largeBytes
			}
		}
		if msgs = append(msgs, more...); size >= deliveryBytes {
			break
		}
		more, _ = poll(o.consumer, pollSize) // If this fails, the next wait reports why.
	}
	return msgs
}

func (o *Outbox) add(ctx context.Context, delivery *Delivery, msg jetstream.Msg) error {
	if strings.HasPrefix(msg.Subject(), schemas.SubjectPrefix+"sources.") {
		return receiveInto(ctx, o.bus, msg, &delivery.Manifests)
	}
	return receiveInto(ctx, o.bus, msg, &delivery.Results)
}

func receiveInto[T any, P interface {
	*T
	message
}](ctx context.Context, b *Bus, msg jetstream.Msg, list *[]T) error {
	var m T
	if err := b.receive(ctx, msg.Headers(), msg.Data(), P(&m)); err != nil {
		return err
	}
	*list = append(*list, m)
	return nil
}

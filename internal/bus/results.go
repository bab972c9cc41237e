package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/schemas"
)

const (
	// A delivery holds what has piled up during the last write, so that files are rewritten less often under load.
	// These bound its memory. A large message, whose size is unknown until it is read, counts as largeBytes.
	deliveryBytes, largeBytes = 8 << 20, 8 << 20
	pollSize                  = 8
	// So many messages at once are a burst. A delivery waits up to burstWait for the rest of it, or until there is a lull.
	burstSize, burstWait, lull = 8, 300 * time.Millisecond, 50 * time.Millisecond
	// abandonedAfter is when the server forgets the consumer of a command that died.
	abandonedAfter = 10 * time.Minute
	// standingPublisher names the consumer that the standing publishers share.
	standingPublisher = "publisher"
)

// SendManifest announces that a source has been read.
func (b *Bus) SendManifest(ctx context.Context, request string, manifest *schemas.Manifest) error {
	return b.send(ctx, schemas.SourceSubject(request), "", manifest)
}

// SendResults hands a job's results to the publishers. They must not change afterwards.
func (b *Bus) SendResults(ctx context.Context, job *schemas.Job, results *schemas.Results) error {
	results.Job = job.ID
	body, err := encodePacked(results)
	if err != nil {
		return err
	}
	if len(body) <= int(b.conn.MaxPayload())-headerRoom { // A larger body is not in its message, so could never be matched.
		b.handover.offer(job.Request, body, results)
	}
	return b.sendBody(ctx, schemas.ResultSubject(job.Request), job.Request+"/"+job.ID, body)
}

// Outbox is the publishers' end of the result stream.
type Outbox struct {
	bus      *Bus
	consumer jetstream.Consumer
	private  bool
	order    order
}

// Outbox returns the messages of one request, for a command that writes its own output folder. With no request it
// returns every message, for the standing publishers, who take turns.
func (b *Bus) Outbox(ctx context.Context, request string) (*Outbox, error) {
	config := jetstream.ConsumerConfig{Durable: standingPublisher, AckWait: b.ackWait(), MaxAckPending: -1}
	if request != "" {
		// It is durable too, since a cluster keeps any other kind of consumer on one node alone.
		config.Durable, config.InactiveThreshold = "publisher-"+request, abandonedAfter
		config.FilterSubjects = []string{schemas.SourceSubject(request), schemas.ResultSubject(request)}
		b.handover.open(request)
	}
	consumer, err := b.results.CreateOrUpdateConsumer(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("subscribe to results: %w", err)
	}
	return &Outbox{bus: b, consumer: consumer, private: request != ""}, nil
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
	// Repeats says that it also holds messages whose contents came earlier. It must not be done before earlier ones are.
	Repeats bool
}

// Next waits for messages. It rides out trouble with the server, so its only error is that of ctx.
func (o *Outbox) Next(ctx context.Context) (*Delivery, error) {
	return untilSome(ctx, o.bus.log, "cannot take results", o.try)
}

func (o *Outbox) try(ctx context.Context) (*Delivery, error) {
	if o.order.next != 0 && o.order.next <= o.order.missed {
		return o.reread(ctx)
	}
	first, err := await(ctx, o.consumer, time.Second)
	if first == nil {
		return nil, err
	}
	due, repeated, early, next := o.order.admit(o.withBacklog(first))
	o.bus.newLease(early...).Release()
	if len(due)+len(repeated) == 0 {
		return nil, nil
	}
	delivery := &Delivery{lease: o.bus.newLease(slices.Concat(due, repeated)...), Repeats: len(repeated) > 0}
	for _, msg := range due {
		if err := o.add(ctx, delivery, msg.Subject(), msg.Headers(), msg.Data()); err != nil {
			delivery.Retry()
			return nil, err
		}
	}
	o.order.next = next
	return delivery, nil
}

// withBacklog adds what is waiting. In a burst it also waits for more, since each write rewrites files.
func (o *Outbox) withBacklog(first jetstream.Msg) []jetstream.Msg {
	msgs, size, until := []jetstream.Msg{first}, weight(first.Data()), time.Now().Add(burstWait)
	for size < deliveryBytes {
		var more []jetstream.Msg // If a fetch fails, the next wait reports why.
		if len(msgs) >= burstSize && time.Now().Before(until) {
			more, _ = collect(o.consumer.Fetch(pollSize, jetstream.FetchMaxWait(lull)))
		} else {
			more, _ = collect(o.consumer.FetchNoWait(pollSize))
		}
		if len(more) == 0 {
			break
		}
		for _, msg := range more {
			size += weight(msg.Data())
		}
		msgs = append(msgs, more...)
	}
	return msgs
}

func weight(body []byte) int { return cmp.Or(unpackedSize(body), largeBytes) }

// add decodes a message into a delivery, and drops one that can never be read.
func (o *Outbox) add(ctx context.Context, delivery *Delivery, subject string, header nats.Header, body []byte) (err error) {
	if strings.HasPrefix(subject, schemas.SubjectPrefix+"sources.") {
		err = receiveInto(ctx, o.bus, header, body, &delivery.Manifests)
	} else if results := o.bus.handover.take(body); results != nil {
		delivery.Results = append(delivery.Results, *results)
	} else {
		err = receiveInto(ctx, o.bus, header, body, &delivery.Results)
	}
	if errors.Is(err, ErrUnreadable) {
		o.bus.log.Error("dropping a message", "subject", subject, "error", err)
		return nil
	}
	return err
}

func receiveInto[T any, P interface {
	*T
	message
}](ctx context.Context, b *Bus, header nats.Header, body []byte, list *[]T) error {
	var m T
	if err := b.receive(ctx, header, body, P(&m)); err != nil {
		return err
	}
	*list = append(*list, m)
	return nil
}

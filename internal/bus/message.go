package bus

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/schemas"
)

const (
	// headerRoom is kept free in each message, since headers count toward the server's limit.
	headerRoom = 1 << 10
	// writeTimeout is long because a write waits for the disk.
	writeTimeout = time.Minute
)

// ErrUnreadable marks a message that no retry will make readable.
var ErrUnreadable = errors.New("unreadable message")

// send returns once the message is on disk. Of two messages with one id, the stream keeps the first.
func (b *Bus) send(ctx context.Context, subject, id string, m message) error {
	body, err := encodePacked(m)
	if err != nil {
		return err
	}
	return b.sendBody(ctx, subject, id, body)
}

func (b *Bus) sendBody(ctx context.Context, subject, id string, body []byte) error {
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	msg := nats.NewMsg(subject)
	msg.Header.Set(jetstream.MsgIDHeader, cmp.Or(id, rand.Text())) // With an id, publishing is safe to repeat.
	if isPacked(body) {
		msg.Header.Set(schemas.EncodingHeader, "zstd")
	}
	if limit := int(b.conn.MaxPayload()) - headerRoom; len(body) <= limit {
		msg.Data = body
	} else {
		meta := jetstream.ObjectMeta{Name: rand.Text(), Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(limit)}}
		if err := patiently(ctx, func(ctx context.Context) error {
			_, err := b.large.Put(ctx, meta, bytes.NewReader(body))
			return err
		}); err != nil {
			return fmt.Errorf("store a large message for %s: %w", subject, err)
		}
		msg.Header.Set(schemas.LargeHeader, meta.Name)
	}
	if err := patiently(ctx, func(ctx context.Context) error {
		_, err := b.js.PublishMsg(ctx, msg)
		return err
	}); err != nil {
		return fmt.Errorf("publish to %s: %w", subject, err)
	}
	return nil
}

// receive decodes a message, fetching its body first if it was too large to travel with it.
func (b *Bus) receive(ctx context.Context, header nats.Header, body []byte, m message) (err error) {
	if name := header.Get(schemas.LargeHeader); name != "" {
		ctx, cancel := context.WithTimeout(ctx, writeTimeout)
		defer cancel()
		if body, err = b.large.GetBytes(ctx, name); errors.Is(err, jetstream.ErrObjectNotFound) {
			return fmt.Errorf("%w: its body has expired", ErrUnreadable)
		} else if err != nil {
			return fmt.Errorf("fetch the body of a large message: %w", err)
		}
	}
	return decode(body, m)
}

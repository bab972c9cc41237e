package bus

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/recal/recal/schemas"
)

const (
	pushPrefix = schemas.SubjectPrefix + "quotes."
	pushQueue  = "ingest"
	// pushesInHand bounds the pushes that have left the subscription's buffer.
	pushesInHand = 64
)

// Pushed is a request on [schemas.PushSubject].
type Pushed struct {
	Source  string
	Body    []byte
	Arrived time.Time
}

// ServePushes answers pushes, which ingest services share among them, until stop is called. Stop waits for those in hand.
func (b *Bus) ServePushes(ctx context.Context, answer func(Pushed) *schemas.Receipt) (stop func(), err error) {
	var working sync.WaitGroup
	room, closed := make(chan struct{}, pushesInHand), make(chan struct{})
	subscription, err := b.conn.QueueSubscribe(pushPrefix+">", pushQueue, func(msg *nats.Msg) {
		pushed := Pushed{strings.TrimPrefix(msg.Subject, pushPrefix), msg.Data, time.Now()}
		if source, err := schemas.ParseToken(pushed.Source); err == nil {
			pushed.Source = source
		}
		room <- struct{}{}
		working.Go(func() {
			defer func() { <-room }()
			if body, err := encode(answer(pushed)); err == nil {
				_ = respond(msg, body) // A sender that hears nothing tries again.
			}
		})
	})
	if err != nil {
		return nil, fmt.Errorf("subscribe to pushes: %w", err)
	}
	subscription.SetClosedHandler(func(string) { close(closed) })
	stop = func() {
		if subscription.Unsubscribe() == nil {
			<-closed
		}
		working.Wait()
	}
	if err := patiently(ctx, b.conn.FlushWithContext); err != nil {
		stop()
		return nil, fmt.Errorf("subscribe to pushes: %w", err)
	}
	return stop, nil
}

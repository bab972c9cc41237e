package bus

import (
	"context"
	"fmt"
	"runtime"
	"strings"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/bus/readonly"
	"github.com/recal/recal/schemas"
)

// Reader returns the pricers' view of the bus.
func (b *Bus) Reader() *readonly.Reader { return readonly.New(b.js) }

// Answerer returns the reply to a question, in no more than limit bytes.
type Answerer func(ctx context.Context, question schemas.Question, request []byte, limit int) []byte

// AnswerQueries shares the pricers' questions with the other processes that call it, until ctx ends.
func (b *Bus) AnswerQueries(ctx context.Context, answer Answerer) error {
	// Questions beyond this many are dropped, and time out for those who asked.
	const backlog = 4096
	questions := make(chan *nats.Msg, backlog)
	subscription, err := b.conn.ChanQueueSubscribe(schemas.QuerySubject("*"), "pricers", questions)
	if err != nil {
		return fmt.Errorf("subscribe to pricers' questions: %w", err)
	}
	defer subscription.Unsubscribe() //nolint:errcheck // It fails only if the connection has closed.
	var group errgroup.Group
	group.SetLimit(4 * runtime.GOMAXPROCS(0))
	for {
		select {
		case <-ctx.Done():
			return group.Wait()
		case msg := <-questions:
			group.Go(func() error { b.reply(ctx, msg, answer); return nil })
		}
	}
}

func (b *Bus) reply(ctx context.Context, msg *nats.Msg, answer Answerer) {
	question := schemas.Question(strings.TrimPrefix(msg.Subject, schemas.QuerySubject("")))
	if err := respond(msg, answer(ctx, question, msg.Data, int(b.conn.MaxPayload()))); err != nil {
		b.log.Warn("cannot answer a pricer", "question", question, "error", err)
	}
}

// respond answers a request. Whoever asks chooses the reply subject, and must not have the service write for it where
// it may not.
func respond(msg *nats.Msg, body []byte) error {
	if msg.Reply == "" || strings.HasPrefix(msg.Reply, "$") || strings.HasPrefix(msg.Reply, schemas.SubjectPrefix) {
		return nil
	}
	return msg.Respond(body)
}

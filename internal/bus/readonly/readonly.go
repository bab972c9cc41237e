// Package readonly is the pricers' end of NATS. It creates no stream or bucket, needs only the [Permissions] that it
// lists, and does not link the server.
package readonly

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/schemas"
)

const (
	stream    = "KV_" + schemas.LatestBucket
	keyPrefix = "$KV." + schemas.LatestBucket + "."
	// askTimeout bounds a question whose context has no deadline. It is long because the answer reads Parquet.
	askTimeout = time.Minute
)

// Permissions returns all the subjects on which a pricer's NATS user must be allowed to publish and to subscribe.
func Permissions() (publish, subscribe []string) {
	return []string{
		"$JS.API.STREAM.INFO." + stream,
		"$JS.API.DIRECT.GET." + stream + ".>",
		"$JS.API.CONSUMER.CREATE." + stream + ".>",
		"$JS.API.CONSUMER.DELETE." + stream + ".*",
		"$JS.FC." + stream + ".>",
		schemas.QuerySubject("*"),
	}, []string{nats.InboxPrefix + ">"}
}

// Reader reads the latest values and asks questions. It is safe for concurrent use.
type Reader struct{ js jetstream.JetStream }

// New returns a reader on a connection.
func New(js jetstream.JetStream) *Reader { return &Reader{js} }

// Connect returns a reader on a new connection, which reconnects for ever unless an option says otherwise.
func Connect(urls string, options ...nats.Option) (*Reader, error) {
	conn, err := nats.Connect(urls, append([]nats.Option{nats.Name("recal pricer"), nats.MaxReconnects(-1)}, options...)...)
	if quoting, ok := errors.AsType[*url.Error](err); ok { // The URL may hold a password.
		err = quoting.Err
	}
	if err != nil {
		return nil, fmt.Errorf("connect to NATS: %w", err)
	}
	js, err := jetstream.New(conn)
	if err != nil {
		conn.Close()
		return nil, err
	}
	return New(js), nil
}

// Close closes the reader's connection.
func (r *Reader) Close() { r.js.Conn().Close() }

// Values returns the latest values of an entity's series, or of all if the entity is empty.
func (r *Reader) Values(ctx context.Context, entity string) ([]schemas.Latest, error) {
	bucket, err := r.js.Stream(ctx, stream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, nil
	}
	var info *jetstream.StreamInfo
	if err == nil {
		info, err = bucket.Info(ctx, jetstream.WithSubjectFilter(keyPrefix+keysOf(entity)))
	}
	if err != nil {
		return nil, fmt.Errorf("list the latest values: %w", err)
	}
	subjects := slices.Sorted(maps.Keys(info.State.Subjects))
	values := make([]schemas.Latest, len(subjects))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(16)
	for i, subject := range subjects {
		group.Go(func() error {
			msg, err := bucket.GetLastMsgForSubject(ctx, subject)
			if errors.Is(err, jetstream.ErrMsgNotFound) || err == nil && len(msg.Data) == 0 { // The key was deleted.
				return nil
			} else if err != nil {
				return fmt.Errorf("read %s: %w", subject, err)
			}
			return decode(msg.Data, &values[i])
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(values, func(v schemas.Latest) bool { return v.Version == 0 }), nil
}

func keysOf(entity string) string {
	if entity == "" {
		return ">"
	}
	return schemas.Token(entity) + ".>"
}

// Reply is a message that answers a question.
type Reply interface{ Header() *schemas.Message }

func decode(body []byte, into Reply) error {
	if err := json.Unmarshal(body, into); err != nil {
		return fmt.Errorf("unreadable message: %w", err)
	}
	if version := into.Header().Version; version != schemas.Version {
		return fmt.Errorf("the message has format %d and this program reads format %d", version, schemas.Version)
	}
	return nil
}

// Ask puts a question to the query service. A refusal comes back as its [*schemas.QueryError].
func (r *Reader) Ask(ctx context.Context, question schemas.Question, request any, reply Reply) error {
	body, err := json.Marshal(request)
	if err != nil {
		return schemas.CodeBadRequest.Errorf("%v", err)
	}
	if _, bounded := ctx.Deadline(); !bounded {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, askTimeout)
		defer cancel()
	}
	subject := schemas.QuerySubject(question)
	msg, err := r.js.Conn().RequestWithContext(ctx, subject, body)
	if err != nil {
		return fmt.Errorf("ask on %s, which recal serve answers: %w", subject, err)
	}
	var refusal schemas.Refusal
	if err := decode(msg.Data, &refusal); err != nil {
		return err
	} else if refusal.Error != nil {
		return refusal.Error
	}
	return decode(msg.Data, reply)
}

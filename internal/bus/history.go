package bus

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// The history stream holds a compressed copy of each batch that must outlast the market stream's limits. Nothing in it
// expires, and when it is full it refuses new data rather than drop old.
const (
	historyStream = "RECAL_HISTORY"
	historyPrefix = schemas.SubjectPrefix + "history."
	forever       = 100 * 365 * 24 * time.Hour
)

// history opens its stream at first use, since a command that runs to its end has no need of it.
type history struct {
	sync.Mutex
	stream jetstream.Stream
}

func (b *Bus) openHistory(ctx context.Context) (jetstream.Stream, error) {
	const fraction = 4
	b.history.Lock()
	defer b.history.Unlock()
	if b.history.stream != nil {
		return b.history.stream, nil
	}
	config := jetstream.StreamConfig{
		Name: historyStream, Subjects: []string{historyPrefix + ">"}, MaxMsgsPerSubject: 1,
		Discard: jetstream.DiscardNew, MaxAge: forever, MaxBytes: int64(b.settings.MaxBytes) / fraction,
	}
	stream, err := b.js.Stream(ctx, historyStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = b.createStream(ctx, config, fraction)
	} else if err == nil {
		err = b.conform(ctx, historyStream, 0, config.MaxBytes)
	}
	if err != nil {
		return nil, fmt.Errorf("open stream %s: %w", historyStream, err)
	}
	b.history.stream = stream
	return stream, nil
}

func historySubject(subject string) string {
	return historyPrefix + strings.TrimPrefix(subject, schemas.SubjectPrefix)
}

// keepHistory preserves a batch unless it is of a chain, which the next one makes obsolete.
func (b *Bus) keepHistory(ctx context.Context, ref *schemas.BatchRef) error {
	if records.IsChain(ref.Kind) {
		return nil
	}
	return b.preserve(ctx, ref.Subject)
}

// preserve copies a batch to the end of the history stream.
func (b *Bus) preserve(ctx context.Context, subject string) error {
	if _, err := b.openHistory(ctx); err != nil {
		return err
	}
	set, err := b.Batch(ctx, subject)
	if err != nil {
		return err
	}
	body, err := encode(records.Pack(set))
	if err != nil {
		return err
	}
	if err := patiently(ctx, func(ctx context.Context) error {
		_, err := b.js.Publish(ctx, historySubject(subject), packer().EncodeAll(body, nil))
		return err
	}); err != nil {
		return fmt.Errorf("store in stream %s (if it is full, raise nats.max_bytes): %w", historyStream, err)
	}
	return nil
}

// recall reads a batch from the history stream.
func (b *Bus) recall(ctx context.Context, subject string, batch *schemas.Batch) error {
	stream, err := b.openHistory(ctx)
	if err != nil {
		return err
	}
	msg, err := stream.GetLastMsgForSubject(ctx, historySubject(subject))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return ErrBatchGone
	} else if err != nil {
		return err
	}
	return decode(msg.Data, batch)
}

// state returns a stream's state, with a count for each subject that matches a filter if there is one. It takes a
// handle of its own, because asking one for its state is not safe for concurrent use.
func (b *Bus) state(ctx context.Context, name, filter string) (jetstream.StreamState, error) {
	stream, err := b.js.Stream(ctx, name)
	if err != nil {
		return jetstream.StreamState{}, fmt.Errorf("look at stream %s: %w", name, err)
	}
	info := stream.CachedInfo()
	if filter != "" {
		if info, err = stream.Info(ctx, jetstream.WithSubjectFilter(filter)); err != nil {
			return jetstream.StreamState{}, fmt.Errorf("look at stream %s: %w", name, err)
		}
	}
	return info.State, nil
}

package bus

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/schemas"
)

// ErrStreamsLost means that the server came back without its store. A new [Bus] creates the streams again.
var ErrStreamsLost = errors.New("the NATS server has lost recal's streams")

// Backlog is the work that the streams hold.
type Backlog struct {
	// Jobs are waiting or being fitted.
	Jobs map[schemas.Priority]uint64
	// Unpublished counts the messages that the standing publishers have yet to put in Parquet.
	Unpublished uint64
	// Fullness is the share of its byte limit that each stream uses.
	Fullness map[string]float64
}

// Backlog asks the server, so it also shows whether the streams can be used.
func (b *Bus) Backlog(ctx context.Context) (*Backlog, error) {
	if !b.conn.IsConnected() {
		return nil, nats.ErrDisconnected
	}
	backlog := &Backlog{
		Jobs:     map[schemas.Priority]uint64{schemas.PriorityLive: 0, schemas.PriorityBackfill: 0},
		Fullness: map[string]float64{},
	}
	for _, name := range []string{schemas.MarketStream, schemas.JobStream, schemas.ResultStream} {
		// A handle is not safe to refresh while others use it, so this takes its own.
		stream, err := b.js.Stream(ctx, name)
		if err == nil {
			err = backlog.add(ctx, stream)
		}
		if errors.Is(err, jetstream.ErrStreamNotFound) || err == nil && !stream.CachedInfo().Created.Equal(b.created[name]) {
			return nil, ErrStreamsLost
		} else if err != nil {
			return nil, fmt.Errorf("ask about stream %s: %w", name, err)
		}
	}
	// The history stream does not exist until it is first needed.
	history, err := b.js.Stream(ctx, historyStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return backlog, nil
	} else if err != nil {
		return nil, fmt.Errorf("ask about stream %s: %w", historyStream, err)
	}
	return backlog, backlog.add(ctx, history)
}

func (l *Backlog) add(ctx context.Context, stream jetstream.Stream) error {
	info := stream.CachedInfo()
	if limit := info.Config.MaxBytes; limit > 0 {
		l.Fullness[info.Config.Name] = float64(info.State.Bytes) / float64(limit)
	}
	switch info.Config.Name {
	case schemas.JobStream:
		info, err := stream.Info(ctx, jetstream.WithSubjectFilter(schemas.JobSubject("*")))
		if err != nil {
			return err
		}
		for subject, jobs := range info.State.Subjects {
			l.Jobs[schemas.Priority(strings.TrimPrefix(subject, schemas.JobSubject("")))] = jobs
		}
	case schemas.ResultStream:
		consumer, err := stream.Consumer(ctx, standingPublisher)
		if errors.Is(err, jetstream.ErrConsumerNotFound) {
			l.Unpublished = info.State.Msgs
			return nil
		} else if err != nil {
			return err
		}
		l.Unpublished = consumer.CachedInfo().NumPending + uint64(consumer.CachedInfo().NumAckPending)
	}
	return nil
}

// FollowLatest shows see every latest value and then every change, until ctx ends. A removed value is nil.
func (b *Bus) FollowLatest(ctx context.Context, see func(key string, latest *schemas.Latest)) error {
	err := b.follow(ctx, b.latest, 0, func(entry jetstream.KeyValueEntry) {
		if entry == nil {
			return
		}
		latest := new(schemas.Latest)
		if decode(entry.Value(), latest) != nil {
			latest = nil
		}
		see(entry.Key(), latest)
	})
	return fmt.Errorf("watch the latest values: %w", err)
}

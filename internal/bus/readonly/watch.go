package readonly

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/pause"
	"github.com/recal/recal/schemas"
)

const (
	retryWait = 250 * time.Millisecond
	// checkEvery is how soon a watch notices that its bucket was deleted and made again, with its revisions reset.
	checkEvery = 5 * time.Second
)

// Watch yields the values that [Reader.Values] would, and then each new one. After a reconnect it yields them all
// again. It rides out trouble with the server once it has begun, and ends with ctx or after yielding an error.
func (r *Reader) Watch(ctx context.Context, entity string) iter.Seq2[[]schemas.Latest, error] {
	return func(yield func([]schemas.Latest, error) bool) {
		conn := r.js.Conn()
		w := &watch{Reader: r, keys: keysOf(entity), yield: yield, events: conn.StatusChanged(nats.CONNECTED, nats.CLOSED)}
		defer conn.RemoveStatusListener(w.events)
		for {
			err := w.follow(ctx)
			switch {
			case w.ended || ctx.Err() != nil:
				return
			case conn.IsClosed():
				yield(nil, nats.ErrConnectionClosed)
				return
			case errors.Is(err, jetstream.ErrBucketNotFound):
				w.begun = true
			case err != nil && !w.begun && conn.IsConnected():
				yield(nil, err)
				return
			}
			pause.For(ctx, retryWait)
		}
	}
}

type watch struct {
	*Reader
	keys         string
	yield        func([]schemas.Latest, error) bool
	events       chan nats.Status
	begun, ended bool
}

// follow yields from one consumer, until there is reason to think that it may miss something.
func (w *watch) follow(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	created, watcher, err := w.subscribe(ctx)
	if err != nil {
		return err
	}
	defer func() { go drain(watcher) }()
	check := time.NewTicker(checkEvery)
	defer check.Stop()
	var batch []schemas.Latest
	for caughtUp := false; !w.ended; {
		select {
		case <-ctx.Done():
			return nil
		case <-w.events:
			return nil
		case <-check.C:
			if now, err := w.created(ctx); err != nil || !now.Equal(created) {
				return err
			}
		case entry, open := <-watcher.Updates():
			if !open {
				return nil
			}
			if entry != nil {
				batch = append(batch, schemas.Latest{})
				if err := decode(entry.Value(), &batch[len(batch)-1]); err != nil {
					w.yield(nil, err)
					w.ended = true
					return nil
				}
			}
			if caughtUp = caughtUp || entry == nil; caughtUp {
				w.begun, w.ended, batch = true, !w.yield(batch, nil), nil
			}
		}
	}
	return nil
}

func (w *watch) subscribe(ctx context.Context) (created time.Time, _ jetstream.KeyWatcher, err error) {
	bucket, err := w.js.KeyValue(ctx, schemas.LatestBucket)
	if err == nil {
		created, err = w.created(ctx)
	}
	if err != nil {
		return created, nil, err
	}
	watcher, err := bucket.Watch(ctx, w.keys, jetstream.IgnoreDeletes())
	return created, watcher, err
}

func (w *watch) created(ctx context.Context) (time.Time, error) {
	bucket, err := w.js.Stream(ctx, stream)
	if err != nil {
		return time.Time{}, err
	}
	return bucket.CachedInfo().Created, nil
}

// drain frees a stopped watcher's goroutine, which would wait for ever on a full channel.
func drain(watcher jetstream.KeyWatcher) {
	for range watcher.Updates() {
	}
}

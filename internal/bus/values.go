package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/segmentio/encoding/json"

	"github.com/recal/recal/internal/pause"
)

// value returns what a bucket holds under a key, which is empty if the key is absent or deleted, and the revision that
// an update must name. It asks the bucket's leader. The client's own Get asks any replica, which may lack a write that
// has been acknowledged.
func (b *Bus) value(ctx context.Context, bucket jetstream.KeyValue, key string) (body []byte, revision uint64, err error) {
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	request := fmt.Appendf(nil, `{"last_by_subj":%q}`, "$KV."+bucket.Bucket()+"."+key)
	msg, err := b.conn.RequestWithContext(ctx, jetstream.DefaultAPIPrefix+"STREAM.MSG.GET.KV_"+bucket.Bucket(), request)
	if err != nil {
		return nil, 0, err
	}
	var reply struct {
		Error   *jetstream.APIError `json:"error"`
		Message struct {
			Sequence uint64 `json:"seq"`
			Data     []byte `json:"data"`
		} `json:"message"`
	}
	if err := json.Unmarshal(msg.Data, &reply); err != nil {
		return nil, 0, err
	}
	if reply.Error != nil && reply.Error.ErrorCode != jetstream.JSErrCodeMessageNotFound {
		return nil, 0, reply.Error
	}
	return reply.Message.Data, reply.Message.Sequence, nil
}

// overtaken reports whether a write failed because the key has another revision than it named.
func overtaken(err error) bool {
	return errors.Is(err, jetstream.ErrKeyExists) || errors.Is(err, jetstream.ErrKeyRevisionMismatch)
}

// follow shows see, until ctx ends, each write to a bucket after a revision. Nil follows those that were already there.
// It subscribes again after a reconnect, since a watcher takes up to 20 s to notice that its consumer has gone.
func (b *Bus) follow(ctx context.Context, bucket jetstream.KeyValue, after uint64, see func(jetstream.KeyValueEntry), options ...jetstream.WatchOpt) error {
	events := b.conn.StatusChanged(nats.CONNECTED)
	defer b.conn.RemoveStatusListener(events)
	for caughtUp := false; ; {
		watching, stop := context.WithCancel(ctx)
		watcher, err := bucket.WatchAll(watching, append(options, jetstream.ResumeFromRevision(after+1))...)
		if err == nil {
			go stopAt(watching, events, stop)
			for entry := range watcher.Updates() {
				if entry != nil {
					after = entry.Revision()
					see(entry)
				} else if !caughtUp {
					caughtUp = true
					see(nil)
				}
			}
		}
		if stop(); err != nil && !caughtUp || b.conn.IsClosed() || !pause.For(ctx, firstPause) {
			return cmp.Or(err, ctx.Err(), nats.ErrConnectionClosed)
		}
	}
}

func stopAt(ctx context.Context, events <-chan nats.Status, stop context.CancelFunc) {
	select {
	case <-events:
		stop()
	case <-ctx.Done():
	}
}

// Package bus holds all of recal's JetStream code: the embedded server, the streams, the work queue and the
// latest-value bucket.
package bus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Options say which server to use.
type Options struct {
	// URL is a server's, or several separated by commas. If it is empty, a server is embedded.
	URL string
	// Dir is the embedded server's store.
	Dir string
	Log *slog.Logger
}

// Bus is a connection on which recal's streams exist. It is safe for concurrent use.
type Bus struct {
	log      *slog.Logger
	embedded *embedded // Nil for an outside server.
	conn     *nats.Conn
	js       jetstream.JetStream

	market, jobs, results jetstream.Stream
	latest                jetstream.KeyValue
	large                 jetstream.ObjectStore
	batches               *batchCache
	buckets               sync.Map // From a name to its jetstream.KeyValue.
}

// Open connects, and creates whichever streams are missing.
func Open(ctx context.Context, options Options) (*Bus, error) {
	b := &Bus{log: options.Log, batches: newBatchCache()}
	err := b.connect(ctx, options)
	if err == nil {
		err = b.createStreams(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, b.Close())
	}
	return b, nil
}

func (b *Bus) connect(ctx context.Context, options Options) (err error) {
	connect := []nats.Option{nats.Name("recal"), nats.MaxReconnects(-1)}
	if options.URL == "" {
		if b.embedded, err = startEmbedded(ctx, options.Dir, b.log); err != nil {
			return err
		}
		connect = append(connect, nats.InProcessServer(b.embedded.server))
	}
	if b.conn, err = nats.Connect(options.URL, connect...); err != nil {
		return fmt.Errorf("connect to NATS at %s: %w", hosts(options.URL), withoutURL(err))
	}
	b.js, err = jetstream.New(b.conn)
	return err
}

// Close disconnects, and stops the server if it is embedded.
func (b *Bus) Close() error {
	if b.conn != nil {
		b.conn.Close()
	}
	if b.embedded != nil {
		return b.embedded.stop()
	}
	return nil
}

// hosts drops the passwords and tokens that NATS URLs may hold.
func hosts(urls string) string {
	parts := strings.Split(urls, ",")
	for i, part := range parts {
		parts[i] = part[strings.LastIndex(part, "@")+1:]
	}
	return strings.Join(parts, ",")
}

func withoutURL(err error) error {
	if quoting, ok := errors.AsType[*url.Error](err); ok {
		return quoting.Err
	}
	return err
}

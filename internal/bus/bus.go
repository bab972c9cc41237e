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
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	reconnectWait = 500 * time.Millisecond
	// A server that vanishes without closing its connections is noticed after two unanswered pings.
	pingInterval = 10 * time.Second
)

// Options say which server to use.
type Options struct {
	// URL is a server's, or several separated by commas. If it is empty, a server is embedded.
	URL string
	// Dir is the embedded server's store.
	Dir      string
	Settings Settings
	// Standing is set by a service that runs until it is stopped. Its embedded server listens for other processes, and
	// it brings existing streams into line with the settings.
	Standing bool
	Log      *slog.Logger
}

// Bus is a connection on which recal's streams exist. It is safe for concurrent use.
type Bus struct {
	log      *slog.Logger
	settings Settings
	standing bool
	embedded *embedded // Nil for an outside server.
	conn     *nats.Conn
	js       jetstream.JetStream

	market, jobs, results jetstream.Stream
	latest                jetstream.KeyValue
	large                 jetstream.ObjectStore
	batches               *batchCache
	handover              handover
	history               history
	buckets               sync.Map // From a name to its jetstream.KeyValue.
	// created tells each stream from a later one of the same name.
	created map[string]time.Time
}

// Open connects, and creates whichever streams are missing.
func Open(ctx context.Context, options Options) (*Bus, error) {
	b := &Bus{
		log: options.Log, settings: options.Settings, standing: options.Standing,
		batches: newBatchCache(), created: map[string]time.Time{},
	}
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
	if options.URL == "" {
		b.settings.Replicas = 0
		err = b.embedOrJoin(ctx, options.Dir)
	} else {
		err = b.dial(options.URL)
	}
	if err == nil {
		b.js, err = jetstream.New(b.conn)
	}
	return err
}

func (b *Bus) dial(urls string) error {
	credentials, err := b.settings.ClientOptions()
	if err != nil {
		return err
	}
	if b.conn, err = nats.Connect(urls, append(b.connectOptions(), credentials...)...); err != nil {
		return fmt.Errorf("connect to NATS at %s: %w", Hosts(urls), withoutURL(err))
	}
	return nil
}

// connectOptions make a connection that never gives up once it has been made.
func (b *Bus) connectOptions() []nats.Option {
	return []nats.Option{
		nats.Name("recal"), nats.MaxReconnects(-1), nats.ReconnectWait(reconnectWait), nats.IgnoreAuthErrorAbort(),
		nats.PingInterval(pingInterval), nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			b.log.Warn("lost the NATS server; work resumes when it is back", "error", err)
		}),
		nats.ReconnectHandler(func(conn *nats.Conn) { b.log.Info("connected to NATS again", "server", conn.ConnectedAddr()) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { b.log.Warn("NATS reports an error", "error", err) }),
	}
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

// Hosts drops the passwords and tokens that NATS URLs may hold.
func Hosts(urls string) string {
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

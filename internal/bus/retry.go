package bus

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/pause"
)

const (
	firstPause, longestPause = 100 * time.Millisecond, 5 * time.Second
	// firstPatience is how long a request waits at first. One that a dying leader swallowed is never answered.
	firstPatience = 3 * time.Second

	errNoPeers jetstream.ErrorCode = 10005
	// errStoreFailed has the status of an election, but means that a stream or a disk is full.
	errStoreFailed jetstream.ErrorCode = 10077
	// errDuplicateInProcess answers a repeat of a message that the cluster has yet to commit.
	errDuplicateInProcess jetstream.ErrorCode = 10158
)

// Transient reports whether an error is one that a restart of the server or an election causes, and that time cures.
func Transient(err error) bool {
	if api, ok := errors.AsType[*jetstream.APIError](err); ok {
		return api.Code == http.StatusServiceUnavailable && api.ErrorCode != errStoreFailed && !errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount) ||
			api.ErrorCode == errNoPeers || api.ErrorCode == errDuplicateInProcess
	}
	if network, ok := errors.AsType[*net.OpError](err); ok {
		return slices.Contains([]string{"dial", "read", "write"}, network.Op)
	}
	return slices.ContainsFunc([]error{
		context.DeadlineExceeded, io.EOF, ErrStreamsLost, jetstream.ErrNoStreamResponse, nats.ErrTimeout, nats.ErrNoServers,
		nats.ErrNoResponders, nats.ErrDisconnected, nats.ErrConnectionReconnecting, nats.ErrReconnectBufExceeded,
		jetstream.ErrServerShutdown, jetstream.ErrConsumerLeadershipChanged,
	}, func(passing error) bool { return errors.Is(err, passing) })
}

// Retry calls try, with growing pauses, until it gives anything but a [Transient] error or ctx ends.
func Retry(ctx context.Context, try func() error) error {
	for wait := firstPause; ; wait = min(2*wait, longestPause) {
		if err := try(); !Transient(err) || !pause.For(ctx, wait) {
			return err
		}
	}
}

// patiently rides out an election or a restart with a request that is safe to repeat. Each attempt waits longer than
// the last, since the cause may be a slow disk.
func patiently(ctx context.Context, request func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	var patience time.Duration
	return Retry(ctx, func() error {
		patience += firstPatience
		attempt, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		return request(attempt)
	})
}

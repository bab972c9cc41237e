// Package bustest starts real NATS servers for tests.
package bustest

import (
	"log/slog"
	"testing"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// Server starts a JetStream server with default limits on a loopback port, and returns its URL.
func Server(tb testing.TB) string {
	tb.Helper()
	return Start(tb, nil).URL()
}

// Open connects to a server for the length of a test.
func Open(tb testing.TB, url string) *bus.Bus {
	tb.Helper()
	b, err := bus.Open(tb.Context(), bus.Options{URL: url, Log: Log(tb)})
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		if err := b.Close(); err != nil {
			tb.Error(err)
		}
	})
	return b
}

// Log returns a logger whose lines are shown if the test fails.
func Log(tb testing.TB) *slog.Logger { return slog.New(slog.NewTextHandler(tb.Output(), nil)) }

// Read appends a stored batch's records to a set.
func Read(tb testing.TB, b *bus.Bus, subject string, to *schemas.Records) {
	tb.Helper()
	batch, err := b.Batch(tb.Context(), subject)
	if err != nil {
		tb.Fatal(err)
	}
	records.Append(to, batch)
}

//go:build unix

package chaos

import (
	"cmp"
	"fmt"
	"log/slog"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/schemas"
)

// openBus connects to the site's server, or embeds it if no process does.
func (s *site) openBus() (b *bus.Bus) {
	options := bus.Options{URL: s.url, Dir: filepath.Join(s.dir, "out", ".recal", "nats"), Log: slog.New(slog.DiscardHandler)}
	eventually(s.t, "the streams", func() bool {
		b, _ = bus.Open(s.t.Context(), options)
		return b != nil
	})
	return b
}

func (s *site) jetStream() jetstream.JetStream {
	conn := must(nats.Connect(s.url, nats.MaxReconnects(-1), nats.RetryOnFailedConnect(true)))
	s.t.Cleanup(conn.Close)
	return must(jetstream.New(conn))
}

// settle waits until no message is left that could change a row, and checks the latest values.
func (s *site) settle() {
	s.t.Helper()
	s.awaitWaves()
	s.pushing.Wait()
	b := s.openBus()
	defer b.Close()
	eventually(s.t, "the streams to empty", func() bool {
		backlog, err := b.Backlog(s.t.Context())
		return err == nil && backlog.Jobs[schemas.PriorityLive]+backlog.Jobs[schemas.PriorityBackfill]+backlog.Unpublished == 0
	})
	s.wantLatestValues(b)
}

// announced is the runs that a latest value names.
type announced struct{ attempt, ok, suspect string }

// newestRuns works out from the rows of fits what each latest value should be.
func newestRuns(fits []row) map[string]announced {
	asOf := func(r row) int64 { return must(strconv.ParseInt(r["as_of"], 10, 64)) }
	slices.SortFunc(fits, func(a, b row) int { return cmp.Compare(asOf(a), asOf(b)) })
	newest := map[string]announced{}
	for _, r := range fits {
		key := schemas.LatestKey(r["entity"], r["curve"], r["calibration"])
		runs := newest[key]
		switch runs.attempt = r["run_id"]; schemas.Status(r["status"]) {
		case schemas.OK:
			runs.ok, runs.suspect = runs.attempt, ""
		case schemas.Suspect:
			runs.suspect = runs.attempt
		}
		newest[key] = runs
	}
	return newest
}

func (s *site) wantLatestValues(b *bus.Bus) {
	s.t.Helper()
	idOf := func(result *schemas.Result) string { return cmp.Or(result, new(schemas.Result)).RunID }
	for key, want := range newestRuns(s.tables()["fits"]) {
		// A replica that answers may lag behind its leader.
		eventually(s.t, fmt.Sprintf("the latest value of %s to be %+v", key, want), func() bool {
			latest, err := b.Latest(s.t.Context(), key)
			return err == nil && want == announced{latest.LastAttempt.RunID, idOf(latest.OK), idOf(latest.Suspect)}
		})
	}
}

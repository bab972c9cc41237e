package cli_test

import (
	"context"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/recal/recal/client"
	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/schemas"
)

const withUsers = `
out: out
nats:
  users:
    - {name: desk, role: pricer, password: {file: desk}}
    - {name: feed, role: pusher, password: {file: feed}}
http:
  users: [{name: dashboard, role: read, token: {file: dashboard}}]
`

// signIn returns a connection to a service, and the refusals that it gets.
func signIn(t *testing.T, s *service, user string) (*nats.Conn, <-chan error) {
	t.Helper()
	refusals := make(chan error, 16)
	conn, err := nats.Connect(s.nats(), nats.UserInfo(user, "hunter2-"+user),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { refusals <- err }))
	check(t, err)
	t.Cleanup(conn.Close)
	return conn, refusals
}

func mustBeRefused(t *testing.T, conn *nats.Conn, refusals <-chan error, subjects ...string) {
	t.Helper()
	for _, subject := range subjects {
		check(t, conn.Publish(subject, nil))
		select {
		case err := <-refusals:
			mustContain(t, err.Error(), "Permissions Violation", subject)
		case <-time.After(time.Minute):
			t.Fatalf("%s was allowed", subject)
		}
	}
}

func TestUsersOfServeDoOnlyWhatTheirRoleAllows(t *testing.T) {
	t.Parallel()
	dir := folder(t, "recal.yaml", withUsers, "desk", "hunter2-desk", "feed", "hunter2-feed", "dashboard", "hunter2-dashboard\n")
	config := filepath.Join(dir, "recal.yaml")
	s := start(t, "serve", "-c", config, "--log-level", "debug")
	if _, err := nats.Connect(s.nats()); err == nil {
		t.Error("a stranger connected")
	}
	s.expect(http.StatusUnauthorized, http.MethodGet, "/metrics", "")
	s.token = "hunter2-dashboard"
	s.expect(http.StatusForbidden, http.MethodPost, "/v1/quotes", curveOf("A"))

	feed, feedRefusals := signIn(t, s, "feed")
	reply, err := feed.Request(schemas.PushSubject("feed"), []byte(pushOf("A")), time.Minute)
	check(t, err)
	mustContain(t, string(reply.Data), `"accepted":{"cds":2}`)

	desk, deskRefusals := signIn(t, s, "desk")
	pricer, err := client.New(desk)
	check(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	selector := client.Selector{Entity: "A"}
	for _, err := range pricer.Watch(ctx, selector) {
		check(t, err)
		break
	}
	_, err = pricer.Latest(ctx, selector)
	check(t, err)
	_, err = pricer.AsOf(ctx, selector, time.Now().AddDate(0, 0, 1))
	check(t, err)

	writes := []string{
		"$KV.RECAL_LATEST." + schemas.LatestKey("A", "", "hazard-cds"), "$JS.API.STREAM.PURGE.KV_RECAL_LATEST",
		"$JS.API.STREAM.DELETE.KV_RECAL_LATEST", schemas.JobSubject(schemas.PriorityLive), schemas.ResultSubject("r"), schemas.TriggerSubject,
	}
	mustBeRefused(t, desk, deskRefusals, append(writes, schemas.PushSubject("desk"))...)
	mustBeRefused(t, feed, feedRefusals, append(writes, schemas.QuerySubject(schemas.AskLatest))...)
	s.awaitFit("A")

	// A command on the same folder needs no user of its own.
	recal(t, cli.ExitOK, "trigger", "-c", config)
	s.stop()
	mustNotHold(t, "hunter2", s.log(), filepath.Join(dir, "out"))
}

func mustNotHold(t *testing.T, secret, log, out string) {
	t.Helper()
	if strings.Contains(log, secret) {
		t.Errorf("the log holds a secret:\n%s", log)
	}
	check(t, filepath.WalkDir(out, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		if strings.Contains(string(content), secret) {
			t.Errorf("%s holds a secret", path)
		}
		return err
	}))
}

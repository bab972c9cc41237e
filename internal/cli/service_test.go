package cli_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/fit"
)

// service is a standing command that runs in the test's process, on free ports.
type service struct {
	t *testing.T
	// stop does what SIGTERM would, and waits. The end of the test calls it too.
	stop func()
	// token, if it is set, goes with each request.
	token string

	mu      sync.Mutex
	written bytes.Buffer
	done    chan struct{}
}

// launch starts serve or one of the single-role commands.
func launch(t *testing.T, models fit.Catalogue, args ...string) *service {
	t.Helper()
	if args = append(args, "--http", "127.0.0.1:0"); args[0] == "serve" {
		args = append(args, "--nats-listen", "127.0.0.1:0")
	}
	ctx, cancel := context.WithCancel(context.Background())
	s := &service{t: t, done: make(chan struct{})}
	go func() {
		defer close(s.done)
		app := cli.App{Stdout: s, Stderr: s, Models: models}
		if status := app.Run(ctx, "recal", args); status != cli.ExitOK || t.Failed() {
			t.Errorf("%s ended with status %d:\n%s", args[0], status, s.log())
		}
	}()
	s.stop = func() { cancel(); <-s.done }
	t.Cleanup(s.stop)
	return s
}

// start is launch, and a wait for the service to be ready.
func start(t *testing.T, args ...string) *service {
	t.Helper()
	s := launch(t, fit.Models, args...)
	s.await("/readyz", "ready")
	return s
}

func (s *service) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.written.Write(p)
}

func (s *service) log() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.written.String()
}

// logged waits for a line of the log with a message, and returns one of its fields.
func (s *service) logged(message, field string) (value string) {
	s.t.Helper()
	eventually(s.t, "the log to say "+message, func() bool {
		for line := range strings.Lines(s.log()) {
			var entry map[string]any
			if json.Unmarshal([]byte(line), &entry) == nil && entry["msg"] == message {
				value, _ = entry[field].(string)
				return true
			}
		}
		select {
		case <-s.done:
			s.t.Fatalf("the service ended without saying %s", message)
		default:
		}
		return false
	})
	return value
}

func (s *service) nats() string { return s.logged("started", "nats") }

func (s *service) request(method, path, body string) (status int, reply string) {
	s.t.Helper()
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.logged("listening", "http")+path, strings.NewReader(body))
	check(s.t, err)
	if request.Close = true; s.token != "" {
		request.Header.Set("Authorization", "Bearer "+s.token)
	}
	response, err := http.DefaultClient.Do(request)
	check(s.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	check(s.t, err)
	return response.StatusCode, string(text)
}

// expect fails the test unless a request has the status given, and returns the reply.
func (s *service) expect(want int, method, path, body string) string {
	s.t.Helper()
	status, reply := s.request(method, path, body)
	if status != want {
		s.t.Fatalf("%s %s: status %d, want %d: %s", method, path, status, want, reply)
	}
	return reply
}

// await waits until a page holds a text, and returns the page.
func (s *service) await(path, text string) (page string) {
	s.t.Helper()
	eventually(s.t, path+" to hold "+text, func() bool {
		_, page = s.request(http.MethodGet, path, "")
		return strings.Contains(page, text)
	})
	return page
}

// awaitFit waits until pricers can get an ok fit of an entity.
func (s *service) awaitFit(entity string) {
	s.t.Helper()
	s.await("/v1/latest?entity="+entity, `"parameters"`)
}

// push sends one name's CDS curve.
func (s *service) push(entity string) {
	s.t.Helper()
	s.expect(http.StatusOK, http.MethodPost, "/v1/quotes", pushOf(entity))
}

// pushOf gives no date, so that the quotes are stamped on arrival and are never stale.
func pushOf(entity string) string {
	return fmt.Sprintf(`{"cds": [{"entity": %q, "tenor": "1Y", "spread_bp": 60}, {"entity": %[1]q, "tenor": "5Y", "spread_bp": 90}]}`, entity)
}

func curveOf(entity string) string {
	return strings.ReplaceAll("entity,date,tenor,spread_bp,recovery\nX,2025-05-14,1Y,60,0.4\nX,2025-05-14,5Y,90,0.4\n", "X", entity)
}

package cli_test

import (
	"net/http"
	"strings"
	"testing"
)

// promisedRoutes only ever grows, since programs written against a release use them.
var promisedRoutes = []string{
	"GET /", "GET /healthz", "GET /readyz", "GET /metrics",
	"GET /v1/latest?entity=A", "GET /v1/as-of?entity=A&as_of=2200-01-01", "GET /v1/list", "GET /v1/history?entity=A",
	"GET /v1/price?entity=A&tenor=5Y", "HEAD /v1/watch?entity=A", "GET /v1/schemas/", "POST /v1/calibrations/hazard-cds/run",
}

func TestEveryPromisedRouteAnswers(t *testing.T) {
	t.Parallel()
	s := start(t, "serve", "--out", t.TempDir())
	s.push("A")
	s.awaitFit("A")
	for _, route := range promisedRoutes {
		method, path, _ := strings.Cut(route, " ")
		if status, reply := s.request(method, path, ""); status >= http.StatusMultipleChoices {
			t.Errorf("%s: status %d: %s", route, status, reply)
		}
	}
}

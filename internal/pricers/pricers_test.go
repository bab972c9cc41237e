package pricers_test

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/jsonschema-go/jsonschema"
	"github.com/nats-io/nats.go"

	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/pricers"
	"github.com/recal/recal/internal/publisher"
	"github.com/recal/recal/schemas"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type running struct {
	*pricers.Service
	t    *testing.T
	conn *nats.Conn
	url  string
	stop func()
}

func start(t *testing.T) *running {
	natsURL := bustest.Server(t)
	tables, err := lake.Open(t.TempDir())
	check(t, err)
	r := &running{Service: &pricers.Service{Bus: bustest.Open(t, natsURL), Lake: tables, Log: bustest.Log(t)}, t: t}
	r.conn, err = nats.Connect(natsURL)
	check(t, err)
	mux := http.NewServeMux()
	r.Routes(mux)
	web, done := httptest.NewServer(mux), make(chan error)
	ctx, stop := context.WithCancel(t.Context())
	r.url, r.stop = web.URL, stop
	go func() { done <- r.Run(ctx) }()
	t.Cleanup(func() { stop(); check(t, <-done); web.Close(); r.conn.Close() })
	return r
}

func (r *running) publish(results ...schemas.Result) {
	_, err := r.Lake.WriteResults(r.t.Context(), results)
	check(r.t, err)
	check(r.t, publisher.RestoreLatest(r.t.Context(), r.Bus, results, nil))
}

func (r *running) open(path string) *http.Response {
	request, err := http.NewRequestWithContext(r.t.Context(), http.MethodGet, r.url+"/v1/"+path, nil)
	check(r.t, err)
	response, err := http.DefaultClient.Do(request)
	check(r.t, err)
	r.t.Cleanup(func() { response.Body.Close() })
	return response
}

func (r *running) get(path string) (body []byte, status int) {
	response := r.open(path)
	body, err := io.ReadAll(response.Body)
	check(r.t, err)
	return body, response.StatusCode
}

// ask waits for the service to have subscribed.
func (r *running) ask(question, body string) []byte {
	for range 1000 {
		msg, err := r.conn.Request(schemas.QuerySubject(schemas.Question(question)), []byte(body), time.Minute)
		if !errors.Is(err, nats.ErrNoResponders) {
			check(r.t, err)
			return msg.Data
		}
		time.Sleep(10 * time.Millisecond)
	}
	r.t.Fatal("nothing answers on NATS")
	return nil
}

// validate decodes a message and holds it to the schema that the service serves.
func (r *running) validate(name string, text []byte) (message map[string]any, _ error) {
	var schema jsonschema.Schema
	served, _ := r.get("schemas/" + name + ".json")
	check(r.t, errors.Join(json.Unmarshal(served, &schema), json.Unmarshal(text, &message)))
	resolved, err := schema.Resolve(nil)
	check(r.t, err)
	return message, resolved.Validate(message)
}

func TestNATSAndHTTPGiveTheSameRepliesAndTheyFitTheSchemas(t *testing.T) {
	r := start(t)
	r.publish(fittest.Hazard(t, "A", 0, schemas.OK), fittest.Hazard(t, "A", 1, schemas.OK), fittest.Hazard(t, "A", 2, schemas.Failed),
		fittest.New(t, "A", "heston", target.Options, fittest.Monday).Fit(t), fittest.Hazard(t, "B", 0, schemas.Suspect))
	for _, c := range []struct {
		path, body, schema string
		status             int
		holds              string
	}{
		{"latest?entity=A&model=hazard", `{"entity":"A","model":"hazard"}`, "answer", 200, `"date":"2024-03-12"`},
		{"latest?entity=B&suspect", `{"entity":"B","suspect":true}`, "answer", 200, `"status":"suspect"`},
		{"as-of?entity=A&model=hazard&as_of=2024-03-11", `{"entity":"A","model":"hazard","as_of":"2024-03-11"}`, "answer", 200, `"date":"2024-03-11"`},
		{"list", `{}`, "listing", 200, `"usable"`},
		{"history?entity=A&model=hazard&limit=1", `{"entity":"A","model":"hazard","limit":1}`, "history", 200, `"next":"2024-03-12T23:59:59.999999Z"`},
		{
			"price?entity=A&tenor=5Y&coupon_bp=100&horizon=1,2",
			`{"entity":"A","cds":[{"tenor":"5Y","coupon_bp":100}],"survival":[{"horizon_years":1},{"horizon_years":2}]}`, "prices", 200, `"cash_settlement"`,
		},
		{
			"price?entity=A&type=put&strike=80&expiry=2024-09-20",
			`{"entity":"A","options":[{"type":"put","strike":80,"expiry":"2024-09-20"}]}`, "prices", 200, `"implied_vol"`,
		},
		{"latest?entity=A", `{"entity":"A"}`, "refusal", 409, `"choices"`},
		{"latest?entity=B", `{"entity":"B"}`, "refusal", 404, `"no_usable_fit"`},
		{"as-of?entity=B", `{"entity":"B"}`, "refusal", 400, `as_of`},
		{"price?entity=B&suspect&horizon=9", `{"entity":"B","suspect":true,"survival":[{"horizon_years":9}]}`, "refusal", 422, `the curve ends`},
	} {
		question, _, _ := strings.Cut(c.path, "?")
		overHTTP, status := r.get(c.path)
		if status != c.status || !strings.Contains(string(overHTTP), c.holds) {
			t.Errorf("%s gives %d %s", c.path, status, overHTTP)
		}
		_, requestErr := r.validate("price-request", []byte(c.body))
		want, httpErr := r.validate(c.schema, overHTTP)
		got, natsErr := r.validate(c.schema, r.ask(question, c.body))
		got["age_seconds"], want["age_seconds"] = nil, nil
		if err, diff := errors.Join(requestErr, httpErr, natsErr), cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", c.path, err, diff)
		}
	}
}

func TestStoredMessagesFitTheirSchemasAndOthersDoNot(t *testing.T) {
	r, result := start(t), fittest.New(t, "A", "heston", target.Options, fittest.Monday).Fit(t)
	r.publish(result)
	latest, err := r.Bus.Latest(t.Context(), schemas.LatestKey("A", "", result.Calibration))
	check(t, err)
	for name, message := range map[string]any{"latest": latest, "result": result} {
		text, err := json.Marshal(message)
		check(t, err)
		_, err = r.validate(name, text)
		check(t, err)
		if _, err := r.validate(name, []byte(strings.ReplaceAll(string(text), `"status":"`, `"status":"x`))); err == nil {
			t.Errorf("the schema of %s accepts an unknown status", name)
		}
	}
}

func TestAMistakeInARequestIsNamed(t *testing.T) {
	r := start(t)
	for path, words := range map[string]string{
		"latest?entty=A": "entty", "latest?entity=A&entity=B": "once", "latest?entity=%zz": "escape", "history?limit=-1": "limit",
		"price?entity=A": "not 0", "price?strike=1": "needs a type", "price?horizon=soon": "not a number", "watch?as_of=2024-01-01": "as_of",
	} {
		if body, status := r.get(path); status != http.StatusBadRequest || !strings.Contains(string(body), words) {
			t.Errorf("%s gives %d %s", path, status, body)
		}
	}
	for _, c := range [][3]string{{"latest", `{"entty":"A"}`, "entty"}, {"latest", `[`, "schema"}, {"list", `{"version":9}`, "format 9"}, {"soonest", ``, "as-of"}} {
		if reply := string(r.ask(c[0], c[1])); !strings.Contains(reply, "bad_request") || !strings.Contains(reply, c[2]) {
			t.Errorf("%s %s gives %s", c[0], c[1], reply)
		}
	}
}

func TestAWatchSendsEventsAndEndsWithTheService(t *testing.T) {
	r := start(t)
	r.publish(fittest.Hazard(t, "A", 0, schemas.Failed))
	lines := bufio.NewScanner(r.open("watch?entity=A").Body)
	expect := func(event, words string) {
		t.Helper()
		for lines.Scan() && !strings.HasPrefix(lines.Text(), "event:") {
			continue
		}
		if name := lines.Text(); name != "event: "+event || !lines.Scan() || !strings.Contains(lines.Text(), words) {
			t.Fatalf("got %s %s", name, lines.Text())
		}
	}
	expect("refusal", "no_usable_fit")
	good := fittest.Hazard(t, "A", 1, schemas.OK)
	r.publish(good)
	expect("answer", good.RunID)
	r.stop()
	for lines.Scan() {
		if lines.Text() != "" {
			t.Errorf("after the service stopped came %s", lines.Text())
		}
	}
}

package ingest

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/schemas"
)

const (
	quick     = target.Age(10 * time.Millisecond)
	cdsHeader = "entity,date,tenor,spread_bp\n"
)

// rig is a running service, seen as senders and calibrators see it.
type rig struct {
	*Live
	tb      testing.TB
	url     string
	watcher *bus.Catalog
	stop    func()
}

func start(tb testing.TB, b *bus.Bus, live *Live) *rig {
	tb.Helper()
	live.Bus, live.Log, live.Metrics = b, bustest.Log(tb), prometheus.NewRegistry()
	mux := http.NewServeMux()
	live.Routes(mux)
	server := httptest.NewServer(mux)
	tb.Cleanup(server.Close)
	watcher, err := b.WatchCatalog(tb.Context())
	must(tb, err)
	ctx, cancel := context.WithCancel(tb.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := live.Run(ctx); err != nil {
			tb.Error(err)
		}
	}()
	r := &rig{live, tb, server.URL + "/v1/quotes", watcher, func() { cancel(); <-done }}
	tb.Cleanup(r.stop)
	eventually(tb, "the service starts", func() bool { return live.catalog.Load() != nil })
	return r
}

func newBus(tb testing.TB) *bus.Bus { return bustest.Open(tb, bustest.Server(tb)) }

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("it never happened that %s", what)
		}
	}
}

// drop writes a file whole.
func drop(tb testing.TB, path, content string) {
	tb.Helper()
	must(tb, os.MkdirAll(filepath.Dir(path), 0o750))
	must(tb, os.WriteFile(path+".part", []byte(content), 0o600))
	must(tb, os.Rename(path+".part", path))
}

func (r *rig) reads(result outcome) int {
	return int(testutil.ToFloat64(r.metrics.reads.WithLabelValues(string(result))))
}

func (r *rig) await(result outcome, n int) {
	r.tb.Helper()
	eventually(r.tb, fmt.Sprintf("%d reads were %s", n, result), func() bool { return r.reads(result) >= n })
}

func (r *rig) post(query, body string) (receipt schemas.Receipt, header http.Header) {
	r.tb.Helper()
	response, err := http.Post(r.url+query, "application/json", bytes.NewReader([]byte(body)))
	must(r.tb, err)
	defer response.Body.Close()
	must(r.tb, json.NewDecoder(response.Body).Decode(&receipt))
	if receipt.Status != response.StatusCode {
		r.tb.Errorf("the receipt says %d and the response %d", receipt.Status, response.StatusCode)
	}
	return receipt, response.Header
}

func (r *rig) push(body string) schemas.Receipt {
	r.tb.Helper()
	receipt, _ := r.post("", body)
	if receipt.Status != http.StatusOK {
		r.tb.Fatalf("the push got %+v", receipt)
	}
	return receipt
}

// see plans a fit from the catalog, and returns what it would see and how many batches it would read.
func (r *rig) see(entity string, kinds target.Kinds, asOf time.Time) (*view.View, int) {
	r.tb.Helper()
	must(r.tb, r.watcher.Sync(r.tb.Context()))
	settings := target.Defaults()
	settings.Fit = kinds
	jobs, _, err := plan.NewIndex(r.watcher.Batches()).Jobs(&plan.Order{
		Calibrations: []plan.Calibration{{Name: "test", Entities: []string{entity}, Settings: settings}}, When: plan.Slots(asOf),
	})
	must(r.tb, err)
	var set schemas.Records
	for _, subject := range jobs[0].Inputs {
		bustest.Read(r.tb, r.Bus, subject, &set)
	}
	var facts target.Facts
	must(r.tb, json.Unmarshal(jobs[0].Facts, &facts))
	data, err := view.New(entity, "", facts, &settings, &set)
	must(r.tb, err)
	return data.At(asOf), len(jobs[0].Inputs)
}

// expect checks an entity's CDS curve, as in 1Y=50, or its chain, as in 100=1.5 for a strike and its bid.
func (r *rig) expect(entity string, kinds target.Kinds, asOf time.Time, want string) {
	r.tb.Helper()
	v, _ := r.see(entity, kinds, asOf)
	var got []string
	for _, q := range v.CDS {
		got = append(got, fmt.Sprint(q.Tenor, "=", *q.SpreadBP))
	}
	for _, q := range v.Options {
		got = append(got, fmt.Sprint(q.Strike, "=", *q.Bid))
	}
	if fmt.Sprint(got) != "["+want+"]" {
		r.tb.Errorf("%s at %s is %v, want [%s]", entity, asOf, got, want)
	}
}

//go:build linux

package bench

import (
	"encoding/json"
	"flag"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/recal/recal/client"
	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

var pushPause = flag.Duration("push-pause", 300*time.Millisecond, "the pause between the pushes of BenchmarkPushToPricer")

// watch returns the function that waits for a pricer's next fit.
func watch(b *testing.B, s server, selector client.Selector) func() *client.Fit {
	b.Helper()
	pricer, err := client.Connect(s.NATS)
	must(b, err)
	next, stop := iter.Pull2(pricer.Watch(b.Context(), selector))
	b.Cleanup(func() { stop(); pricer.Close() })
	return func() *client.Fit {
		fit, err, _ := next()
		must(b, err)
		return fit
	}
}

func spxChain(b *testing.B) (chain []schemas.OptionQuote) {
	b.Helper()
	path := testenv.Sample(b, "data/options/cboe_quotedata_SPX_2018-10-15.csv")
	_, err := feeds.Read(b.Context(), path, feeds.Options{}, func(chunk *feeds.Chunk) error {
		chain = append(chain, chunk.Options...)
		return nil
	})
	must(b, err)
	return chain
}

// BenchmarkPushToPricer times a whole chain from the first byte of its push to a watching pricer's new parameters.
func BenchmarkPushToPricer(b *testing.B) {
	recal := program(b)
	for name, chain := range map[string]func(*testing.B) []schemas.OptionQuote{"SPX": spxChain, "simulated": indexChain} {
		b.Run(name, func(b *testing.B) { pushChains(b, recal, chain(b)) })
	}
}

func pushChains(b *testing.B, recal string, chain []schemas.OptionQuote) {
	entity, today := chain[0].Entity, schemas.DateOf(time.Now().UTC())
	for i := range chain { // With today's date and no time, each push is stamped on arrival and so is new.
		chain[i].Stamp, chain[i].Expiry = schemas.Stamp{Entity: entity, Date: today}, chain[i].Expiry+today-chain[i].Date
	}
	body, err := json.Marshal(schemas.Push{
		Message: schemas.Message{Version: schemas.Version}, PushTerms: schemas.PushTerms{Snapshot: true}, Records: schemas.Records{Options: chain},
	})
	must(b, err)
	s := serve(b, recal)
	next := watch(b, s, client.Selector{Entity: entity})
	var took []float64
	for b.Loop() {
		time.Sleep(*pushPause)
		started := time.Now()
		s.post(b, "/v1/quotes", body)
		if fit := next(); fit.AsOf.Before(started) || fit.Evaluations == 0 {
			b.Fatalf("the pricer got no new fit: %+v", fit.LastAttempt)
		}
		took = append(took, 1000*time.Since(started).Seconds())
	}
	b.ReportMetric(took[0], "first-ms")
	slices.Sort(took)
	b.ReportMetric(took[len(took)/2], "p50-ms")
	b.ReportMetric(took[(len(took)*99+99)/100-1], "p99-ms")
	b.ReportMetric(peakMB(s.process), "peak-MB")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkSlot times three fits for each name, from the request to the last of them reaching a pricer. The
// first round starts cold. Each later one starts from the last, and asks for a later day so that nothing is carried over.
func BenchmarkSlot(b *testing.B) {
	recal := program(b)
	for _, names := range []int{500, 5000} {
		b.Run(fmt.Sprintf("%d names", names), func(b *testing.B) { fireSlots(b, recal, names) })
	}
}

func fireSlots(b *testing.B, recal string, names int) {
	models := []string{"hazard", "merton", "heston"}
	settings, text := filepath.Join(b.TempDir(), "recal.yaml"), "calibrations:\n"
	for _, model := range models {
		text += fmt.Sprintf("  - {name: %s, model: %[1]s, rate: 0.04, on_data: false, suspect_after: 30d}\n", model)
	}
	must(b, os.WriteFile(settings, []byte(text), 0o600))
	s := serve(b, recal, "-c", settings, universe(b, names, 300, true))
	s.await(b, "/metrics", `recal_source_reads_total{outcome="ok"} 4`, "recal_unpublished_results 0")
	next, day := watch(b, s, client.Selector{Entity: "*", Suspect: true}), friday
	slot := func() {
		for _, model := range models {
			s.post(b, "/v1/calibrations/"+model+"/run", fmt.Appendf(nil, `{"as_of": "%s"}`, day))
		}
		for range len(models) * names {
			next()
		}
		day++
	}
	started := time.Now()
	slot()
	cold := time.Since(started)
	day += 2
	for b.Loop() {
		slot()
	}
	b.ReportMetric(cold.Seconds(), "cold-s")
	b.ReportMetric(peakMB(s.process), "peak-MB")
}

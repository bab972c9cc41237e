package ingest

import (
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
)

// syncingBus is an embedded server, which syncs every write.
func syncingBus(b *testing.B) *bus.Bus {
	opened, err := bus.Open(b.Context(), bus.Options{Dir: filepath.Join(b.TempDir(), "nats"), Log: bustest.Log(b)})
	must(b, err)
	b.Cleanup(func() { must(b, opened.Close()) })
	return opened
}

// BenchmarkPush times a push over HTTP from its first byte to its receipt.
func BenchmarkPush(b *testing.B) {
	for name, body := range map[string]string{"SPX chain": chain(true, 1, spxQuotes, 12.35), "one quote": chain(false, 1, 1, 12.35)} {
		b.Run(name, func(b *testing.B) {
			r := start(b, syncingBus(b), &Live{Push: PushConfig{Rate: 1e6}})
			var took []float64
			for b.Loop() {
				started := time.Now()
				r.push(body)
				took = append(took, 1000*time.Since(started).Seconds())
			}
			slices.Sort(took)
			b.ReportMetric(took[len(took)/2], "p50-ms")
			b.ReportMetric(took[len(took)*99/100], "p99-ms")
		})
	}
}

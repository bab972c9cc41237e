package ingest

import (
	"bufio"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/schemas"
)

var historyMB = flag.Int("history-mb", 100, "the size of the file of BenchmarkLongOptionHistory")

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

// BenchmarkLongOptionHistory reports all the memory that the process, server included, has taken from the system.
func BenchmarkLongOptionHistory(b *testing.B) {
	path := filepath.Join(b.TempDir(), "history.csv")
	file, err := os.Create(path)
	must(b, err)
	w := bufio.NewWriter(file)
	size, _ := fmt.Fprintln(w, "entity,date,expiry,type,strike,bid,ask,spot")
	for date := schemas.NewDate(2000, 1, 3); size < *historyMB<<20; date++ {
		for i := range spxQuotes {
			n, _ := fmt.Fprintf(w, "SPX,%s,%s,call,%d,%d.25,%[4]d.75,5123.41\n", date, date+schemas.Date(7+i/350*7), 4000+i%350*5, 1+i%900)
			size += n
		}
	}
	must(b, w.Flush())
	must(b, file.Close())
	s := Service{Bus: syncingBus(b), Workers: 1}
	b.SetBytes(int64(size))
	for b.Loop() {
		manifests, err := s.Ingest(b.Context(), "bench", []Source{{Path: path}})
		if must(b, err); manifests[0].Source.Error != "" {
			b.Fatal(manifests[0].Source.Error)
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys>>20), "peak-MB")
}

//go:build linux

package bench

import (
	"encoding/json"
	"fmt"
	"maps"
	"runtime"
	"testing"
	"time"

	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/ingest"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

// history is a daily backfill of Merton's model.
type history struct {
	dir         string
	from, until schemas.Date
}

// eachHistory runs a benchmark on simulated firms, and on real ones if the samples are there.
func eachHistory(b *testing.B, measure func(*testing.B, history)) {
	b.Run("simulated", func(b *testing.B) {
		const names, years = 50, 4
		measure(b, history{universe(b, names, 253*(years+1), false), friday.AddMonths(-12 * years), friday})
	})
	b.Run("financials", func(b *testing.B) {
		measure(b, history{testenv.Sample(b, "data/us-financials"), schemas.NewDate(2003, time.January, 1), schemas.NewDate(2019, time.December, 31)})
	})
}

// backfill runs the command on so many cores, and returns the number of fits of each status.
func (h history) backfill(b *testing.B, recal string, cores int, flags ...string) (usage, map[schemas.Status]int) {
	b.Helper()
	b.Setenv("GOMAXPROCS", fmt.Sprint(cores))
	args := []string{"backfill", h.dir, "--model", "merton", "--from", h.from.String(), "--until", h.until.String(), "--json"}
	used, printed := once(b, recal, append(args, flags...)...)
	var report struct{ Fits map[schemas.Status]int }
	must(b, json.Unmarshal(printed, &report))
	return used, report.Fits
}

// jobs returns the backfill's jobs, each with its records.
func (h history) jobs(b *testing.B) ([]schemas.Job, []*schemas.Records) {
	b.Helper()
	service := ingest.Service{Bus: bustest.Open(b, bustest.Server(b)), Workers: 1}
	manifests, err := service.Ingest(b.Context(), "bench", ingest.Select([]string{h.dir}, nil, ""))
	must(b, err)
	var refs []schemas.BatchRef
	for _, manifest := range manifests {
		refs = append(refs, manifest.Batches...)
	}
	merton := plan.Calibration{Name: "merton-equity", Settings: target.Defaults()}
	merton.Settings.Model, merton.Settings.Fit = "merton", target.Equity
	jobs, _, err := plan.NewIndex(refs).Jobs(&plan.Order{Calibrations: []plan.Calibration{merton}, When: plan.Every(plan.Day, h.from, h.until)})
	must(b, err)
	sets := make([]*schemas.Records, len(jobs))
	for i := range jobs {
		batches := make([]*schemas.Records, len(jobs[i].Inputs))
		for j, subject := range jobs[i].Inputs {
			batches[j], err = service.Bus.Batch(b.Context(), subject)
			must(b, err)
		}
		sets[i] = records.Concat(batches)
	}
	return jobs, sets
}

// fitInProcess makes the backfill's fits with no pipeline around them.
func (h history) fitInProcess(b *testing.B) (cpu time.Duration, fits map[schemas.Status]int) {
	b.Helper()
	jobs, sets := h.jobs(b)
	fits = map[schemas.Status]int{}
	runtime.GC()
	start := testenv.CPUTime(b)
	for i := range jobs {
		results, err := fit.Models.Run(b.Context(), &jobs[i], sets[i])
		must(b, err)
		for j := range results.Results {
			fits[results.Results[j].Status]++
		}
	}
	return testenv.CPUTime(b) - start, fits
}

// BenchmarkOverhead is the CPU time of a whole backfill less that of its fits alone. That leaves starting up, reading
// and archiving the files, the broker, encoding, Parquet and the kernel's part in them.
func BenchmarkOverhead(b *testing.B) {
	recal := program(b)
	eachHistory(b, func(b *testing.B, h history) {
		var all, fitting time.Duration
		var count float64
		for b.Loop() {
			used, published := h.backfill(b, recal, runtime.GOMAXPROCS(0))
			cpu, made := h.fitInProcess(b)
			if !maps.Equal(published, made) {
				b.Fatalf("the command made the fits %v, and this process %v", published, made)
			}
			all, fitting = all+used.cpu, fitting+cpu
			for _, n := range made {
				count += float64(n)
			}
		}
		b.ReportMetric(count/float64(b.N), "fits")
		b.ReportMetric(float64(fitting.Microseconds())/count, "fitting-µs/fit")
		b.ReportMetric(float64((all-fitting).Microseconds())/count, "overhead-µs/fit")
	})
}

// BenchmarkWorkers times a whole backfill with --workers 1 on one core and with --workers 2 on two. The cores are
// GOMAXPROCS, which the broker and the publisher share with the workers.
func BenchmarkWorkers(b *testing.B) {
	if runtime.NumCPU() < 2 {
		b.Skip("it takes two cores")
	}
	recal := program(b)
	eachHistory(b, func(b *testing.B, h history) {
		var seconds [2]float64
		for b.Loop() {
			for i := range seconds {
				used, _ := h.backfill(b, recal, i+1, "--workers", fmt.Sprint(i+1))
				seconds[i] += used.wall.Seconds()
			}
		}
		b.ReportMetric(seconds[0]/float64(b.N), "one-worker-s")
		b.ReportMetric(seconds[1]/float64(b.N), "two-workers-s")
		b.ReportMetric(seconds[0]/seconds[1], "ratio")
	})
}

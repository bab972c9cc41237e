//go:build unix

package lake

import (
	"fmt"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// measure times work on a synced lake that prepare, if any, has filled. It adds the CPU time for each of the work's
// items, and the number of files that the lake ends with.
func measure(b *testing.B, items int, prepare, work func(*Lake)) {
	b.ReportAllocs()
	var cpu time.Duration
	var dir string
	for b.Loop() {
		b.StopTimer()
		dir = b.TempDir()
		if prepare != nil {
			prepare(newLake(disk{dir}))
		}
		b.StartTimer()
		start := cpuTime(b)
		work(newLake(disk{dir}))
		cpu += cpuTime(b) - start
	}
	b.ReportMetric(cpu.Seconds()*1e6/float64(b.N*items), "cpu-µs/item")
	b.ReportMetric(float64(len(files(b, disk{dir}, ".parquet"))), "files")
}

// mertonHistory returns a function that writes 20 firms' fits over 1,000 days, in calls of the given size.
func mertonHistory(b *testing.B, revision, call int) (fits int, work func(*Lake)) {
	var results []schemas.Result
	for i := range 20_000 {
		results = append(results, laketest.Merton(firm(i%20), i/20, revision))
	}
	return len(results), func(l *Lake) {
		for batch := range slices.Chunk(results, call) {
			must(b, writing(batch...)(b.Context(), l))
		}
	}
}

func BenchmarkMertonBackfill(b *testing.B) {
	n, backfill := mertonHistory(b, 0, 2000)
	b.Run("new", func(b *testing.B) { measure(b, n, nil, backfill) })
	b.Run("repeated", func(b *testing.B) { measure(b, n, backfill, backfill) })
	b.Run("read", func(b *testing.B) {
		measure(b, n, backfill, func(l *Lake) {
			_, err := l.Results(b.Context(), Query{})
			must(b, err)
		})
	})
	b.Run("corrected", func(b *testing.B) {
		_, correct := mertonHistory(b, 1, 2000)
		measure(b, n, backfill, correct)
	})
	b.Run("calls of 250", func(b *testing.B) {
		_, trickle := mertonHistory(b, 0, 250)
		measure(b, n, nil, trickle)
	})
}

// Each call has one firm's fits over 17 years, so it adds to every part.
func BenchmarkMertonBackfillFirmByFirm(b *testing.B) {
	const firms, days = 20, 4250
	results := make([]schemas.Result, days)
	for day := range results {
		results[day] = laketest.Merton("", day*365/250, 0)
	}
	measure(b, firms*days, nil, func(l *Lake) {
		for i := range firms {
			for day := range results {
				results[day].Entity, results[day].RunID = firm(i), firm(i)+results[day].InputsHash
			}
			must(b, writing(results...)(b.Context(), l))
		}
	})
}

func BenchmarkFirstRunOnAnIndexChain(b *testing.B) {
	chain, fit := laketest.Chain("SPX", 0, 14_000), laketest.Heston("SPX", 0, 0, 4000, 10_000)
	measure(b, 1, nil, func(l *Lake) {
		must(b, l.WriteMarket(b.Context(), &schemas.Records{Options: chain}))
		must(b, writing(fit)(b.Context(), l))
	})
}

func BenchmarkEleventhSlotOf500Names(b *testing.B) {
	slot := func(day int) func(*Lake) {
		var set schemas.Records
		var results []schemas.Result
		for i := range 500 {
			set.Options = append(set.Options, laketest.Chain(firm(i), day, 150)...)
			results = append(results, laketest.Heston(firm(i), day, 0, 150, 0), laketest.Merton(firm(i), day, 0))
		}
		return func(l *Lake) {
			must(b, l.WriteMarket(b.Context(), &set))
			must(b, writing(results...)(b.Context(), l))
		}
	}
	measure(b, 500, func(l *Lake) {
		for day := range 10 {
			slot(10 + day)(l)
		}
	}, slot(20))
}

func BenchmarkEquityHistory(b *testing.B) {
	const firms, days = 20, 9500
	bars := make([]schemas.EquityBar, firms*days)
	for i := range bars {
		bars[i] = laketest.Bar(firm(i/days), i%days-days, float64(i)/7)
	}
	firmByFirm := func(l *Lake) {
		for history := range slices.Chunk(bars, days) {
			must(b, archiving(history...)(b.Context(), l))
		}
	}
	b.Run("new", func(b *testing.B) { measure(b, len(bars), nil, firmByFirm) })
	b.Run("repeated", func(b *testing.B) { measure(b, len(bars), firmByFirm, firmByFirm) })
}

// The time for an item should not grow with the history.
func BenchmarkOptionHistory(b *testing.B) {
	const callDays, quotes = 10, 10_000
	for name, calls := range map[string]int{"300 thousand": 3, "3 million": 30} {
		b.Run(name, func(b *testing.B) {
			var set schemas.Records
			for day := range callDays {
				set.Options = append(set.Options, laketest.Chain("SPX", day, quotes)...)
			}
			measure(b, calls*len(set.Options), nil, func(l *Lake) {
				for range calls {
					for i := range set.Options {
						set.Options[i].Date += callDays
					}
					must(b, l.WriteMarket(b.Context(), &set))
				}
			})
		})
	}
}

func BenchmarkReadingOnlyFits(b *testing.B) {
	n, backfill := mertonHistory(b, 0, 2000)
	measure(b, n, backfill, func(l *Lake) {
		for _, err := range l.Fits(b.Context(), Query{}) {
			must(b, err)
		}
	})
}

// Each metric is the mean time to store one of ten successive pushes of an index chain, or its fit. None should grow.
func BenchmarkADayOfPushes(b *testing.B) {
	const pushes, window = 100, 10
	chain, fit := laketest.Chain("SPX", 0, 14_000), laketest.Heston("SPX", 0, 0, 4000, 10_000)
	for b.Loop() {
		l := newLake(disk{b.TempDir()})
		spent := map[string]time.Duration{}
		timed := func(what string, work func() error) {
			cpu, wall := cpuTime(b), time.Now()
			must(b, work())
			spent[what+"-cpu"] += cpuTime(b) - cpu
			spent[what+"-wall"] += time.Since(wall)
		}
		for push := 1; push <= pushes; push++ {
			fit.AsOf, fit.RunID = fit.AsOf.Add(time.Second), fmt.Sprint(push)
			for i := range chain {
				chain[i].Time = &fit.AsOf
			}
			timed("chain", func() error {
				_, err := l.WriteBatches(b.Context(), []Batch{{fit.RunID, schemas.Records{Options: chain}}})
				return err
			})
			timed("fit", func() error { return writing(fit)(b.Context(), l) })
			if push == window || push == 50 || push == pushes {
				for what, total := range spent {
					b.ReportMetric(total.Seconds()*1e3/window, fmt.Sprintf("%s-ms@%d", what, push))
				}
			}
			if push%window == 0 {
				clear(spent)
			}
		}
	}
}

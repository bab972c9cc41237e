//go:build linux

package bench

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/simulate"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

var (
	friday    = schemas.NewDate(2025, time.May, 16)
	historyMB = flag.Int("history-mb", 200, "the size of the file that BenchmarkOptionHistory reads")
)

func BenchmarkRunSPX(b *testing.B) {
	whole(b, program(b), "run", testenv.Sample(b, "data/options/cboe_quotedata_SPX_2018-10-15.csv"))
}

func BenchmarkBackfillFinancials(b *testing.B) {
	whole(b, program(b), "backfill", testenv.Sample(b, "data/us-financials"), "--model", "merton", "--from", "2003-01-01", "--until", "2019-12-31")
}

func BenchmarkBackfillMarkit(b *testing.B) {
	files := filepath.Join(testenv.Sample(b, "data/cds"), "markit_composite_*_daily.csv")
	whole(b, program(b), "backfill", files, "--rate", "0.03", "--from", "2001-01-01", "--until", "2018-12-31")
}

// universe writes the files of simulated firms: their equity over so many days and, if quoted, their CDS and options.
func universe(b *testing.B, names, days int, quoted bool) string {
	b.Helper()
	files := map[string][]schemas.Records{}
	for i := range names {
		firm := simulate.NewFirm(fmt.Sprintf("FIRM%d", i), friday, uint64(i))
		firm.AssetVol /= max(1, float64(days)/2500) // So that a long history stays clear of default.
		equity := firm.Equity(days)
		files["equity.csv"] = append(files["equity.csv"], schemas.Records{Equity: equity.Equity})
		files["sheets.csv"] = append(files["sheets.csv"], schemas.Records{BalanceSheets: equity.BalanceSheets})
		if quoted {
			chain, err := firm.Chain(15)
			must(b, err)
			files["options.csv"], files["cds.csv"] = append(files["options.csv"], chain), append(files["cds.csv"], firm.CDS())
		}
	}
	dir := b.TempDir()
	for name, sets := range files {
		must(b, simulate.Save(filepath.Join(dir, name), sets...))
	}
	return dir
}

func BenchmarkBackfillScale(b *testing.B) {
	recal := program(b)
	for _, size := range []struct{ names, years int }{{20, 4}, {200, 4}, {20, 40}} {
		b.Run(fmt.Sprintf("%d names/%d years", size.names, size.years), func(b *testing.B) {
			whole(b, recal, "backfill", universe(b, size.names, 253*(size.years+1), false), "--rate", "0.04",
				"--from", friday.AddMonths(-12*size.years).String(), "--until", friday.String())
		})
	}
}

func BenchmarkRunScale(b *testing.B) {
	recal := program(b)
	for _, names := range []int{500, 5000} {
		b.Run(fmt.Sprintf("%d names", names), func(b *testing.B) {
			whole(b, recal, "run", universe(b, names, 300, true), "--rate", "0.04")
		})
	}
}

// BenchmarkOptionHistory reads and archives a long history of chains, and fits the last.
func BenchmarkOptionHistory(b *testing.B) {
	file, err := os.Create(filepath.Join(b.TempDir(), "history.csv"))
	must(b, err)
	buffered := bufio.NewWriter(file)
	writer, chain := feeds.NewWriter(buffered), indexChain(b)
	for size := int64(0); size < int64(*historyMB)<<20; {
		for i := range chain {
			chain[i].Date, chain[i].Expiry = chain[i].Date-1, chain[i].Expiry-1
		}
		must(b, writer.Write(&schemas.Records{Options: chain}))
		info, err := file.Stat()
		must(b, err)
		size = info.Size()
	}
	must(b, errors.Join(writer.Flush(), buffered.Flush(), file.Close()))
	whole(b, program(b), "run", file.Name())
}

// indexChain returns 14,000 simulated quotes, as many as the SPX has.
func indexChain(b *testing.B) []schemas.OptionQuote {
	b.Helper()
	index := simulate.NewFirm("INDEX", friday, 1)
	index.Style, index.Assets, index.Debt = schemas.European, 5000, 1
	chain, err := index.Chain(1400)
	must(b, err)
	return chain.Options
}

package cli_test

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/simulate"
	"github.com/recal/recal/schemas"
)

var lastDay = schemas.NewDate(2025, time.May, 16)

// history returns two firms' prices, balance sheets and CDS, with rates that change every day.
func history() (set schemas.Records) {
	for i, name := range []string{"A", "B"} {
		firm := simulate.NewFirm(name, lastDay, uint64(i))
		equity := firm.Equity(420)
		records.Append(&set, &equity)
		for _, bar := range equity.Equity {
			firm.Date, firm.SpreadBP = bar.Date, 100+float64(bar.Date%50)
			set.CDS = append(set.CDS, firm.CDS().CDS[4:6]...)
			if i == 0 {
				set.Rates = append(set.Rates, schemas.ZeroRate{Stamp: schemas.Stamp{Date: bar.Date}, Tenor: "1Y", Rate: 0.04 + float64(bar.Date%9)/1e4})
			}
		}
	}
	return set
}

func saved(t *testing.T, set schemas.Records) string {
	t.Helper()
	dir := t.TempDir()
	for _, table := range records.All {
		var one schemas.Records
		if table.Copy(&one, &set, 0, table.Len(&set)); table.Len(&set) > 0 {
			check(t, simulate.Save(filepath.Join(dir, string(table.Kind())+".csv"), one))
		}
	}
	return dir
}

func backfillArgs(dir, out string, more ...string) []string {
	return append([]string{"backfill", dir, "--out", out, "--from", "2024-12-20", "--until", "2025-05-16"}, more...)
}

func TestABackfillSeesNoLaterDataAndAgreesWithRun(t *testing.T) {
	all, cutOff := history(), schemas.NewDate(2025, time.February, 12)
	early := records.Filter(&all, func(s *schemas.Stamp) bool { return s.Date <= cutOff })
	whole, cut := t.TempDir(), t.TempDir()
	recal(t, cli.ExitOK, backfillArgs(saved(t, all), whole, "--workers", "4")...)
	recal(t, cli.ExitOK, backfillArgs(saved(t, early), cut, "--workers", "1")...)
	upTo := slices.DeleteFunc(published(t, whole), func(r schemas.Result) bool { return r.Date > cutOff })
	if diff := cmp.Diff(upTo, published(t, cut)); diff != "" || len(upTo) != 4*35 {
		t.Errorf("%d fits: %s", len(upTo), diff)
	}
	once := runOne(t, saved(t, all), "--as-of", cutOff.String(), "--entity", "B", "--model", "merton")
	if diff := cmp.Diff(&upTo[len(upTo)-1], once); diff != "" {
		t.Error(diff)
	}
}

func TestEachPeriodIsFittedOnItsLastDateWithData(t *testing.T) {
	dir := saved(t, history())
	for every, want := range map[string]string{
		"quarter": "2024-12-31 2025-03-31 2025-04-22",
		"month":   "2024-12-31 2025-01-31 2025-02-28 2025-03-31 2025-04-22",
		"week":    "2025-04-11 2025-04-17 2025-04-22", // Good Friday is the 18th.
	} {
		out := t.TempDir()
		recal(t, cli.ExitOK, backfillArgs(dir, out, "--until", "2025-04-22", "--every", every, "--model", "hazard", "--entity", "A")...)
		var dates []string
		for _, result := range published(t, out) {
			dates = append(dates, result.Date.String())
		}
		if got := strings.Join(dates, " "); got != want && (every != "week" || !strings.HasSuffix(got, want)) {
			t.Errorf("every %s: got %s", every, got)
		}
	}
}

func TestABackfillRedoesOnlyWhatACorrectionTouches(t *testing.T) {
	set, out := history(), t.TempDir()
	mustContain(t, recal(t, cli.ExitOK, backfillArgs(saved(t, set), out)...).stdout, "400 fits: 400 ok")
	mustContain(t, recal(t, cli.ExitOK, backfillArgs(saved(t, set), out)...).stdout, "Skipped 400 fits", "400 fits: 400 ok")

	*set.CDS[len(set.CDS)-21].SpreadBP++        // One curve of B.
	*set.Equity[len(set.Equity)-3].Close += 0.1 // B's last three windows.
	corrected, fresh := saved(t, set), t.TempDir()
	mustContain(t, recal(t, cli.ExitOK, backfillArgs(corrected, out)...).stdout, "Skipped 396 fits")
	recal(t, cli.ExitOK, backfillArgs(corrected, fresh)...)
	if diff := cmp.Diff(published(t, fresh), published(t, out)); diff != "" {
		t.Error(diff)
	}
}

func TestAnInterruptedBackfillResumes(t *testing.T) {
	dir, out, undisturbed := saved(t, history()), t.TempDir(), t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		app := cli.App{Stdout: io.Discard, Stderr: io.Discard, Models: fit.Models}
		app.Run(ctx, "recal", backfillArgs(dir, out, "--workers", "1"))
	}()
	eventually(t, "the first fits", func() bool { return len(published(t, out)) > 0 })
	interrupt()
	<-done
	stored := len(published(t, out))
	mustContain(t, recal(t, cli.ExitOK, backfillArgs(dir, out)...).stdout, fmt.Sprintf("Skipped %d fits", stored))
	recal(t, cli.ExitOK, backfillArgs(dir, undisturbed)...)
	if diff := cmp.Diff(published(t, undisturbed), published(t, out)); diff != "" {
		t.Error(diff)
	}
}

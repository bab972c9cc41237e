package cli_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func cdsModels() (names []string) {
	for _, entry := range fit.Models {
		if slices.Contains(entry.Kinds(), target.CDS) {
			names = append(names, entry.Model.Spec().Name)
		}
	}
	return names
}

// backfillCDS fits J C Penney, which ends in distress, and Colgate, which is always safe.
func backfillCDS(t *testing.T, models []string, flags ...string) []schemas.Result {
	t.Helper()
	out := t.TempDir()
	args := []string{
		"backfill", sample(t, "data/cds/markit_composite_JCP_daily.csv"), sample(t, "data/cds/markit_composite_CL_daily.csv"),
		sample(t, "data/rates/fed_zero_curve_SVENY_2000-2020.csv"), "--fit", "cds", "--out", out,
	}
	for _, model := range models {
		args = append(args, "--model", model)
	}
	app := cli.App{Stdout: io.Discard, Stderr: t.Output(), Models: fit.Models}
	if status := app.Run(t.Context(), "recal", append(args, flags...)); status != cli.ExitOK && status != cli.ExitPartial {
		t.Fatalf("exit status %d", status)
	}
	results := published(t, out)
	for i := range results {
		if r := &results[i]; flawOf(r) != "" {
			t.Errorf("%s on %s, %s, is %s with %v: %s", r.Model, r.Entity, r.Date, r.Status, r.Flags, flawOf(r))
		}
	}
	return results
}

// flawOf says what in a fit to CDS cannot be right, if anything.
func flawOf(r *schemas.Result) string {
	if _, err := json.Marshal(r); err != nil { // JSON has no NaN and no infinity.
		return err.Error()
	}
	switch {
	case r.Status == schemas.Failed && slices.Contains(r.Flags, target.FlagExtrapolated) && strings.Contains(*r.Reason, "is undefined at"):
		return "" // A model may fit its quotes and yet not reach a horizon past them.
	case r.Status == schemas.Failed:
		return *r.Reason
	case (r.Status == schemas.Suspect) != (r.Reason != nil):
		return "the status and the reason disagree"
	}
	var misses, spreads float64
	for _, quote := range r.Residuals {
		misses, spreads = math.Hypot(misses, quote.ModelValue-quote.MarketValue), math.Hypot(spreads, quote.MarketValue)
	}
	if r.Status == schemas.OK && !(misses <= 0.1*spreads) {
		return fmt.Sprintf("it misses by %.3g of the spreads", misses/spreads)
	}
	for _, p := range r.Parameters {
		if p.StdError != nil && (p.State != schemas.StateFree || *p.StdError < 0) {
			return fmt.Sprintf("%s is %s, with an error of %g", p.Name, p.State, *p.StdError)
		}
	}
	return flawOfProbabilities(r.DefaultProbabilities)
}

func flawOfProbabilities(rows []schemas.DefaultProbability) string {
	for i, row := range rows {
		low, high := *cmp.Or(row.PDLow, &row.PD), *cmp.Or(row.PDHigh, &row.PD)
		if !slices.IsSorted([]float64{0, low, row.PD, high, 1}) {
			return fmt.Sprintf("the PD at %g years is %g, from %g to %g", row.HorizonYears, row.PD, low, high)
		}
		if i == 0 || row.DefaultRule == schemas.AtMaturity {
			continue
		}
		if before := rows[i-1]; row.PD < before.PD || low < *cmp.Or(before.PDLow, &low) || high < *cmp.Or(before.PDHigh, &high) {
			return fmt.Sprintf("the PD or its band falls at %g years", row.HorizonYears)
		}
	}
	return ""
}

func TestEveryCDSModelFitsASafeFirmAndADistressedOne(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
	t.Parallel()
	if results := backfillCDS(t, cdsModels(), "--from", "2018-10-31", "--until", "2018-10-31"); len(results) != 2*len(cdsModels()) {
		t.Errorf("got %d fits", len(results))
	}
}

// The log has a row for each model, which ends with the CPU milliseconds of a fit, reading and publishing included.
func TestEveryCDSModelBackfillsEighteenYears(t *testing.T) {
	testenv.Long(t)
	for _, model := range cdsModels() {
		t.Run(model, func(t *testing.T) {
			start := testenv.CPUTime(t)
			results := backfillCDS(t, []string{model}, "--from", "2001-01-01", "--until", "2018-10-31", "--every", "month")
			if len(results) < 420 {
				t.Fatalf("got %d fits", len(results))
			}
			each := (testenv.CPUTime(t) - start).Seconds() / float64(len(results))
			t.Logf("| `%s` | %s | %s | %.0f |", model, summaryOf(results, "JCP"), summaryOf(results, "CL"), 1e3*each)
		})
	}
}

// summaryOf gives an entity's count of each status, and its median and 90th percentile RMSE.
func summaryOf(results []schemas.Result, entity string) string {
	var errs []float64
	count := map[schemas.Status]int{}
	for i := range results {
		if r := &results[i]; r.Entity == entity {
			if count[r.Status]++; r.RMSE != nil {
				errs = append(errs, *r.RMSE)
			}
		}
	}
	slices.Sort(errs)
	return fmt.Sprintf("%d / %d / %d | %.1f | %.1f", count[schemas.OK], count[schemas.Suspect], count[schemas.Failed], errs[len(errs)/2], errs[len(errs)*9/10])
}

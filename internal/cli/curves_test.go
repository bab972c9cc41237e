package cli_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/schemas"
)

func TestASingleSpreadFitsWithEachKindOfRates(t *testing.T) {
	const fordSpread = 243.84e-4 // On 1 December 2020.
	for _, rates := range []string{"fred_SOFR_2019-2024.csv", "optionmetrics_zero_2020-12-01.csv", "treasury_par_2018-2023.csv"} {
		t.Run(rates, func(t *testing.T) {
			t.Parallel()
			result := runOne(t, sample(t, "data/cds/bloomberg_5y_8names_2019-2025.csv"), sample(t, "data/rates/"+rates),
				"--entity", "F", "--as-of", "2020-12-01")
			if result.Status != schemas.OK || slices.Contains(result.Flags, "zero_rate") {
				t.Fatalf("got %s with the flags %v", result.Status, result.Flags)
			}
			// The credit triangle, with the spread on ACT/360.
			if got, want := parameter(t, result, "hazard_5Y"), fordSpread*365/360/0.6; math.Abs(got/want-1) > 0.005 {
				t.Errorf("the hazard rate is %g, want about %g", got, want)
			}
		})
	}
}

func TestISDARatesDiscountOnlyTheCurvesInTheirCurrency(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out")
	recal(t, cli.ExitOK, "run", "--out", out,
		sample(t, "data/cds/markit_composite_anonymised_2014-10-16.csv"), sample(t, "data/rates/isda_usd_curve_2014-10-16.csv"))
	results := published(t, out)
	if len(results) != 5 {
		t.Fatalf("got %s, want a fit for each of five curves", statuses(results))
	}
	for _, result := range results {
		if inEuros := result.Entity == "C11"; result.Status != schemas.OK || slices.Contains(result.Flags, "zero_rate") != inEuros {
			t.Errorf("%s is %s with the flags %v", result.Entity, result.Status, result.Flags)
		}
	}
}

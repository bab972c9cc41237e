package cli_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func TestTheJointExampleRecoversItsFirmAndShowsEachMarket(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	recal(t, cli.ExitOK, "run", testenv.Root("examples", "joint"), "--out", out)
	result := &published(t, out)[0]
	for name, want := range map[string]float64{"v0": 0.03, "kappa": 1.5, "theta": 0.04, "sigma": 0.4, "rho": -0.5} {
		if got := parameter(t, result, name); !(math.Abs(got/want-1) < 0.05) {
			t.Errorf("%s is %g, want %g", name, got, want)
		}
	}
	mustContain(t, recal(t, cli.ExitOK, "show", "--out", out).stdout,
		"heston-options-cds-equity", "ok", "options vol RMSE", "CDS RMSE", "equity vol error", "quoted", "equity-implied")
}

func TestAJointFitWaitsForNoMarketThatIsADayBehind(t *testing.T) {
	t.Parallel()
	example := func(name string) string { return testenv.Root("examples", "joint", "simulated_"+name+".csv") }
	result := runOne(t, example("options"), example("balance_sheets"),
		folder(t, "cds.csv", "entity,date,tenor,spread_bp\nSIMULATED,2025-05-15,5Y,129\n"), "--rate", "0.04", "--model", "heston", "--fit", "cds,options")
	if result.Status != schemas.OK || result.Date.String() != "2025-05-16" || !slices.Contains(result.Flags, "dates_differ") {
		t.Errorf("got %+v", result.Fit)
	}
}

func TestJPMorganFitsJointlyFromItsVendorFiles(t *testing.T) {
	t.Parallel()
	args := []string{sample(t, researchWorkbook), "--as-of", "2020-02-26", "--model", "heston", "--fit", "equity,options,cds"}
	for _, name := range []string{
		"options/yahoo_web_JPM_2020-02-26_calls.csv", "options/yahoo_web_JPM_2020-02-26_puts.csv", "equity/yfinance_wide_8names_2019-2024.csv",
		"cds/bloomberg_5y_8names_2019-2025.csv", "rates/treasury_par_2018-2023.csv",
	} {
		args = append(args, sample(t, "data/"+name))
	}
	result := runOne(t, args...)
	// The traded price, and 80% of the liabilities over the shares.
	spot, debt := parameter(t, result, "spot"), parameter(t, result, "default_point")
	if result.Status != schemas.OK || !slices.Contains(result.Flags, "level_from_chain") || math.Abs(spot-126.62) > 0.25 ||
		math.Abs(debt/(0.8*2453042/3136)-1) > 0.02 {
		t.Errorf("the fit is %s with %v, at a spot of %g and a debt of %g", result.Status, result.Flags, spot, debt)
	}
}

func TestONEOKBackfillsOnItsEquityAndCDS(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	recal(t, cli.ExitOK, "backfill", sample(t, "data/cds/markit_composite_OKE_daily.csv"), sample(t, "data/equity/yahoo_OKE_1980-2023.csv"),
		sample(t, "data/fundamentals/yahoo_balance_quarterly_OKE.csv"), sample(t, "data/rates/fed_zero_curve_SVENY_2000-2020.csv"),
		"--model", "creditgrades", "--fit", "equity,cds", "--from", "2014-01-01", "--until", "2018-12-31", "--every", "month", "--out", out)
	results := published(t, out)
	fiveYears := func(r *schemas.Result) float64 { return r.DefaultProbabilities[4].PD }
	if len(results) != 58 { // The quotes end in October 2018.
		t.Fatalf("got %d fits", len(results))
	}
	for i := range results {
		if r := &results[i]; r.CDSRMSE == nil || r.EquityVolError == nil || fiveYears(r) < 0.02 || fiveYears(r) > 0.5 {
			t.Errorf("%s: got %+v", r.Date, r.Fit)
		}
	}
	worst := slices.MaxFunc(results, func(a, b schemas.Result) int { return cmp.Compare(fiveYears(&a), fiveYears(&b)) })
	if date := worst.Date.String(); date < "2015-12" || date > "2016-04" {
		t.Errorf("default is likeliest on %s, and not in the slump of oil in the winter before March 2016", date)
	}
}

package cli_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/schemas"
)

// withSamples splits a command's arguments, and finds those that name vendor files.
func withSamples(t *testing.T, line string) []string {
	args := strings.Fields(line)
	for i, arg := range args {
		if strings.Contains(arg, "/") {
			args[i] = sample(t, "data/"+arg)
		}
	}
	return args
}

func TestVendorFilesGiveTheFirmsEquityAndDebt(t *testing.T) {
	const (
		apple = "equity/crsp_AAPL_2006-2024.csv fundamentals/compustat_quarterly_AAPL_GOOGL.csv --entity AAPL --as-of "
		india = " fundamentals/india_banks_FY2025.csv --as-of 2025-03-31"
	)
	for name, c := range map[string]struct {
		args                 string
		status               schemas.Status
		equity, defaultPoint float64
	}{
		"Ford": {
			"equity/yahoo_F_1972-2022.csv fundamentals/yahoo_balance_quarterly_F.csv --as-of 2020-02-26",
			schemas.OK, 7.21 * 3964929075, 53946e6 + 101361e6/2,
		},
		"ONEOK": {
			"equity/yahoo_OKE_1980-2023.csv fundamentals/yahoo_balance_quarterly_OKE.csv --as-of 2016-02-11 --set filing_lag_days=30",
			schemas.OK, 19.62 * 209731028, 656.99e6 + 8323.582e6/2,
		},
		"Bed Bath & Beyond from overlapping files": {
			"equity/yahoo_BBBY_1992-2022.csv equity/yahoo_BBBY_2022.csv fundamentals/yahoo_balance_quarterly_BBBY.csv --as-of 2022-12-30",
			schemas.OK, 2.51 * 79957649, 1379.87e6 / 2,
		},
		"Tesla":                       {"fundamentals/tesla_price_debt_daily_2010-2019.xlsx", schemas.OK, 75401.89085e6, 8308e6},
		"Apple on its split of 2014":  {apple + "2014-06-09", schemas.OK, 93.70 * 6029667e3, 0.8 * (205989e6 - 120179e6)},
		"Apple on its split of 2020":  {apple + "2020-08-31", schemas.OK, 129.04 * 17102536e3, 0.8 * (317344e6 - 72282e6)},
		"IndusInd Bank on a snapshot": {"equity/yfinance_history_INDUSINDBK_2019-2025.csv" + india, schemas.OK, 649.85 * 779445161, 2848660.5e6 + 3045799.5e6/2},
		"JPMorgan on adjusted prices": {
			"equity/yfinance_wide_8names_2019-2024.csv fundamentals/yfinance_snapshot_8names_2025.csv --entity JPM --as-of 2024-12-30",
			schemas.Suspect, 236.6328125 * 679878983680 / 244.64, 64475e6 + 389836e6/2,
		},
		"Netflix": {"netflix-2011/prices.csv netflix-2011/balance_sheet.csv", schemas.OK, 115.04 * 55.4e6, 0.8 * 2426.4e6},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := runOne(t, withSamples(t, c.args)...)
			equity, point := parameter(t, result, "equity_value"), parameter(t, result, "default_point")
			if result.Status != c.status || math.Abs(equity/c.equity-1) > 1e-6 || math.Abs(point/c.defaultPoint-1) > 1e-6 {
				t.Errorf("got %s %v, equity %g, default point %g; want %s, %g, %g", result.Status, result.Flags, equity, point, c.status, c.equity, c.defaultPoint)
			}
			if vol := parameter(t, result, "asset_vol"); strings.HasPrefix(name, "Apple") && vol > 0.45 {
				t.Errorf("an asset volatility of %g takes the split for a loss", vol)
			}
		})
	}
}

const researchWorkbook = "data/fundamentals/us_financials_equity_cds_balance_2002-2019.xlsx"

func TestTheDocumentedMappingFitsTheWorkbookAsItsNativeFiles(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile(filepath.Join("..", "..", "docs", "data.md"))
	check(t, err)
	_, mapping, _ := strings.Cut(string(page), "```yaml")
	mapping, _, _ = strings.Cut(strings.ReplaceAll(mapping, "banks.xlsx", sample(t, researchWorkbook)), "```")
	fits := func(args ...string) map[string][]schemas.Parameter {
		out, found := t.TempDir(), map[string][]schemas.Parameter{}
		recal(t, cli.ExitOK, append([]string{"run", "--out", out, "--as-of", "2008-09-12"}, args...)...)
		results := published(t, out)
		for i := range results {
			found[statuses(results[i:i+1])] = results[i].Parameters
		}
		return found
	}
	want, got := fits(sample(t, "data/us-financials")), fits("--config", filepath.Join(folder(t, "recal.yaml", mapping), "recal.yaml"))
	if diff := cmp.Diff(want, got); diff != "" || len(want) < 40 {
		t.Errorf("%d fits, -native +mapped:\n%s", len(want), diff)
	}
}

func TestAliasesJoinAFirmsSpreadsAndPrices(t *testing.T) {
	t.Parallel()
	prices, err := os.ReadFile(sample(t, "data/equity/stooq_HTZ_to_2017.txt"))
	check(t, err)
	dir, out := folder(t, "htz.us.txt", string(prices), "recal.yaml", "entities: {Hertz: {aliases: [F-Hertz, HTZ, htz.us]}}",
		"debt.csv", "entity,date,shares_outstanding,long_term_debt\nhtz.us,2017-06-30,83000000,16000000000\n"), t.TempDir()
	recal(t, cli.ExitOK, "run", "--out", out, "--as-of", "2017-11-10", "--config", filepath.Join(dir, "recal.yaml"),
		filepath.Join(dir, "htz.us.txt"), filepath.Join(dir, "debt.csv"), sample(t, "data/cds/markit_composite_HERTZ_daily.csv"))
	results := published(t, out)
	if len(results) != 2 || slices.ContainsFunc(results, func(r schemas.Result) bool { return r.Entity != "Hertz" || r.Status != schemas.OK }) {
		t.Errorf("got %s, want two good fits of Hertz", statuses(results))
	}
}

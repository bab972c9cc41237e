package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recal/recal/internal/testenv"
)

// standIns are what the files of a reader's own are copied from: patterns of examples, or of vendor samples.
var standIns = map[string]string{
	"prices.csv":        "examples/quickstart/simulated_prices.csv",
	"balance_sheet.csv": "examples/quickstart/simulated_balance_sheets.csv",
	"treasury.csv":      "examples/rates/made_up_zero_rates.csv",
	"data/":             "examples/quickstart/*.csv",
	"drop/":             "examples/quickstart/db_eni_cds.csv",

	"spx_quotedata.csv":   "data/options/cboe_quotedata_SPX_2018-10-15.csv",
	"spx/":                "data/options/cboe_quotedata_SPX_2018-10-1?.csv",
	"markit/":             "data/cds/markit_composite_OKE_daily.csv",
	"us-financials/":      "data/us-financials/*.csv",
	"us_financials.xlsx":  "data/fundamentals/us_financials_equity_cds_balance_2002-2019.xlsx",
	"yahoo_web_JPM_*.csv": "data/options/yahoo_web_JPM_*.csv",
	"yfinance_prices.csv": "data/equity/yfinance_wide_8names_2019-2024.csv",
	"bloomberg_5y.csv":    "data/cds/bloomberg_5y_8names_2019-2025.csv",
	"treasury_par.csv":    "data/rates/treasury_par_2018-2023.csv",

	"sp_yearly_default_counts_1981-2000.csv": "data/ratings/sp_yearly_default_counts_1981-2000.csv",
}

const standInConfiguration = `
sources: [examples/quickstart/db_eni_cds.csv]
risk: [{name: loans, kind: portfolio, file: examples/portfolio/made_up_loans.csv}]
`

// supply puts the stand-in for a name, if it has one, into the working folder. That of a folder or a pattern is
// several files, which keep their own names.
func supply(t *testing.T, name string) {
	if name == "recal.yaml" {
		check(t, os.WriteFile(name, []byte(standInConfiguration), 0o600))
	}
	pattern, ok := standIns[name]
	if !ok {
		return
	}
	dir, file := filepath.Split(pattern)
	if strings.HasPrefix(dir, "examples/") {
		dir = testenv.Root(dir)
	} else {
		dir = testenv.Sample(t, dir)
	}
	originals, _ := filepath.Glob(filepath.Join(dir, file))
	if len(originals) == 0 {
		t.Skipf("the vendor sample %s is absent", pattern)
	}
	for _, original := range originals {
		to := name
		if strings.ContainsAny(name, "/*") {
			to = filepath.Join(filepath.Dir(name), filepath.Base(original))
		}
		text, err := os.ReadFile(original)
		check(t, err)
		check(t, os.MkdirAll(filepath.Dir(to), 0o700))
		check(t, os.WriteFile(to, text, 0o600))
	}
}

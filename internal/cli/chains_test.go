package cli_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/schemas"
)

// remedy is what a run's message must name, and the flags that answer it.
type remedy struct{ named, flags string }

// vendorChain is a chain's files, and what they lack in the order in which a user is told of it.
type vendorChain struct {
	pattern  string
	fit      string // Its entity, date and status.
	remedies []remedy
}

var yahooDate = []remedy{{"--as-of 2020-02-26", "--as-of 2020-02-26"}}

var fullChains = []vendorChain{
	{"cboe_quotedata_SPX_2011-01-24.csv", "SPX 2011-01-24 ok", nil},
	{"cboe_quotedata_SPX_2018-10-15.csv", "SPX 2018-10-15 ok", nil},
	{"cboe_quotedata_SPX_2018-10-16.csv", "SPX 2018-10-16 ok", nil},
	{"cboe_quotedata_SPX_2018-10-17.csv", "SPX 2018-10-17 ok", nil},
	{"cboe_quotedata_SPX_2019-05-13.dat", "SPX 2019-05-10 ok", nil},
	{"cboe_quotedata_SPX_2020-03-22.dat", "SPX 2020-03-20 ok", nil},
	{"cboe_quotedata_SPX_2023-08-20.csv", "SPX 2023-08-18 ok", nil},
	{"cboe_quotedata_AAPL_*", "AAPL 2019-08-23 ok", nil},
	{"cboe_quotedata_AMD_*", "AMD 2023-08-18 ok", nil},
	{"cboe_quotedata_TSLA_*", "TSLA 2023-11-10 ok", nil},
	{"cboe_json_RUT_*", "RUT 2023-09-20 ok", nil},
	{"optionmetrics_SPX_*", "SPX 2020-12-01 ok", nil},
	{"historicaloptiondata_L3_*", "SPX 2024-04-23 ok", nil},
	{"ivolatility_SPX_*", "SPX 2011-01-07 ok", nil},
	{"ivolatility_AAPL_*", "AAPL 2014-08-07 ok", nil},
	{"deribit_BTC_*", "BTC 2020-05-21 ok", nil},
	{"yahoo_web_AAL_*", "AAL 2020-02-26 ok", yahooDate},
	{"yahoo_web_CCL_*", "CCL 2020-02-26 ok", yahooDate},
	{"yahoo_web_F_*", "F 2020-02-26 ok", yahooDate},
	{"yahoo_web_GM_*", "GM 2020-02-26 ok", yahooDate},
	{"yahoo_web_JPM_*", "JPM 2020-02-26 ok", yahooDate},
	{"yahoo_web_OKE_*", "OKE 2020-02-26 ok", yahooDate},
	{"yfinance_SPX_*", "SPX 2026-03-16 ok", []remedy{
		{"--as-of 2026-03-16", "--as-of 2026-03-16"}, {"--rate, --set dividend_yield", "--rate 0.037 --set dividend_yield=0.012"},
	}},
	// One expiry cannot pin down a term structure.
	{"nse_NIFTY_*", "NIFTY 2026-07-24 suspect", []remedy{{"--as-of", "--as-of 2026-07-24"}, {"min_days", "--set min_days=1"}}},
}

func chainFiles(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(sample(t, "data/options"), pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no sample is named %s: %v", pattern, err)
	}
	return paths
}

// refusal returns what a run that must fail says.
func refusal(t *testing.T, args ...string) string {
	t.Helper()
	return recal(t, cli.ExitPartial, append([]string{"run", "--out", t.TempDir()}, args...)...).stderr
}

func TestEveryFullChainFitsOnceItsMessagesAreFollowed(t *testing.T) {
	for _, chain := range fullChains {
		t.Run(chain.pattern, chain.run)
	}
}

func (c vendorChain) run(t *testing.T) {
	t.Parallel()
	args := slices.Concat(chainFiles(t, c.pattern), []string{"--method", "least_squares"})
	for _, step := range c.remedies {
		mustContain(t, refusal(t, args...), step.named)
		args = append(args, strings.Fields(step.flags)...)
	}
	result := runOne(t, args...)
	if got := result.Entity + " " + result.Date.String() + " " + string(result.Status); got != c.fit {
		t.Errorf("got %s, want %s", got, c.fit)
	}
	if result.Status == schemas.Suspect {
		mustContain(t, *result.Reason, "single expiry")
	}
}

func TestAFewContractsAreReadButNotFitted(t *testing.T) {
	for _, pattern := range []string{"*_few_contracts_*", "cboe_datashop_*_excerpt.csv", "optionsdx_*_excerpt.txt"} {
		t.Run(pattern, func(t *testing.T) {
			t.Parallel()
			mustContain(t, refusal(t, chainFiles(t, pattern)...), "too few quotes to calibrate")
		})
	}
}

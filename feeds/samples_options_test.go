package feeds_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func TestOptionSamplesStartWithTheQuoteInTheFile(t *testing.T) {
	for name, want := range map[string]string{
		"cboe_json_RUT_2023-09-21.json":                "2023-10-20,call,1000,809.5,811.1,1806.1193,european,09:30,RUT,",
		"cboe_datashop_eod_SPY_2023-08-25_excerpt.csv": "T15:45:00-04:00,2023-08-25,call,275,165.7,165.85,440.79,american,,SPY,",
		"optionsdx_eod_NVDA_2023-01-03_excerpt.txt":    "T16:00:00-05:00,2023-01-06,call,65,78.15,78.35,143.15,american,",
		"optionmetrics_SPX_2020-12-01.csv":             "2020-12-18,call,100,3547.6,3570.5,,european,09:30,",
		"historicaloptiondata_L3_SPX_2024-04-23.csv":   "2024-05-17,call,200,4862.6,4870.8,5070.4702,european,09:30,SPX,",
		"ivolatility_SPX_2011-01-03_to_07.csv":         "2011-01-07,call,1050,217.1,220.6,1271.87,european,,SPXW,1271.629,",
		"ivolatility_AAPL_2014-08-07.csv":              "2014-08-08,call,55,38.4,40.45,94.48,american,,AAPL,",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkFirstQuote(t, read(t, testenv.Sample(t, "data/options/"+name), feeds.Options{}), want)
		})
	}
}

func checkFirstQuote(t *testing.T, r *reading, want string) {
	t.Helper()
	if got := dump(t, &schemas.Records{Options: r.accepted(t).Options[:1]}); !strings.Contains(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestUndatedChainsAreRefusedUntilGivenTheirDate(t *testing.T) {
	for _, c := range []struct {
		name, advice, date, first string
		quotes                    int
	}{
		{"yahoo_web_F_2020-02-26_calls.csv", "--as-of 2020-02-26", "2020-02-26", "F,2020-02-26,2020-02-28,call,1,6.4,6.45,,american,,F,,2020-02-25,America/New_York", 161},
		{"yahoo_web_F_2020-02-26_puts.csv", "--as-of 2020-02-26", "2020-02-26", "F,2020-02-26,2020-02-28,put,4.5,,0.03,,american,,F,,2020-01-30,America/New_York", 103},
		{"yfinance_SPX_2026-03_calls.csv", "--as-of 2026-03-16", "2026-03-16", "SPX,2026-03-16,2026-03-20,call,3400,3277.4,3297.5,6632.18994140625,european,09:30", 1507},
		{"nse_NIFTY_expiry_2026-07-28.csv", "--as-of with the day", "2026-07-24", "NIFTY,2026-07-24,2026-07-28,call,21100,2691.4,2726.3,,european,", 210},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			path := testenv.Sample(t, "data/options/"+c.name)
			if got := read(t, path, feeds.Options{}).source.Error; !strings.Contains(got, c.advice) {
				t.Errorf("got %q, want %q in it", got, c.advice)
			}
			date, err := schemas.ParseDate(c.date)
			must(t, err)
			r := read(t, path, feeds.Options{Date: &date})
			if checkFirstQuote(t, r, c.first); len(r.Options) != c.quotes {
				t.Errorf("got %d quotes, want %d", len(r.Options), c.quotes)
			}
		})
	}
}

func TestDeribitSampleIsInDollars(t *testing.T) {
	q := read(t, testenv.Sample(t, "data/options/deribit_BTC_2020-05-21.csv"), feeds.Options{}).accepted(t).Options[0]
	if math.Abs(*q.Bid-0.02*9095.83) > 1e-9 || *q.Forward != 9096.11 || q.Expiry.String() != "2020-05-22" || q.ExpiryTime != "08:00" {
		t.Errorf("got a bid of %g and a forward of %g for %s %s", *q.Bid, *q.Forward, q.Expiry, q.ExpiryTime)
	}
}

func TestAPreOpenIndexChainWarnsOfOvernightQuotes(t *testing.T) {
	notes := read(t, testenv.Sample(t, "data/options/cboe_quotedata_SPX_2019-05-13.dat"), feeds.Options{}).source.Assumptions
	if !slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, "trade before the open") }) {
		t.Errorf("got %q", notes)
	}
}

func TestAmbiguousOptionTablesNameTheirSetting(t *testing.T) {
	for setting, text := range map[string]string{
		"scale.strike":     "date,exdate,cp_flag,strike_price,best_bid,best_offer\n20210301,20210416,C,4105,2.1,2.3\n",
		"columns.call_bid": "date,expiry,bid,ask,strike,bid,ask\n2021-03-01,2021-04-16,1,1.1,50,2,2.1\n",
		"set expiry":       "date,call bid,call ask,strike,put bid,put ask\n2021-03-01,1,1.1,50,2,2.1\n",
	} {
		if got := readText(t, text, feeds.Mapping{}).source.Error; !strings.Contains(got, setting) {
			t.Errorf("got %q, want %q in it", got, setting)
		}
	}
}

func TestSidesCanBeMappedByNumber(t *testing.T) {
	mapping := feeds.Mapping{Columns: map[string]string{"call_bid": "6", "call_ask": "7", "put_bid": "3", "put_ask": "4"}}
	checkFirstQuote(t, readText(t, "date,expiry,bid,ask,strike,bid,ask\n2021-03-01,2021-04-16,1,1.1,50,2,2.1\n", mapping), "call,50,2,2.1,")
}

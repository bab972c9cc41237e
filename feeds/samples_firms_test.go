package feeds_test

import (
	"strings"
	"testing"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/testenv"
)

func TestFirmSamplesReadWithNoFlags(t *testing.T) {
	for name, want := range map[string]string{
		"equity/stooq_JCP_to_2017.txt":                     "stooq_prices JCP 1982-01-04 2017-11-10 9042",
		"equity/stooq_HTZ_to_2017.txt":                     "stooq_prices HTZ 2006-11-15 2017-11-10 2766",
		"equity/stooq_DAL_to_2017.txt":                     "stooq_prices DAL 1980-01-02 2017-11-10 9548",
		"equity/stooq_GLW_to_2017.txt":                     "stooq_prices GLW 1981-12-31 2017-11-10 9043",
		"equity/stooq_PCG_to_2017.txt":                     "stooq_prices PCG 1980-01-02 2017-11-10 9550",
		"equity/yahoo_JCP_2019-2020.csv":                   "yahoo_prices JCP 2019-05-20 2020-05-18 252",
		"equity/yahoo_BBBY_1992-2022.csv":                  "yahoo_prices BBBY 1992-06-05 2022-07-01 7575",
		"equity/yahoo_BBBY_2022.csv":                       "yahoo_prices BBBY 2022-01-04 2023-01-03 251",
		"equity/yahoo_OKE_1980-2023.csv":                   "yahoo_prices OKE 1980-10-01 2023-03-17 10705",
		"equity/yahoo_SIVB_2022-2023.csv":                  "yahoo_prices SIVB 2022-12-13 2023-03-10 60",
		"equity/yfinance_1min_FRC_2023-03-16.csv":          "yahoo_prices FRC 2023-03-16 2023-03-16 882",
		"equity/yfinance_multiheader_NVDA_2025.csv":        "yfinance_download NVDA 2025-01-02 2025-05-30 102",
		"equity/yfinance_wide_8names_2019-2024.csv":        "wide_prices BAC 2019-01-02 2024-12-30 12072",
		"equity/yfinance_history_HDFCBANK_2019-2025.csv":   "yahoo_prices HDFCBANK 2019-11-28 2025-11-28 1496",
		"equity/yfinance_history_INDUSINDBK_2019-2025.csv": "yahoo_prices INDUSINDBK 2019-11-28 2025-11-28 1493",
		"equity/nasdaq_AMZN_2015-2025.csv":                 "nasdaq_prices AMZN 2015-06-10 2025-06-09 2515",
		"equity/nasdaq_AAPL_2010-2020.csv":                 "nasdaq_prices AAPL 2010-02-24 2020-02-21 2516",
		"equity/investing_TSLA_2021-2026.csv":              "investing_prices TSLA 2021-01-04 2026-04-10 1323",
		"equity/crsp_AAPL_2006-2024.csv":                   "crsp_stock AAPL 2006-01-03 2024-12-31 4781",
		"fundamentals/yahoo_balance_quarterly_F.csv":       "yahoo_statement F 1985-12-31 2021-12-31 133",
		"fundamentals/yahoo_balance_quarterly_OKE.csv":     "yahoo_statement OKE 1993-11-30 2022-12-31 117",
		"fundamentals/yahoo_balance_quarterly_BBBY.csv":    "yahoo_statement BBBY 1992-02-29 2022-05-31 122",
		"fundamentals/compustat_quarterly_AAPL_GOOGL.csv":  "compustat_fundamentals AAPL 2006-03-31 2025-06-30 156",
	} {
		checkSample(t, "data/"+name, want)
	}
}

func TestFirmSamplesKeepTheirFigures(t *testing.T) {
	for name, want := range map[string]string{
		"equity/stooq_JCP_to_2017.txt":                          "JCP,1982-01-04,,,,2.9016,,483066",
		"equity/investing_TSLA_2021-2026.csv":                   "TSLA,2026-04-10,348.95,,,,,51340000",
		"equity/crsp_AAPL_2006-2024.csv":                        "AAPL,2014-06-09,93.7,,6029667000,,0.016001,75435857",
		"equity/yfinance_history_HDFCBANK_2019-2025.csv":        "HDFCBANK,2025-08-26,split,2",
		"fundamentals/yahoo_balance_quarterly_F.csv":            "F,2019-12-31,,3964929075,53946000000,101361000000,225307000000",
		"fundamentals/compustat_quarterly_pharma_2013-2018.csv": "ABT,2013-03-31,,,,3466576000,20003338000",
		"fundamentals/sec_companyfacts_SNOW.json":               "SNOW,2025-04-30,2025-05-30,,,2273600000,5742553000",
		"fundamentals/tesla_price_debt_daily_2010-2019.xlsx":    "TESLA,2019-12-31,2019-12-31,180245000,2013000000,12590000000",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if r := read(t, testenv.Sample(t, "data/"+name), feeds.Options{}); !strings.Contains(r.rows(t), want) {
				t.Errorf("no record starts with %s", want)
			}
		})
	}
}

func TestFirmSamplesThatLackAFactNameIt(t *testing.T) {
	for name, setting := range map[string]string{
		"india_banks_FY2025.csv":            "--as-of",
		"yfinance_snapshot_8names_2025.csv": "--as-of",
	} {
		if got := read(t, testenv.Sample(t, "data/fundamentals/"+name), feeds.Options{}).source.Error; !strings.Contains(got, setting) {
			t.Errorf("%s: %q does not name %s", name, got, setting)
		}
	}
}

func TestAWideTableOfUnknownNumbersIsNotTakenForPrices(t *testing.T) {
	r := readText(t, "Date,ACME,ZED\n2024-03-01,41.3,72.5\n2024-03-04,41.8,72.1\n", feeds.Mapping{})
	if len(r.Equity) > 0 || !strings.Contains(r.source.Error, "values") {
		t.Errorf("got %d bars and the error %q", len(r.Equity), r.source.Error)
	}
}

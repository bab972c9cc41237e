package feeds_test

import (
	"strings"
	"testing"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/testenv"
)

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

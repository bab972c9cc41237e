package feeds_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

// checkSample requires a vendor's file to read with no flags, as "layout first-entity first-date last-date records".
func checkSample(t *testing.T, name, want string) {
	t.Run(name, func(t *testing.T) {
		t.Parallel()
		s := read(t, testenv.Sample(t, name), feeds.Options{}).accepted(t).source
		entity := strings.Join(s.Entities[:min(1, len(s.Entities))], "")
		if got := fmt.Sprint(s.Layout, " ", entity, " ", s.FirstDate, " ", s.LastDate, " ", s.Records); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

func TestVendorSamplesReadWithNoFlags(t *testing.T) {
	for name, want := range map[string]string{
		"data/options/cboe_quotedata_SPX_2011-01-24.csv":                "cboe_quotedata SPX 2011-01-24 2011-01-24 1920",
		"data/options/cboe_quotedata_SPX_2018-10-15.csv":                "cboe_quotedata SPX 2018-10-15 2018-10-15 14342",
		"data/options/cboe_quotedata_SPX_2019-05-13.dat":                "cboe_quotedata SPX 2019-05-10 2019-05-10 13944",
		"data/options/cboe_quotedata_SPX_2023-08-20.csv":                "cboe_quotedata SPX 2023-08-18 2023-08-18 20342",
		"data/options/cboe_quotedata_TSLA_2023-11-10_french_locale.csv": "cboe_quotedata TSLA 2023-11-10 2023-11-10 680",
		"data/cds/markit_composite_JCP_daily.csv":                       "markit_composite JCP 2001-01-02 2018-10-31 47041",
		"data/equity/yahoo_F_1972-2022.csv":                             "yahoo_prices F 1972-06-01 2022-03-18 12560",
		"data/rates/treasury_par_2024.csv":                              "treasury_par  2024-01-02 2024-09-30 2444",
		"data/rates/fed_zero_curve_SVENY_2000-2020.csv":                 "fed_zero_curve  2000-01-03 2020-03-27 151800",
		"data/gm-ford/gm_calls.csv":                                     "native_options GM 2005-11-08 2005-11-08 119",
		"data/netflix-2011/prices.csv":                                  "native_equity NETFLIX 2011-03-31 2012-03-30 253",
		"data/netflix-2011/balance_sheet.csv":                           "native_balance_sheets NETFLIX 2011-03-31 2012-03-31 5",
		"peers/spx-2018-10-15.csv":                                      "native_vol_surface SPX 2018-10-15 2018-10-15 3730",
	} {
		checkSample(t, name, want)
	}
}

func TestTheResearchWorkbookMapsToItsNativeFiles(t *testing.T) {
	book := testenv.Sample(t, "data/fundamentals/us_financials_equity_cds_balance_2002-2019.xlsx")
	for native, mapping := range map[string]feeds.Mapping{
		"equity.csv": {Sheet: "Capitalizations", Values: "market_cap", Scale: map[string]float64{"market_cap": 1e6}},
		"cds.csv":    {Sheet: "CDS", Values: "spread_bp", Tenor: "5Y", Ignore: []string{"RF"}},
		"rates.csv":  {Sheet: "CDS", Kind: schemas.KindRates, Columns: map[string]string{"zero_rate": "RF"}, Tenor: "1Y"},
		"balance_sheets.csv": {
			Sheets: map[string]string{"total_assets": "Assets", "total_equity": "Equity"},
			Scale:  map[string]float64{"total_assets": 1e6, "total_equity": 1e6},
		},
	} {
		t.Run(native, func(t *testing.T) {
			t.Parallel()
			want := read(t, testenv.Sample(t, "data/us-financials/"+native), feeds.Options{})
			got := read(t, book, feeds.Options{Mapping: mapping})
			if diff := cmp.Diff(sortedRows(t, want), sortedRows(t, got)); diff != "" {
				t.Error(diff[:min(len(diff), 1000)])
			}
		})
	}
}

func sortedRows(t *testing.T, r *reading) string {
	for _, table := range records.All {
		table.Sort(&r.Records)
	}
	return r.rows(t)
}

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

func TestCreditSamplesKeepTheirValues(t *testing.T) {
	for name, rows := range map[string][]string{
		"cds/bloomberg_5y_8names_2019-2025.csv":          {"JPM,2019-01-01,5Y,68.023,"},
		"cds/cdx_ig7_members_curves.csv":                 {"ALTEL,2014-06-26,7Y,127.78,,,par,,,0.4"},
		"hekimoglu/cds_2014-06-26.csv":                   {"DB,2014-06-26,6M,44.23,"},
		"rates/optionmetrics_zero_2020-12-01.csv":        {"2020-12-01,7D,0.0010228,USD"},
		"ratings/jarrow_lando_turnbull_one_year.csv":     {",CCC,D,1,0.2319,", ",D,D,1,1,"},
		"ratings/sp_one_year_by_notch_1981-2016.csv":     {",B-,D,1,0.0749,"},
		"ratings/sp_multiyear_transitions_1981-2016.csv": {",AAA,NR,20,0.4361,", "BBB,2014-06-26,5,0.0193,"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := read(t, testenv.Sample(t, "data/"+name), feeds.Options{Mapping: feeds.Mapping{AsOf: "2014-06-26"}}).accepted(t)
			got := dump(t, &r.Records)
			for _, row := range rows {
				if !strings.Contains(got, row) {
					t.Errorf("there is no %q", row)
				}
			}
		})
	}
}

func TestH15DepositsAreSimpleActual360(t *testing.T) {
	rates := read(t, testenv.Sample(t, "data/rates/fed_h15_swaps_2000-2011.csv"), feeds.Options{}).accepted(t).Rates
	i := slices.IndexFunc(rates, func(z schemas.ZeroRate) bool { return z.Tenor == "3M" })
	if want := math.Log(1+0.0594*91/360) * 365 / 91; math.Abs(rates[i].Rate-want) > 1e-12 {
		t.Errorf("got %+v, want %g", rates[i], want)
	}
}

func TestDoubtfulCreditTablesNameTheirSetting(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"names_down.csv", "Ticker,3Y,5Y,Recovery\nACME,40,60,0.4\n", "--as-of"},
		{"curve.csv", "Date,1Y,5Y,10Y\n2024-03-15,21,24,26\n", "set kind to cds or rates"},
		{"zeros.csv", "Date,1M,3M,1Y\n2014-03-14,0.05,0.06,0.12\n", "scale.rate"},
		{"DGS1.csv", "DATE,DGS1\n2024-03-15,0.0505\n", "scale.rate"},
		{"points.csv", "date,ticker,tenor,upfront\n2024-03-15,BOLT,5Y,12.5\n", "coupon_bp"},
		{"rates_1981-2020.csv", "Rating,1,2,3\nB,4,5,3\nCCC,27,14,9\n", "cumulative"},
		{"stacked.csv", "From,A,BBB,D\nA,90,9,1\nBBB,5,90,5\nA,80,17,3\nBBB,9,80,11\n", "horizon_years"},
	} {
		if got := read(t, save(t, c.name, []byte(c.text)), feeds.Options{}).source.Error; !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want a refusal that names %s", c.name, got, c.want)
		}
	}
}

func TestQuoteTypeSaysWhatRatesAre(t *testing.T) {
	r := readText(t, "Date,1M,1Y\n2023-01-03,0.996,0.95\n", feeds.Mapping{QuoteType: "discount"}).accepted(t)
	if got, want := r.Rates[1].Rate, -math.Log(0.95); math.Abs(got-want) > 1e-15 {
		t.Errorf("the one-year rate is %g, want %g", got, want)
	}
}

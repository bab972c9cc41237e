package joint_test

import (
	"slices"
	"testing"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

var (
	jpmDate   = schemas.NewDate(2020, time.February, 26)
	jpmModels = []string{
		"merton", "black_cox", "creditgrades_constant", "creditgrades", "creditgrades_heston", "creditgrades_pca", "creditgrades_wishart",
		"rsjd", "heston", "svcj",
	}
)

// jpm returns JPMorgan's records, and the rates.
func jpm(tb testing.TB) *schemas.Records {
	tb.Helper()
	set := new(schemas.Records)
	for _, name := range []string{
		"options/yahoo_web_JPM_2020-02-26_calls.csv", "options/yahoo_web_JPM_2020-02-26_puts.csv", "equity/yfinance_wide_8names_2019-2024.csv",
		"cds/bloomberg_5y_8names_2019-2025.csv", "rates/treasury_par_2018-2023.csv", "us-financials/equity.csv", "us-financials/balance_sheets.csv",
	} {
		source, err := feeds.Read(tb.Context(), testenv.Sample(tb, "data/"+name), feeds.Options{Date: &jpmDate}, func(chunk *feeds.Chunk) error {
			own := records.Filter(&chunk.Records, func(s *schemas.Stamp) bool { return (s.Entity == "JPM" || s.Entity == "") && s.Date > jpmDate-800 })
			records.Append(set, &own)
			return nil
		})
		if err != nil || source.Error != "" {
			tb.Fatal(err, source.Error)
		}
	}
	return set
}

func TestJPMorganFitsAtTheLevelOfItsChainUnderEveryModel(t *testing.T) {
	set := jpm(t)
	for _, model := range jpmModels {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			result := caseOf("JPM", jpmDate, set, model, all).Fit(t)
			if slices.Contains([]string{"rsjd", "heston", "svcj"}, model) {
				expect(t, &result, schemas.OK)
			} else if result.Status != schemas.OK { // The others have too little skew for that day.
				expect(t, &result, schemas.Suspect, "the options are off")
			}
			near(t, "the spot", parameter(&result, "spot").Value, 126.62, 0.002)
			near(t, "the fitted spread", fiveYears(&result, schemas.CurveFittedSpread), 41.2, 0.03)
			if !slices.Contains(result.Flags, "level_from_chain") || slices.Contains(result.Flags, "not_converged") {
				t.Errorf("the flags are %v", result.Flags)
			}
			reprices(t, &result)
		})
	}
}

func BenchmarkJPMorgan(b *testing.B) {
	set := jpm(b)
	for _, model := range jpmModels {
		b.Run(model, func(b *testing.B) {
			for b.Loop() {
				caseOf("JPM", jpmDate, set, model, all).Fit(b)
			}
		})
	}
}

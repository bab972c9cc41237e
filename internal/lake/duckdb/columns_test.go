package duckdb

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

const (
	runColumns = "run_id text, entity text, curve text, calibration text, model text, as_of time, date date, status text, "

	riskColumns = "risk_id text, analysis text, kind text, as_of time, date date, status text, "

	stampColumns = "entity text, date date, time time, timezone text, source text, line int, received time, partial bool, "
)

var columns = map[string]string{
	"fits": runColumns + "fitted_to text, underlying text, method text, reason text, flags list, observations long, " +
		"rmse real, rmse_unit text, log_likelihood real, evaluations long, fit_seconds real, seed long, version text, " +
		"settings text, inputs_hash text, prior_run_id text, data_as_of time, aic real, bic real, facts text, members text, " +
		"upstream_run_id text, options_rmse real, cds_rmse_bp real, equity_vol_error real, condition_number real",
	"parameters": runColumns + "name text, value real, std_error real, state text, member text",
	"default_probabilities": runColumns + "measure text, default_rule text, horizon_years real, pd real, pd_low real, " +
		"pd_high real, par_spread_bp real, member text",
	"residuals": runColumns + "quote_id text, kind text, expiry date, tenor text, expiry_years real, strike real, " +
		"forward real, discount real, market_value real, model_value real, bid real, ask real, weight real, unit text, " +
		"coupon_bp real, clean_upfront real, accrued real, cash_settlement real, member text",
	"curves":     runColumns + "kind text, knot_date date, years real, value real, member text, tenor text",
	"migrations": runColumns + "from text, to text, horizon_years real, probability real, observed real",
	"rejects":    "source text, line int, entity text, date date, reason text, detail text, run_id text",
	"marks":      "time time, action text, entity text, curve text, calibration text, run_id text, operator text, reason text",
	"risk_runs":  riskColumns + "reason text, measure text, run_ids list, notes list, settings text, version text",
	"risk_figures": riskColumns + "section text, entity text, run_id text, other_entity text, other_run_id text, label text, " +
		"horizon_years real, confidence real, loss real, name text, value real, std_error real, unit text",
	"lineage/runs":    "run_id text, inputs text",
	"lineage/batches": stampColumns + "subject text, kind text, last_date date, sources list, fingerprints bytes, arrivals bytes",
	"market/options": stampColumns + "expiry date, type text, strike real, bid real, ask real, spot real, style text, " +
		"expiry_time text, root text, forward real, last_trade date",
	"market/vol_surface": stampColumns + "expiry_years real, strike real, forward real, discount real, implied_vol real",
	"market/equity": stampColumns + "close real, market_cap real, shares_outstanding real, adjusted_close real, " +
		"return real, volume real, restated_by real, restated_to date",
	"market/balance_sheets": stampColumns + "filed date, shares_outstanding real, short_term_debt real, " +
		"long_term_debt real, total_liabilities real",
	"market/cds": stampColumns + "tenor text, spread_bp real, upfront real, coupon_bp real, quote_type text, bid_bp real, " +
		"ask_bp real, recovery real, currency text, tier text, clause text",
	"market/rates":         stampColumns + "tenor text, zero_rate real, currency text, curve text",
	"market/events":        stampColumns + "type text, value real, announced date",
	"market/transitions":   stampColumns + "from text, to text, horizon_years real, probability real",
	"market/default_rates": stampColumns + "horizon_years real, default_rate real, obligors long, defaults long",
}

var duckTypes = map[string]string{
	"text": "VARCHAR", "list": "VARCHAR[]", "real": "DOUBLE", "int": "INTEGER", "long": "BIGINT",
	"bool": "BOOLEAN", "bytes": "BLOB", "date": "DATE", "time": "TIMESTAMP WITH TIME ZONE",
}

func page(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(testenv.Root("docs", name))
	must(t, err)
	return string(text)
}

func TestColumnsHaveTheirPublishedNamesOrderAndTypes(t *testing.T) {
	l, r := newLake(t)
	write(t, l, laketest.Merton("A", 0, 0), laketest.Heston("A", 0, 0, 1, 1))
	_, err := l.WriteBatches(t.Context(), []lake.Batch{{Subject: "every.kind", Records: laketest.EveryKind()}})
	must(t, err)
	must(t, l.WriteMarks(t.Context(), []schemas.Mark{{Time: laketest.Close(0), Action: schemas.ActionPin}}))
	writeRisk(t, l, "a", 1)
	manual := page(t, "tables.md") + page(t, "risk.md")
	for table, list := range columns {
		var want []string
		for column := range strings.SplitSeq(list, ", ") {
			name, kind, _ := strings.Cut(column, " ")
			want = append(want, name+"|"+duckTypes[kind])
			if !strings.Contains(manual, "`"+name+"`") {
				t.Errorf("the manual lacks the column %s of %s", name, table)
			}
		}
		r.expect("SELECT column_name, column_type FROM (DESCRIBE FROM {"+table+"})", want...)
	}
}

func TestFilesUseOnlyWhatEveryReaderKnows(t *testing.T) {
	l, r := newLake(t)
	write(t, l, laketest.Merton("A", 0, 0), laketest.Heston("A", 0, 0, 9, 9))
	write(t, l, laketest.Merton("B", 0, 0))
	all := "('" + r.out + "/**/*.parquet')"
	r.expect("SELECT DISTINCT compression FROM parquet_metadata"+all, "ZSTD")
	r.expect("SELECT DISTINCT unnest(string_split(encodings, ', ')) FROM parquet_metadata"+all+" ORDER BY 1",
		"PLAIN", "RLE", "RLE_DICTIONARY")
	r.expect("SELECT DISTINCT converted_type FROM parquet_schema"+all+" WHERE name IN ('as_of', 'flags') ORDER BY 1",
		"LIST", "TIMESTAMP_MICROS")
	r.expect("SELECT count(*) = (SELECT count(*) FROM glob"+all+") FROM parquet_kv_metadata"+all+
		" WHERE key = 'recal.format' AND value = '1'", "true")
}

func TestTheManualsQueriesFindRows(t *testing.T) {
	l, r := newLake(t)
	write(t, l, laketest.Merton("ACME", 0, 0), laketest.Merton("ACME", 0, 1), laketest.Heston("ACME", 0, 0, 3, 3))
	queries := regexp.MustCompile("(?s)```sql\n(.*?);\n```").FindAllStringSubmatch(page(t, "tables.md"), -1)
	if len(queries) == 0 {
		t.Fatal("the manual has no queries")
	}
	for _, query := range queries {
		if len(r.rows(strings.ReplaceAll(query[1], "'out/", "'"+r.out+"/"))) == 0 {
			t.Errorf("no rows from %s", query[1])
		}
	}
}

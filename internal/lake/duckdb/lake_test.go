package duckdb

import (
	"fmt"
	"testing"

	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

var resultTables = []string{"fits", "parameters", "default_probabilities", "residuals", "curves", "migrations", "rejects"}

func newLake(t *testing.T) (*lake.Lake, reader) {
	t.Helper()
	out := t.TempDir()
	l, err := lake.Open(out)
	must(t, err)
	return l, newReader(t, out)
}

func write(t *testing.T, l *lake.Lake, results ...schemas.Result) {
	t.Helper()
	_, err := l.WriteResults(t.Context(), results)
	must(t, err)
}

// writeRisk stores a run of one analysis, with a figure that has no place and one that has.
func writeRisk(t *testing.T, l *lake.Lake, id string, value float64) {
	t.Helper()
	key := schemas.RiskKey{RiskID: id, Analysis: "book", Kind: schemas.AnalysisPortfolio, AsOf: laketest.Close(0), Date: laketest.Start}
	_, err := l.WriteRisk(t.Context(), &schemas.RiskResult{
		RiskRun: schemas.RiskRun{RiskKey: key, RunIDs: []string{"r1", "r2"}},
		Figures: []schemas.RiskFigure{
			{Name: "expected_loss", Value: value},
			{Name: "var", Value: 2 * value, StdError: new(0.0), RiskPlace: schemas.RiskPlace{Entity: "A", Confidence: new(0.99)}},
		},
	})
	must(t, err)
}

func TestRiskFiguresJoinTheirRunAndAreSupersededWithIt(t *testing.T) {
	l, r := newLake(t)
	writeRisk(t, l, "a", 1)
	writeRisk(t, l, "b", 3)
	r.expect("SELECT risk_id, run_ids, notes, name, value, std_error, entity, confidence FROM {risk_runs} r JOIN {risk_figures} f USING (risk_id) ORDER BY name",
		"b|[r1, r2]|[]|expected_loss|3.0|NULL|NULL|NULL", "b|[r1, r2]|[]|var|6.0|0.0|A|0.99")
	r.expect("SELECT risk_id, sum(value) FROM {superseded/risk_runs} r JOIN {superseded/risk_figures} f USING (risk_id) GROUP BY 1", "a|3.0")
}

func TestMigrationsAndBandsSurvive(t *testing.T) {
	l, r := newLake(t)
	fit := laketest.Merton("A", 0, 0)
	fit.ConditionNumber, fit.DefaultProbabilities[0].PDLow, fit.DefaultProbabilities[0].PDHigh = new(12.5), new(0.0), new(0.5)
	fit.Migrations = []schemas.Migration{
		{From: "B", To: "B", HorizonYears: 1, Probability: 0.75},
		{From: "B", To: "D", HorizonYears: 1, Probability: 0.25, Observed: new(0.0)},
	}
	write(t, l, fit)
	r.expect(`SELECT "from", "to", probability, observed, condition_number FROM {migrations} JOIN {fits} USING (run_id) ORDER BY 2`,
		"B|B|0.75|NULL|12.5", "B|D|0.25|0.0|12.5")
	r.expect("SELECT pd_low, pd_high FROM {default_probabilities} WHERE pd_low IS NOT NULL", "0.0|0.5")
}

func TestEveryResultTableCanBeReadAfterAnyWrite(t *testing.T) {
	l, r := newLake(t)
	must(t, l.WriteRejects(t.Context(), map[string][]schemas.Reject{"clean.csv": nil}))
	for _, table := range resultTables {
		r.expect("SELECT count(run_id) FROM {"+table+"}", "0")
	}
}

func TestValuesSurviveAndUnknownIsNull(t *testing.T) {
	l, r := newLake(t)
	good := laketest.Merton("A", 0, 0)
	good.DefaultProbabilities[0].PD, good.DefaultProbabilities[1].PD = 0, 1e-300
	write(t, l, good, laketest.Failed("merton-equity", "B", 4, 0))
	r.expect("SELECT entity, curve, epoch_us(as_of), date, status, method, reason, flags, rmse, data_as_of = as_of FROM {fits} ORDER BY 1",
		"A||1577566800123456|2019-12-28|ok|mle|NULL|[zero_rate, stale]|NULL|true",
		"B||1577912400123456|2020-01-01|failed|NULL|too few returns|[]|NULL|NULL")
	r.expect("SELECT pd, pd_low FROM {default_probabilities} WHERE measure = 'risk_neutral' AND horizon_years <= 1 ORDER BY 1",
		"0.0|NULL", "1e-300|NULL")
	r.expect("SELECT std_error, count(*) FROM {parameters} GROUP BY 1 ORDER BY 1", "0.0|1", "NULL|6")
	if got, want := r.number("SELECT value FROM {parameters} WHERE name = 'asset_vol'"), good.Parameters[0].Value; got != want {
		t.Errorf("asset_vol is %v, want %v", got, want)
	}

	must(t, l.WriteMarket(t.Context(), new(laketest.EveryKind())))
	r.expect("FROM {market/rates}", "NULL|2019-12-28|NULL|NULL|quotes.csv|2|NULL|false|1Y|0.0|NULL|NULL")
	r.expect("SELECT filed, short_term_debt, long_term_debt FROM {market/balance_sheets}", "2020-02-06|0.0|NULL")
}

func TestEmptyTextAmongOtherTextIsNull(t *testing.T) {
	l, r := newLake(t)
	chain := laketest.Chain("A", 0, 200)
	chain[1].Root, chain[66].Root, chain[67].Root = "SPX", "SPXW", "SPXW"
	must(t, l.WriteMarket(t.Context(), &schemas.Records{Options: chain}))
	r.expect("SELECT root, count(*) FROM {market/options} GROUP BY 1 ORDER BY 1", "SPX|1", "SPXW|2", "NULL|197")
}

func TestReadingAndFittingRejectsShareOneTable(t *testing.T) {
	l, r := newLake(t)
	fit := laketest.Heston("A", 0, 0, 0, 2)
	write(t, l, fit)
	must(t, l.WriteRejects(t.Context(), map[string][]schemas.Reject{"junk.csv": {{Reason: "refused", Detail: "not text: \xff"}}}))
	r.expect("FROM {rejects} ORDER BY line",
		"quotes.csv|2|A|2019-12-28|crossed|NULL|"+fit.RunID,
		"quotes.csv|3|A|2019-12-28|crossed|C 101|"+fit.RunID,
		"junk.csv|NULL|NULL|NULL|refused|not text: \uFFFD|NULL")
}

func TestAwkwardNamesStayTextAndAddNoColumns(t *testing.T) {
	l, r := newLake(t)
	var want []string
	for _, name := range []string{"../x", "0700", "=1+1", "AT&T", "BRK.B", "CON", "SPX", "^SPX", "entity=x", "spx"} {
		write(t, l, laketest.Failed(name, name, 0, 0))
		want = append(want, name+"|"+name)
	}
	r.expect("SELECT entity, calibration FROM {fits} ORDER BY 1", want...)
}

func TestRepeatsAndCorrectionsLeaveOneRowPerKeyThatJoins(t *testing.T) {
	l, r := newLake(t)
	for range 2 {
		for day := range 20 {
			write(t, l, laketest.Merton("A", day, 0), laketest.Heston("A", day, 0, 5, 3))
		}
		write(t, l, laketest.Merton("A", 2, 1), laketest.Failed("heston-options", "A", 9, 1))
	}
	r.expect("SELECT count(*), count(DISTINCT (entity, curve, calibration, as_of)) FROM {fits}", "40|40")
	for table, rows := range map[string][2]int{
		"fits": {40, 2}, "parameters": {20*7 + 19, 7 + 1}, "default_probabilities": {20 * 14, 14},
		"residuals": {19 * 5, 5}, "curves": {19, 1}, "rejects": {19 * 3, 3},
	} {
		for i, root := range []string{"", "superseded/"} {
			r.expect(fmt.Sprintf("SELECT count(*), count(f.run_id) FROM {%s%s} LEFT JOIN {%[1]sfits} f USING (run_id)", root, table),
				fmt.Sprintf("%d|%[1]d", rows[i]))
		}
	}
	// A filter makes DuckDB trust the statistics of row groups, which are copied from file to file.
	r.expect("SELECT run_id FROM {fits} WHERE date = '2019-12-30' AND model = 'merton'", laketest.Merton("A", 2, 1).RunID)
	r.expect("SELECT count(*) FROM {parameters} WHERE date >= '2020-01-15' AND name = 'v0'", "2")
}

func TestACorrectedCloseMovesUnderSuperseded(t *testing.T) {
	l, r := newLake(t)
	for _, price := range []float64{10, 11, 11} {
		must(t, l.WriteMarket(t.Context(), &schemas.Records{Equity: []schemas.EquityBar{laketest.Bar("A", 0, price), laketest.Bar("A", 1, 12)}}))
	}
	r.expect("SELECT date, close FROM {market/equity} ORDER BY 1", "2019-12-28|11.0", "2019-12-29|12.0")
	r.expect("SELECT date, close FROM {superseded/market/equity}", "2019-12-28|10.0")
}

func TestCompactedTablesReadAsBefore(t *testing.T) {
	l, r := newLake(t)
	for day := range 12 {
		write(t, l, laketest.Heston("A", day, 0, 5, 3), laketest.Heston("A", day/2, day, 4, 1))
	}
	const query = "FROM {fits} f JOIN {residuals} r USING (run_id) ORDER BY ALL"
	before := r.rows(query)
	done, err := l.Compact(t.Context(), new(laketest.Start+100))
	must(t, err)
	if done.FilesWritten == 0 || len(before) == 0 {
		t.Fatalf("%d rows, and the compaction was %+v", len(before), done)
	}
	r.expect(query, before...)
	r.expect("SELECT count(*) FROM {superseded/residuals}", "0")
}

// The writes are too few for a file to be packed, which a query cannot straddle.
func TestAGlobDuringWritesSeesWholeFitsAndEachKeyOnce(t *testing.T) {
	const days = 40
	l, r := newLake(t)
	write(t, l, laketest.Merton("A", 0, 0))
	done := make(chan error, 1)
	go func() {
		var err error
		for day := 1; day < days && err == nil; day++ {
			_, err = l.WriteResults(t.Context(), []schemas.Result{laketest.Merton("A", day, 0), laketest.Merton("A", day/2, day)})
		}
		done <- err
	}()
	for len(done) == 0 {
		r.expect("SELECT count(*) > 0, count(*) - count(DISTINCT as_of) FROM {fits}", "true|0")
		r.expect("SELECT DISTINCT count(*), count(DISTINCT run_id) FROM {default_probabilities} GROUP BY as_of", "14|1")
	}
	must(t, <-done)
	r.expect("SELECT count(*) FROM {fits} JOIN {default_probabilities} USING (run_id)", fmt.Sprint(14*days))
}

package validate_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/validate"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

var start = schemas.NewDate(2020, time.January, 1)

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func same(t *testing.T, want, got any) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-9, 1e-12)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

// desk gathers results and market data, by days from the start.
type desk struct {
	results []schemas.Result
	market  schemas.Records
}

// score adds a fit to equity whose distance to default falls as its PD rises.
func (d *desk) score(firm string, day int, pd float64) *schemas.Result {
	date := start + schemas.Date(day)
	run := schemas.Run{
		RunID: fmt.Sprintf("%032x", len(d.results)), Entity: firm, Calibration: "merton-equity", Model: "merton",
		AsOf: market.Session{}.End(date), Date: date, Status: schemas.OK,
	}
	d.results = append(d.results, schemas.Result{
		Fit: schemas.Fit{Run: run, FittedTo: "equity"},
		Parameters: []schemas.Parameter{
			{Name: "asset_vol", Value: pd, State: schemas.StateFree}, {Name: "distance_to_default", Value: 1 - pd, State: schemas.StateDerived},
		},
		DefaultProbabilities: []schemas.DefaultProbability{
			{Measure: schemas.RiskNeutral, DefaultRule: schemas.AtMaturity, HorizonYears: 5, PD: pd},
			{Measure: schemas.Physical, DefaultRule: schemas.AtMaturity, HorizonYears: 5, PD: 1 - pd},
		},
	})
	return &d.results[len(d.results)-1]
}

func (d *desk) quote(firm string, day int, bp float64) *schemas.CDSQuote {
	d.market.CDS = append(d.market.CDS, schemas.CDSQuote{
		Stamp: schemas.Stamp{Entity: firm, Date: start + schemas.Date(day)}, Tenor: "5Y", SpreadBP: &bp, QuoteType: schemas.ParSpread,
	})
	return &d.market.CDS[len(d.market.CDS)-1]
}

func event(firm string, day int, kind schemas.EventType) schemas.Event {
	return schemas.Event{Stamp: schemas.Stamp{Entity: firm, Date: start + schemas.Date(day)}, Type: kind}
}

func (d *desk) store(tb testing.TB) validate.Validator {
	tb.Helper()
	tables, err := lake.Open(tb.TempDir())
	check(tb, err)
	check(tb, tables.WriteMarket(tb.Context(), &d.market))
	_, err = tables.WriteResults(tb.Context(), d.results)
	check(tb, err)
	return validate.Validator{Lake: tables, Models: fit.Models}
}

// report returns that of the last calibration.
func report(t *testing.T, v validate.Validator, change func(*validate.Options)) validate.Report {
	t.Helper()
	options := validate.Defaults()
	change(&options)
	reports, err := v.Validate(t.Context(), &options)
	check(t, err)
	return reports[len(reports)-1]
}

func asIs(*validate.Options) {}

func mustNote(t *testing.T, notes []string, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(notes, "\n"), part) {
		t.Errorf("%q is missing from %q", part, notes)
	}
}

func TestTiedScoresShareTheirRank(t *testing.T) {
	var d desk
	for i, pd := range []float64{0.1, 0.2, 0.2, 0.3, 0.4} {
		d.score(fmt.Sprint("F", i), 0, pd)
		d.quote(fmt.Sprint("F", i), 0, []float64{10, 30, 20, 500, 40}[i])
	}
	// About their mean the ranks are -2, -½, -½, 1, 2 and -2, 0, -1, 2, 1.
	rho, v := 8.5/math.Sqrt(9.5*10), d.store(t)
	want := &validate.Agreement{
		Tenor: "5Y", Pairs: 5, Pooled: &rho, PerDate: validate.MeanCorrelation{Mean: &rho, Samples: 1}, PerFirm: validate.MeanCorrelation{LeftOut: 5},
	}
	got := report(t, v, asIs)
	same(t, want, got.Rankings[0].CDS)
	same(t, want, got.Rankings[1].CDS)
	same(t, -rho, *report(t, v, func(o *validate.Options) { o.Measure = schemas.Physical }).Rankings[0].CDS.Pooled)
	mustNote(t, report(t, v, func(o *validate.Options) { o.HorizonYears = 4 }).Notes, "no fit has a risk_neutral PD at 4 years")
	mustNote(t, report(t, v, func(o *validate.Options) { o.Tenor = "1Y" }).Notes, "give the backfill the CDS files")
}

func TestCorrelationsAcrossFirmsAndThroughTimeAreKeptApart(t *testing.T) {
	var d desk
	for day := range 5 {
		for firm := range 5 {
			d.score(fmt.Sprint("F", firm), day, float64(5*day+firm+1)/100)
			d.quote(fmt.Sprint("F", firm), day, float64(100+5*day-firm))
		}
	}
	got := report(t, d.store(t), asIs).Rankings[0].CDS
	// Each day's squared differences of rank sum to 40.
	same(t, []float64{1 - 6.0*200/(25*624), -1, 1}, []float64{*got.Pooled, *got.PerDate.Mean, *got.PerFirm.Mean})
}

func TestASpreadIsNeverLaterThanItsFitNorOlderThanAllowed(t *testing.T) {
	var d desk
	for i, day := range []int{10, 10, 10, 10, 10, 8, 7, 11} {
		d.score(fmt.Sprint("F", i), 10, float64(i+1)/100)
		d.quote(fmt.Sprint("F", i), day, float64(i+1))
	}
	d.quote("F0", 9, 900)
	d.quote("F0", 10, 900).Tier = "SUBLT2"
	v := d.store(t)
	for maxAge, pairs := range []int{5, 5, 6, 7, 7} {
		got := report(t, v, func(o *validate.Options) { o.MaxAgeDays = maxAge }).Rankings[0].CDS
		same(t, []any{pairs, 8 - pairs, 1.0}, []any{got.Pairs, got.Unquoted, *got.Pooled})
	}
}

func TestTurnoverSpansNoFitThatIsLeftOut(t *testing.T) {
	var d desk
	for day, vol := range []float64{0.1, 0.3, 0.2, 0.9, 0.5, 0.8} {
		d.score("A", day, vol)
	}
	d.results[3].Status = schemas.Suspect
	d.results = append(d.results[:6], schemas.Result{Fit: d.score("A", 40, 0).Fit})
	d.results[6].Status = schemas.Failed
	v := d.store(t)
	got := report(t, v, func(o *validate.Options) { o.OKOnly = true })
	same(t, validate.Counts{"suspect": 1, "failed": 1}, got.LeftOut)
	same(t, []validate.Turnover{{Parameter: "asset_vol", Steps: 3, MeanChange: 0.2, MedianChange: 0.2, Relative: new(0.6 / 1.1)}}, got.Turnover)

	got = report(t, v, asIs)
	same(t, []int{6, 1, 5}, []int{got.Fits, got.Suspect, got.Turnover[0].Steps})
	got = report(t, v, func(o *validate.Options) { o.Every, o.Until = plan.Week, start+4 })
	same(t, []any{1, start + 4}, []any{got.Fits, *got.From})

	options := validate.Defaults()
	options.From = start + 41
	if _, err := v.Validate(t.Context(), &options); !errors.Is(err, validate.ErrNoFits) {
		t.Errorf("got %v after the last fit", err)
	}
}

func TestAUCCountsOnlyScoresThatWereFollowedForTheHorizon(t *testing.T) {
	var d desk
	for firm, pds := range map[string][]float64{
		"bust": {0.1, 0.3, 0.6, 0.9}, "sound": {0.2, 0.2, 0.2, 0.2, 0.2}, "shaky": {0.3, 0.1, 0.5, 0.5, 0.5}, "merged": {0.05, 0.05},
	} {
		for i, pd := range pds {
			d.score(firm, 200*i, pd)
		}
	}
	d.market.Events = []schemas.Event{event("bust", 500, schemas.Default)}
	v := d.store(t)
	got := report(t, v, func(o *validate.Options) { o.AlarmShare = 0.34 })
	same(t, validate.Counts{"in default": 1}, got.LeftOut)
	// Of the survivors' 0.1, 0.1, 0.2, 0.2, 0.2, 0.3 and 0.5, the score 0.3 beats five and ties with one, and 0.6 beats all.
	want := &validate.Foresight{
		WithinYears: 1, AUC: new(12.5 / 14), Defaulted: 2, Survived: 7, Censored: 6, FalseAlarms: new(1.0 / 7),
		Leads: []validate.Lead{{Entity: "bust", Date: start + 500, Days: new(300)}},
	}
	same(t, want, got.Rankings[0].Defaults)
	same(t, want, got.Rankings[1].Defaults)

	got = report(t, v, func(o *validate.Options) {
		o.CompleteUntil, o.Scores, o.AlarmLevel = start+2000, []validate.Score{validate.ScoreDistance}, new(0.45)
		o.Events = []schemas.Event{event("bust", 550, schemas.Emergence), event("Bust", 9, schemas.Default)}
	})
	found := got.Rankings[0].Defaults
	same(t, []int{14, 0, 100}, []int{found.Survived, found.Censored, *found.Leads[0].Days})
	mustNote(t, got.Notes, `have no fits, among them ["Bust"]`)
}

func TestDefaultsAreReadFromAListOrFromEvents(t *testing.T) {
	read := func(text string) ([]schemas.Event, error) {
		path := filepath.Join(t.TempDir(), "defaults.csv")
		check(t, os.WriteFile(path, []byte(text), 0o600))
		events, _, err := validate.ReadDefaults(t.Context(), path)
		return events, err
	}
	for _, text := range []string{"Ticker,Default Date\nA,2020-01-03\n", "entity,date,type,value\nA,2020-01-02,split,2\nA,2020-01-03,default,\n"} {
		events, err := read(text)
		check(t, err)
		same(t, []schemas.Event{event("A", 2, schemas.Default)}, events)
	}
	if _, err := read("entity,date,type\nA,2020-01-02,merger\n"); err == nil || !strings.Contains(err.Error(), "line 2") {
		t.Errorf("got %v for a merger", err)
	}
}

func BenchmarkValidate85000Fits(b *testing.B) {
	var d desk
	for i := range 85_000 {
		d.score(fmt.Sprint("F", i%20), i/20, (1+math.Sin(float64(i)))/2)
		d.quote(fmt.Sprint("F", i%20), i/20, 2+math.Cos(float64(i)))
	}
	v, options := d.store(b), validate.Defaults()
	options.Events = []schemas.Event{event("F0", 4000, schemas.Default)}
	for b.Loop() {
		_, err := v.Validate(b.Context(), &options)
		check(b, err)
	}
}

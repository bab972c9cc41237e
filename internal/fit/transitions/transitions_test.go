package transitions_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/pricing"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models/barrier"
	"github.com/recal/recal/schemas"
)

var truth, starts, edges = []float64{0.4, 0.03, 5, 1.5}, []float64{1.5, 7, 18, 36}, []float64{3, 12, 27}

// madeUp returns the model's own matrices at 1 and 5 years, for four ratings from the worst up.
func madeUp(ratings ...string) (records []schemas.Transition) {
	years, states := []float64{1, 5}, append([]string{"D"}, ratings...)
	for t, matrix := range (barrier.CreditBarrier{}).Migration().Transitions(years, starts, edges, truth, 1e-7) {
		for from, row := range matrix {
			for to, probability := range row {
				records = append(records, schemas.Transition{From: ratings[from], To: states[to], HorizonYears: years[t], Probability: probability})
			}
		}
	}
	return records
}

func newCase(tb testing.TB, records []schemas.Transition) *fittest.Case {
	tb.Helper()
	c := fittest.New(tb, "S", "credit_barrier", target.Transitions, fittest.Monday)
	for i, r := range records {
		r.Stamp = schemas.Stamp{Entity: "S", Date: fittest.Monday, Line: int32(i + 1)}
		c.Records.Transitions = append(c.Records.Transitions, r)
	}
	return c
}

func expect(tb testing.TB, result *schemas.Result, status schemas.Status, words string) {
	tb.Helper()
	reason := ""
	if result.Reason != nil {
		reason = *result.Reason
	}
	if result.Status != status || !strings.Contains(reason, words) {
		tb.Fatalf("the fit is %s (%s), want %s (%s)", result.Status, reason, status, words)
	}
}

func observed(result *schemas.Result, from, to string) float64 {
	return *result.Migrations[slices.IndexFunc(result.Migrations, func(m schemas.Migration) bool {
		return m.From == from && m.To == to && m.HorizonYears == 1
	})].Observed
}

func TestTheModelsOwnMatrixGivesBackItsStartsAndEdgesOnAnyScale(t *testing.T) {
	for _, ratings := range [][]string{{"Caa-C", "Ba3", "Ba1", "Baa2"}, {"10", "9", "2", "1"}, {"watch", "fair", "good", "prime"}} {
		result := newCase(t, madeUp(ratings...)).Fit(t)
		expect(t, &result, schemas.OK, "")
		var got []float64
		for _, p := range result.Parameters {
			got = append(got, p.Value)
		}
		want := append(slices.Clone(truth), starts[3], edges[2], starts[2], edges[1], starts[1], edges[0], starts[0])
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-3 }) || *result.Parameters[4].Member != ratings[3] {
			t.Errorf("on the scale %v got %v, want %v", ratings, got, want)
		}
	}
}

func TestEachRatingIsRebuiltAndAgreesWithItsMigrations(t *testing.T) {
	result := newCase(t, madeUp("CCC", "B", "BB", "BBB")).Fit(t)
	sums := map[schemas.Migration]float64{}
	for _, m := range result.Migrations {
		sums[schemas.Migration{From: m.From, HorizonYears: m.HorizonYears}] += m.Probability
		if m.To != "D" {
			continue
		}
		model, err := pricing.Rebuild(fit.Models, &result, m.From)
		if err != nil {
			t.Fatal(err)
		}
		got, err := model.Survival(schemas.SurvivalTerms{HorizonYears: m.HorizonYears, Measure: schemas.Physical})
		if err != nil || math.Abs(got.PD-m.Probability) > 1e-10 {
			t.Errorf("%+v is rebuilt as %v, %v", m, got.PD, err)
		}
	}
	for row, sum := range sums {
		if math.Abs(sum-1) > 1e-9 || len(sums) != 4*7 {
			t.Errorf("%+v, one of %d rows, sums to %v", row, len(sums), sum)
		}
	}
}

func TestWithdrawnRatingsAreSharedOutAsTheSettingSays(t *testing.T) {
	records := []schemas.Transition{
		{From: "A", To: "A", Probability: 0.8}, {From: "A", To: "B", Probability: 0.09}, {From: "A", To: "D", Probability: 0.01},
		{From: "B", To: "A", Probability: 0.1}, {From: "B", To: "B", Probability: 0.5}, {From: "B", To: "D", Probability: 0.2},
		{From: "B", To: "NR", Probability: 0.2}, {From: "D", To: "D", Probability: 1},
	}
	for i := range records {
		records[i].HorizonYears = 1
	}
	for withdrawn, want := range map[target.Withdrawn][2]float64{target.WithdrawnSurvived: {0.2, 0.8 / 6}, target.WithdrawnProRata: {0.25, 0.125}} {
		c := newCase(t, records)
		c.Settings.Withdrawn = withdrawn
		result := c.Fit(t)
		got := [2]float64{observed(&result, "B", "D"), observed(&result, "B", "A")}
		if math.Hypot(got[0]-want[0], got[1]-want[1]) > 1e-12 || !slices.Contains(result.Flags, "rows_rescaled") || len(result.Rejects) != 2 {
			t.Errorf("under %s got %v, %v and %d rejects, want %v", withdrawn, got, result.Flags, len(result.Rejects), want)
		}
	}
}

func TestAMatrixThatCannotBeRightSaysWhy(t *testing.T) {
	for words, c := range map[string]struct {
		status schemas.Status
		edit   func([]schemas.Transition) []schemas.Transition
	}{
		"the row of CCC at 1 years sums to 1.": {schemas.Suspect, func(r []schemas.Transition) []schemas.Transition { r[2].Probability += 0.3; return r }},
		"the default rates": {schemas.Suspect, func(r []schemas.Transition) []schemas.Transition {
			r[15].Probability, r[19].Probability = r[19].Probability, r[15].Probability
			return r
		}},
		"needs two":                {schemas.Failed, func(r []schemas.Transition) []schemas.Transition { return r[:5] }},
		"no transition to default": {schemas.Failed, func(r []schemas.Transition) []schemas.Transition { return r[1:5] }},
	} {
		result := newCase(t, c.edit(madeUp("CCC", "B", "BB", "BBB"))).Fit(t)
		expect(t, &result, c.status, words)
	}
}

var samples = []string{"jarrow_lando_turnbull_one_year", "sp_multiyear_transitions_1981-2016", "sp_one_year_by_notch_1981-2016"}

func sampleCase(tb testing.TB, name string) *fittest.Case {
	tb.Helper()
	var records []schemas.Transition
	_, err := feeds.Read(tb.Context(), testenv.Sample(tb, "data/ratings/"+name+".csv"), feeds.Options{Date: &fittest.Monday}, func(chunk *feeds.Chunk) error {
		records = append(records, chunk.Transitions...)
		return nil
	})
	if err != nil {
		tb.Fatal(err)
	}
	return newCase(tb, records)
}

func TestPublishedOneYearMatricesAreFitted(t *testing.T) {
	for _, name := range []string{samples[0], samples[2]} {
		result := sampleCase(t, name).Fit(t)
		if expect(t, &result, schemas.OK, ""); *result.RMSE > 0.01 {
			t.Errorf("%s is missed by %g", name, *result.RMSE)
		}
	}
}

// Of the firms rated CCC, 27% default in a year and only 51% in ten. No one process does that for all the ratings.
func TestTheMatricesOfManyYearsAreSuspectTogetherAndTheFirstIsNot(t *testing.T) {
	c := sampleCase(t, samples[1])
	together := c.Fit(t)
	expect(t, &together, schemas.Suspect, "typically misses")
	c.Settings.Horizons = []float64{1}
	first := c.Fit(t)
	if expect(t, &first, schemas.OK, ""); len(first.Residuals)+len(first.Rejects) != len(c.Records.Transitions) {
		t.Errorf("%d residuals and %d rejects account for %d records", len(first.Residuals), len(first.Rejects), len(c.Records.Transitions))
	}
}

func BenchmarkSample(b *testing.B) {
	for _, name := range samples {
		b.Run(name, func(b *testing.B) {
			for c := sampleCase(b, name); b.Loop(); {
				c.Fit(b)
			}
		})
	}
}

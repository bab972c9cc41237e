package defaultrates_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/passage"
	"github.com/recal/recal/schemas"
)

// rates returns a table of so many years ago, with horizons of 1, 2, 3... years.
func rates(yearsAgo int, cumulative ...float64) (records []schemas.DefaultRate) {
	for i, rate := range cumulative {
		records = append(records, schemas.DefaultRate{
			Stamp: schemas.Stamp{Entity: "B", Date: fittest.Monday.AddMonths(-12 * yearsAgo)}, HorizonYears: float64(i + 1), Rate: rate,
		})
	}
	return records
}

// counts is rates for a cohort, with its cumulative defaults.
func counts(yearsAgo int, obligors int64, defaults ...int64) []schemas.DefaultRate {
	records := rates(yearsAgo, make([]float64, len(defaults))...)
	for i := range records {
		records[i].Rate, records[i].Obligors, records[i].Defaults = float64(defaults[i])/float64(obligors), &obligors, &defaults[i]
	}
	return records
}

func newCase(t *testing.T, model string, tables ...[]schemas.DefaultRate) *fittest.Case {
	t.Helper()
	c := fittest.New(t, "B", model, target.DefaultRates, fittest.Monday)
	c.Records.DefaultRates = slices.Concat(tables...)
	return c
}

func expect(t *testing.T, result *schemas.Result, status schemas.Status, flags ...schemas.Flag) {
	t.Helper()
	if result.Status != status || slices.ContainsFunc(flags, func(f schemas.Flag) bool { return !slices.Contains(result.Flags, f) }) {
		t.Fatalf("the fit is %s with %v, want %s with %v", result.Status, result.Flags, status, flags)
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %.2g", what, got, want, tolerance)
	}
}

func parameter(t *testing.T, result *schemas.Result, name string) schemas.Parameter {
	t.Helper()
	at := slices.IndexFunc(result.Parameters, func(p schemas.Parameter) bool { return p.Name == name })
	if at < 0 {
		t.Fatalf("there is no parameter %s", name)
	}
	return result.Parameters[at]
}

func TestHazardMatchesTheNewestTableUnderThePhysicalMeasure(t *testing.T) {
	result := newCase(t, "hazard", rates(1, 0.5, 0.6), rates(0, 0, 0.01, 0.04)).Fit(t)
	expect(t, &result, schemas.OK, "extrapolated", "no_defaults")
	near(t, "the RMSE", *result.RMSE, 0, 1e-9)
	near(t, "hazard_3Y", parameter(t, &result, "hazard_3Y").Value, math.Log(0.99/0.96), 1e-8)
	if *result.RMSEUnit != schemas.UnitProbability || len(result.Residuals) != 3 || len(result.Rejects) != 2 {
		t.Errorf("got the unit %s, %d residuals and %d rejects", *result.RMSEUnit, len(result.Residuals), len(result.Rejects))
	}
	for _, row := range result.DefaultProbabilities {
		if row.Measure != schemas.Physical || row.ParSpreadBP != nil {
			t.Errorf("got %+v", row)
		}
	}
}

func TestRatesThatFallAreAveraged(t *testing.T) {
	result := newCase(t, "hazard", rates(0, 0.2, 0.37, 0.35)).Fit(t)
	expect(t, &result, schemas.OK, "falling_rates")
	near(t, "the PD at 2 years", result.Residuals[1].ModelValue, 0.36, 1e-7)
	result = newCase(t, "hazard", rates(0, 0.3, 0.2, 0.1)).Fit(t)
	expect(t, &result, schemas.Suspect, "falling_rates", target.FlagPoorFit)
}

func TestATableOfZerosIsSuspect(t *testing.T) {
	for _, model := range []string{"hazard", "black_cox"} {
		result := newCase(t, model, counts(0, 100, 0, 0, 0)).Fit(t)
		expect(t, &result, schemas.Suspect, "no_defaults")
	}
}

func TestYearlyCountsGiveTheBinomialEstimateAndItsError(t *testing.T) {
	result := newCase(t, "hazard", counts(1, 1000, 20), counts(0, 3000, 60)).Fit(t)
	expect(t, &result, schemas.OK, "pooled_dates", "single_horizon")
	hazard := parameter(t, &result, "hazard_1Y")
	near(t, "the hazard rate", hazard.Value, -math.Log(0.98), 1e-7)
	near(t, "its standard error", *hazard.StdError, math.Sqrt(0.02/0.98/4000), 1e-5)
	near(t, "the log-likelihood", *result.LogLikelihood, 80*math.Log(0.02)+3920*math.Log(0.98), 1e-6)
	if result.Method != schemas.MethodMLE {
		t.Errorf("the method is %s", result.Method)
	}
}

func TestYearsThatDifferWidenTheError(t *testing.T) {
	result := newCase(t, "hazard", counts(1, 2000, 10), counts(0, 2000, 70)).Fit(t)
	expect(t, &result, schemas.OK, "overdispersed")
	// Two rates of equal weight have a mean whose standard error is half their difference.
	near(t, "the standard error", *parameter(t, &result, "hazard_1Y").StdError, 0.015/0.98, 1e-4)
	if row := result.DefaultProbabilities[1]; !(*row.PDLow < 0.01 && *row.PDHigh > 0.035) {
		t.Errorf("the one-year band is from %g to %g", *row.PDLow, *row.PDHigh)
	}
}

func TestCohortsOfUnequalAgeGiveTheKaplanMeierCurve(t *testing.T) {
	result := newCase(t, "hazard", counts(2, 100, 10, 28), counts(1, 300, 10)).Fit(t)
	near(t, "the PD at 2 years", result.Residuals[1].ModelValue, 1-(380.0/400)*(72.0/90), 1e-6)
}

func TestTheLikelihoodSaysWhyItCannotBeUsed(t *testing.T) {
	for words, table := range map[string][]schemas.DefaultRate{
		"no numbers of obligors": rates(0, 0.1, 0.2),
		"fall at 2 years":        counts(0, 100, 5, 3),
		"change with":            {counts(0, 100, 5)[0], counts(0, 90, 5, 9)[1]},
	} {
		c := newCase(t, "hazard", table)
		c.Settings.Method = schemas.MethodMLE
		if result := c.Fit(t); result.Status != schemas.Failed || !strings.Contains(*result.Reason, words) {
			t.Errorf("the fit is %s, want a failure that says %q", result.Status, words)
		}
	}
}

func TestOneHorizonSaysNothingOfAModelsShape(t *testing.T) {
	c := newCase(t, "black_cox", rates(1, 0.03), rates(0, 0.05))
	result := c.Fit(t)
	expect(t, &result, schemas.Suspect, "single_horizon", "held_at_typical")
	c.Settings.Horizons = []float64{1}
	result = c.Fit(t)
	expect(t, &result, schemas.OK)
	near(t, "the PD", result.DefaultProbabilities[0].PD, 0.04, 1e-8)
}

func TestThePhysicalDriftIsFittedWhateverTheRates(t *testing.T) {
	table := make([]float64, 6)
	for i := range table {
		table[i] = passage.Probability(-math.Log(0.7), 0.09-0.02, 0.2, float64(i+1))
	}
	c := newCase(t, "black_cox", rates(0, table...))
	result := c.Fit(t)
	expect(t, &result, schemas.OK, "default_asset_vol")
	near(t, "the drift", parameter(t, &result, "asset_drift").Value, 0.09, 1e-6)
	near(t, "the leverage", parameter(t, &result, "leverage").Value, 0.7, 1e-6)

	c.Settings.Leverage = new(0.49)
	result = c.Fit(t)
	near(t, "the volatility at twice the distance", parameter(t, &result, "asset_vol").Value, 0.4, 1e-6)
}

package joint_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/pricing"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/simulate"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

const all = target.Options | target.CDS | target.Equity

// truths are the parameters of the simulated firms. A leverage is a placeholder.
var truths = map[string][]float64{
	"merton":                {0.2, 0},
	"black_cox":             {0.2, 0.5, 0},
	"creditgrades":          {0.5, 0.2, 0.25},
	"creditgrades_constant": {0.5, 0.2},
	"creditgrades_heston":   {0.5, 0.03, 1.5, 0.05, 0.4},
	"heston":                {0.03, 1.5, 0.04, 0.4, -0.5},
	"rsjd":                  {0.12, 0.25, 0.8, 0.2, -0.2, 0.15},
}

func caseOf(entity string, date schemas.Date, set *schemas.Records, model string, kinds target.Kinds) *fittest.Case {
	c := &fittest.Case{Firm: simulate.Firm{Name: entity, Date: date}, Settings: target.Defaults()}
	records.Append(&c.Records, set)
	c.Settings.Model, c.Settings.Fit = model, kinds
	return c
}

// simulated returns the fit of a model to a firm whose markets all follow it.
func simulated(tb testing.TB, model string, kinds target.Kinds) *fittest.Case {
	tb.Helper()
	entry, err := fit.Models.Find(model)
	check(tb, err)
	firm := simulate.Firm{Name: "A", Date: fittest.Monday, Seed: 1, Rate: 0.04, Debt: 60, Shares: 1e8, Style: schemas.European}
	set, err := simulate.Levered{Firm: firm, Model: entry.Model, Values: truths[model], Spot: 50}.Markets(9)
	check(tb, err)
	c := caseOf(firm.Name, firm.Date, &set, model, kinds)
	c.Settings.Rate = &firm.Rate
	return c
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func expect(t *testing.T, result *schemas.Result, status schemas.Status, words ...string) {
	t.Helper()
	reason := ""
	if result.Reason != nil {
		reason = *result.Reason
	}
	if result.Status != status || slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(reason, word) }) {
		t.Fatalf("the fit is %s (%s), want %s with %q", result.Status, reason, status, words)
	}
}

func parameter(result *schemas.Result, name string) schemas.Parameter {
	for _, p := range result.Parameters {
		if p.Name == name {
			return p
		}
	}
	return schemas.Parameter{Value: math.NaN()}
}

func fiveYears(result *schemas.Result, kind schemas.CurveKind) float64 {
	for _, knot := range result.Curves {
		if knot.Kind == kind && *knot.Tenor == "5Y" {
			return knot.Value
		}
	}
	return math.NaN()
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.8g, want %.8g", what, got, want)
	}
}

// reprices holds the model that a pricer rebuilds to every quote of its result.
func reprices(t *testing.T, result *schemas.Result) {
	t.Helper()
	model, err := pricing.Rebuild(fit.Models, result, "")
	check(t, err)
	for _, r := range result.Residuals {
		if r.Kind == schemas.QuoteCDS {
			price, err := model.CDS(schemas.CDSTerms{Tenor: *r.Tenor})
			check(t, err)
			near(t, r.QuoteID, price.ParSpreadBP, r.ModelValue, 1e-9)
			continue
		}
		price, err := model.Option(schemas.OptionTerms{Type: schemas.OptionType(r.Kind), Strike: *r.Strike, Expiry: *r.Expiry})
		check(t, err)
		if price.ImpliedVol != nil {
			near(t, r.QuoteID, *price.ImpliedVol, r.ModelValue, 1e-7)
		}
	}
}

func TestKnownParametersAreRecoveredFromAllThreeMarkets(t *testing.T) {
	for model, truth := range truths {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			c := simulated(t, model, all)
			result := c.Fit(t)
			expect(t, &result, schemas.OK)
			entry, _ := fit.Models.Find(model)
			for i, p := range entry.Model.Spec().Parameters {
				if got := parameter(&result, p.Name); got.State == schemas.StateFree {
					near(t, p.Name, got.Value, truth[i], 0.1)
				} else if got.State == schemas.StateUnidentified && len(truth) < 4 {
					t.Errorf("%s is unidentified", p.Name)
				}
			}
			if *result.OptionsRMSE > 0.003 || *result.CDSRMSE > 1 || math.Abs(*result.EquityVolError) > 0.06 || *result.RMSEUnit != schemas.UnitVol {
				t.Errorf("the errors are %g, %g bp and %g", *result.OptionsRMSE, *result.CDSRMSE, *result.EquityVolError)
			}
			near(t, "rmse", *result.RMSE, *result.OptionsRMSE, 1e-12)
			near(t, "the equity-implied spread", fiveYears(&result, schemas.CurveImpliedSpread), fiveYears(&result, schemas.CurveQuotedSpread), 0.15)
			if got, want := len(result.Residuals)+len(result.Rejects), len(c.Records.Options)+len(c.Records.CDS); got != want {
				t.Errorf("%d of %d quotes are accounted for", got, want)
			}
			reprices(t, &result)
		})
	}
}

func TestEachPairReportsItsOwnMarketsAndRebuilds(t *testing.T) {
	for _, model := range []string{"merton", "black_cox", "creditgrades_constant"} {
		for _, kinds := range []target.Kinds{all &^ target.Options, all &^ target.CDS, all &^ target.Equity} {
			t.Run(model+"/"+kinds.String(), func(t *testing.T) {
				c := simulated(t, model, kinds)
				c.Settings.DebtMaturity = 5
				result := c.Fit(t)
				expect(t, &result, schemas.OK)
				near(t, "asset_vol", parameter(&result, "asset_vol").Value, 0.2, 0.01)
				for kind, reported := range map[target.Kinds]*float64{
					target.Options: result.OptionsRMSE, target.CDS: result.CDSRMSE, target.Equity: result.EquityVolError,
				} {
					if kinds.Has(kind) != (reported != nil) {
						t.Errorf("the error of %s is %v", kind, reported)
					}
				}
				reprices(t, &result)
			})
		}
	}
}

func TestABarrierFirmFitsOptionsAlone(t *testing.T) {
	result := simulated(t, "black_cox", target.Options).Fit(t)
	expect(t, &result, schemas.OK)
	near(t, "asset_vol", parameter(&result, "asset_vol").Value, 0.2, 0.01)
	reprices(t, &result)
}

func widen(c *fittest.Case, factor float64) *fittest.Case {
	for i := range c.Records.CDS {
		c.Records.CDS[i].SpreadBP = new(factor * *c.Records.CDS[i].SpreadBP)
	}
	return c
}

func TestMarketsThatDisagreeAreNamedAndTheWeightsChooseBetweenThem(t *testing.T) {
	c := widen(simulated(t, "merton", all), 3)
	c.Settings.CDSWeight = new(0.001)
	light := c.Fit(t)
	expect(t, &light, schemas.Suspect, "the CDS are off", "bp against")

	c = widen(simulated(t, "merton", all), 3)
	c.Settings.CDSWeight = new(1000.0)
	heavy := c.Fit(t)
	expect(t, &heavy, schemas.Suspect, "the options are off", "without the CDS the miss is 0.0%")
	if *heavy.CDSRMSE > *light.CDSRMSE/2 || slices.Contains(light.Flags, "options_off") {
		t.Errorf("the CDS errors are %g and %g, and the light fit has %v", *light.CDSRMSE, *heavy.CDSRMSE, light.Flags)
	}

	c = widen(simulated(t, "creditgrades_constant", target.CDS|target.Equity), 12)
	equity := c.Fit(t)
	expect(t, &equity, schemas.Suspect, "the equity is off", "gates.suspect.vol_error")
	c.Settings.Gates.Failed.VolError = new(0.5)
	equity = c.Fit(t)
	expect(t, &equity, schemas.Failed, "gates.failed.vol_error")
}

func TestTheEquityImpliedCurveIsThatOfAFitWithoutCDS(t *testing.T) {
	with, without := widen(simulated(t, "creditgrades_heston", all), 2).Fit(t), simulated(t, "creditgrades_heston", all&^target.CDS).Fit(t)
	at := slices.IndexFunc(without.DefaultProbabilities, func(row schemas.DefaultProbability) bool { return row.HorizonYears == 5 })
	// The two sample the survival on the dates of different contracts.
	near(t, "the spread", fiveYears(&with, schemas.CurveImpliedSpread), *without.DefaultProbabilities[at].ParSpreadBP, 1e-6)
}

func TestMoreOptionsDoNotDrownTheCDS(t *testing.T) {
	few, many := widen(simulated(t, "merton", all), 1.5), widen(simulated(t, "merton", all), 1.5)
	few.Records.Options = slices.DeleteFunc(few.Records.Options, func(q schemas.OptionQuote) bool { return q.Expiry != fittest.Monday+518 })
	fromFew, fromMany := few.Fit(t), many.Fit(t)
	near(t, "the fitted spread", fiveYears(&fromMany, schemas.CurveFittedSpread), fiveYears(&fromFew, schemas.CurveFittedSpread), 0.02)
}

func TestALoneQuoteLeavesABandAsWideAsItsNoise(t *testing.T) {
	c := simulated(t, "creditgrades_constant", target.CDS|target.Equity)
	c.Records.CDS = slices.DeleteFunc(c.Records.CDS, func(q schemas.CDSQuote) bool { return q.Tenor != "5Y" })
	row := c.Fit(t).DefaultProbabilities[4]
	// The noise is 5% of the spread, and so about that of the cumulative hazard. The band has 1.645 of it on each side.
	hazard := func(pd float64) float64 { return -math.Log1p(-pd) }
	near(t, "the band's share of the hazard", (hazard(*row.PDHigh)-hazard(*row.PDLow))/hazard(row.PD), 2*1.645*0.05, 0.1)
}

func TestAssetsBelowTheDebtAreDoubted(t *testing.T) {
	c := simulated(t, "merton", all&^target.CDS)
	c.Settings.DebtPerShare = new(1000.0)
	result := c.Fit(t)
	expect(t, &result, schemas.Suspect, "shorten debt_maturity")
}

func TestAnImpossibleCurveIsFittedUpToItsLastGoodQuote(t *testing.T) {
	c := simulated(t, "creditgrades_constant", all)
	c.Records.CDS[6].SpreadBP = new(1.0)
	result := c.Fit(t)
	expect(t, &result, schemas.Suspect, "impossible at 7Y")
	near(t, "asset_vol", parameter(&result, "asset_vol").Value, 0.2, 0.01)
	if last := result.DefaultProbabilities[len(result.DefaultProbabilities)-1]; last.HorizonYears > 5 {
		t.Errorf("a probability is published at %g years", last.HorizonYears)
	}
}

func TestEveryMethodFindsTheSameFirm(t *testing.T) {
	entry, _ := fit.Models.Find("black_cox")
	for _, method := range entry.Methods(target.CDS | target.Equity) {
		c := simulated(t, "black_cox", target.CDS|target.Equity)
		c.Settings.Method, c.Settings.DebtMaturity = method, 5
		result := c.Fit(t)
		near(t, string(method), parameter(&result, "asset_vol").Value, 0.2, 0.01)
	}
}

func TestAFirmWithEveryParameterFixedIsOnlyPriced(t *testing.T) {
	c := simulated(t, "merton", all)
	c.Settings.Fix = map[string]float64{"asset_vol": 0.2}
	result := c.Fit(t)
	expect(t, &result, schemas.OK)
	near(t, "the spread", fiveYears(&result, schemas.CurveFittedSpread), fiveYears(&result, schemas.CurveQuotedSpread), 1e-3)
}

func TestAStaleMarketIsNamed(t *testing.T) {
	c := simulated(t, "merton", all)
	for i := range c.Records.CDS {
		c.Records.CDS[i].Date -= 14
	}
	result := c.Fit(t)
	expect(t, &result, schemas.Suspect, "the CDS are of 2024-02-26", "stale")
}

func TestWhatIsMissingOrContradictoryIsSaid(t *testing.T) {
	for words, change := range map[string]func(*fittest.Case){
		"no cds data":        func(c *fittest.Case) { c.Records.CDS = nil },
		"no balance sheet":   func(c *fittest.Case) { c.Records.BalanceSheets = nil },
		"too few quotes":     func(c *fittest.Case) { c.Records.Options = c.Records.Options[:6] },
		"min_returns":        func(c *fittest.Case) { c.Records.Equity = c.Records.Equity[280:] },
		"set debt_per_share": func(c *fittest.Case) { c.Settings.Leverage = new(0.5) },
		"a joint fit takes":  func(c *fittest.Case) { c.Settings.Loss = target.LossAbsolute },
	} {
		c := simulated(t, "creditgrades_constant", all)
		change(c)
		result := c.Fit(t)
		expect(t, &result, schemas.Failed, words)
	}
}

func TestTheDebtPerShareStandsInForABalanceSheet(t *testing.T) {
	c := simulated(t, "merton", all)
	c.Records.BalanceSheets, c.Settings.DebtPerShare = nil, new(60.0)
	result := c.Fit(t)
	expect(t, &result, schemas.OK)
	near(t, "asset_vol", parameter(&result, "asset_vol").Value, 0.2, 0.01)
}

func TestAWarmFitReachesTheSameFirm(t *testing.T) {
	c := simulated(t, "creditgrades_heston", all)
	cold := simulated(t, "creditgrades_heston", all).Fit(t)
	prior := cold
	prior.AsOf, prior.InputsHash = cold.AsOf.AddDate(0, 0, -1), "another"
	results, err := fit.Models.Run(t.Context(), &schemas.Job{
		Member: schemas.Member{Entity: "A", Facts: []byte("{}"), Settings: json.RawMessage(cold.Settings)},
		AsOf:   []time.Time{market.Session{}.End(c.Firm.Date)}, Priors: []schemas.Result{prior},
	}, &c.Records)
	check(t, err)
	warm := &results.Results[0]
	expect(t, warm, schemas.OK)
	if !slices.Contains(warm.Flags, "warm_start") {
		t.Errorf("the flags are %v", warm.Flags)
	}
	for _, kind := range []schemas.CurveKind{schemas.CurveFittedSpread, schemas.CurveImpliedSpread} {
		near(t, string(kind), fiveYears(warm, kind), fiveYears(&cold, kind), 0.005)
	}
}

package pricing_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/pricing"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

func rebuild(tb testing.TB, result *schemas.Result) *pricing.Model {
	tb.Helper()
	if result.Status == schemas.Failed {
		tb.Fatal(*result.Reason)
	}
	return must(pricing.Rebuild(fit.Models, result, ""))(tb)
}

// same allows for rounding alone.
func same(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-10*math.Abs(want)+1e-15) {
		t.Errorf("%s is %.17g, want %.17g", what, got, want)
	}
}

func refused(t *testing.T, err error, code schemas.ErrorCode, words string) {
	t.Helper()
	if !errors.Is(err, code) || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want %s with %q", err, code, words)
	}
}

// reproduces holds a rebuilt model to every residual and probability of its result.
func reproduces(t *testing.T, result schemas.Result) {
	t.Helper()
	model := rebuild(t, &result)
	if len(result.Residuals)+len(result.DefaultProbabilities) == 0 {
		t.Fatal("the result has nothing to reproduce")
	}
	for _, r := range result.Residuals {
		switch r.Kind {
		case schemas.QuoteCDS:
			reproducesCDS(t, model, &r)
		case schemas.QuoteCall, schemas.QuotePut:
			reproducesOption(t, model, &r)
		case schemas.QuoteDefaultRate:
			same(t, r.QuoteID, must(model.Survival(schemas.SurvivalTerms{HorizonYears: r.ExpiryYears, Measure: schemas.Physical}))(t).PD, r.ModelValue)
		}
	}
	for _, row := range result.DefaultProbabilities {
		got := must(model.Survival(schemas.SurvivalTerms{HorizonYears: row.HorizonYears, Measure: row.Measure}))(t)
		if same(t, string(row.Measure)+" PD", got.PD, row.PD); got.DefaultRule != row.DefaultRule {
			t.Errorf("the default rule is %s, want %s", got.DefaultRule, row.DefaultRule)
		}
		if row.ParSpreadBP != nil {
			cds := must(model.CDS(schemas.CDSTerms{Tenor: schemas.Months(int(12 * row.HorizonYears))}))(t)
			same(t, "the par spread of a horizon", cds.ParSpreadBP, *row.ParSpreadBP)
		}
	}
}

func reproducesCDS(t *testing.T, model *pricing.Model, r *schemas.Residual) {
	t.Helper()
	got := must(model.CDS(schemas.CDSTerms{Tenor: *r.Tenor, CouponBP: r.CouponBP}))(t)
	if r.CouponBP == nil {
		same(t, r.QuoteID, got.ParSpreadBP, r.ModelValue)
		return
	}
	same(t, r.QuoteID+" clean", *got.CleanUpfront, *r.CleanUpfront)
	same(t, r.QuoteID+" accrued", *got.Accrued, *r.Accrued)
	same(t, r.QuoteID+" cash", *got.CashSettlement, *r.CashSettlement)
}

func reproducesOption(t *testing.T, model *pricing.Model, r *schemas.Residual) {
	t.Helper()
	terms := schemas.OptionTerms{Type: schemas.OptionType(r.Kind), Strike: *r.Strike, ExpiryYears: r.ExpiryYears}
	if r.Expiry != nil {
		terms.Expiry, terms.ExpiryYears = *r.Expiry, 0
	}
	got := must(model.Option(terms))(t)
	want := r.ModelValue
	if r.Unit == schemas.UnitVol {
		same(t, r.QuoteID, *got.ImpliedVol, want)
		want = market.European{Type: terms.Type, Forward: *r.Forward, Strike: *r.Strike, Years: r.ExpiryYears, Discount: *r.Discount}.Price(want)
	}
	same(t, r.QuoteID+" price", got.Price, want)
}

func TestEveryModelOnEveryTargetReproducesWhatItPublished(t *testing.T) {
	for _, entry := range fit.Models {
		spec := entry.Model.Spec()
		for _, kinds := range entry.Kinds() {
			if kinds == target.Rates { // A rate model prices no option, CDS or default.
				continue
			}
			if kinds == target.Transitions { // Its members are ratings, and the tests of that target rebuild each.
				continue
			}
			t.Run(spec.Name+"/"+kinds.String(), func(t *testing.T) {
				t.Parallel()
				reproduces(t, fittest.New(t, "A", spec.Name, kinds, fittest.Monday).Fit(t))
			})
		}
	}
}

func TestEveryWayOfSettingThePhysicalDriftIsReproduced(t *testing.T) {
	for name, change := range map[string]func(*target.Settings){
		"estimated":    func(s *target.Settings) { s.Drift = target.DriftEstimated },
		"fixed":        func(s *target.Settings) { s.Fix = map[string]float64{"asset_drift": 0.02} },
		"sharpe":       func(s *target.Settings) { s.SharpeRatio, s.DebtMaturity = 0.5, 3 },
		"kmv":          func(s *target.Settings) { s.Method = schemas.MethodKMV },
		"two equation": func(s *target.Settings) { s.Method = schemas.MethodTwoEquation },
		"naive":        func(s *target.Settings) { s.Method = schemas.MethodNaive },
	} {
		t.Run(name, func(t *testing.T) {
			c := fittest.New(t, "A", "merton", target.Equity, fittest.Monday)
			change(&c.Settings)
			reproduces(t, c.Fit(t))
		})
	}
}

func TestUpfrontsAreReproducedUnderAnotherRollRuleAndRecovery(t *testing.T) {
	c := fittest.New(t, "A", "hazard", target.CDS, fittest.Monday)
	c.Settings.Roll, c.Settings.Recovery = market.RollQuarterly, new(0.25)
	for i := range c.Records.CDS {
		c.Records.CDS[i].QuoteType, c.Records.CDS[i].CouponBP = schemas.QuotedSpread, new(500.0)
	}
	reproduces(t, c.Fit(t))
}

func TestNothingIsGivenPastTheEndOfATruncatedCurve(t *testing.T) {
	result := fittest.Hazard(t, "A", 0, schemas.Suspect)
	reproduces(t, result)
	model := rebuild(t, &result)
	_, err := model.Survival(schemas.SurvivalTerms{HorizonYears: 5.5})
	refused(t, err, schemas.CodeUnsupported, "the curve ends on 2028-12-20")
	_, err = model.CDS(schemas.CDSTerms{Tenor: "7Y"})
	refused(t, err, schemas.CodeUnsupported, "the curve ends on 2028-12-20")

	whole := fittest.Hazard(t, "A", 0, schemas.OK)
	if far := must(rebuild(t, &whole).CDS(schemas.CDSTerms{Tenor: "20Y"}))(t); !far.Extrapolated {
		t.Error("a contract past a whole curve's last tenor is not marked as extrapolated")
	}
}

func TestAModelSaysWhatItCanGive(t *testing.T) {
	hazard, heston := fittest.Hazard(t, "A", 0, schemas.OK), fittest.New(t, "A", "heston", target.Options, fittest.Monday).Fit(t)
	_, err := rebuild(t, &hazard).Survival(schemas.SurvivalTerms{HorizonYears: 1, Measure: schemas.Physical})
	refused(t, err, schemas.CodeUnsupported, "no physical survival; it gives CDS prices, risk_neutral survival")
	_, err = rebuild(t, &hazard).Option(schemas.OptionTerms{})
	refused(t, err, schemas.CodeUnsupported, "no option prices")
	_, err = rebuild(t, &heston).CDS(schemas.CDSTerms{Tenor: "5Y"})
	refused(t, err, schemas.CodeUnsupported, "no CDS prices; it gives option prices")
}

func TestAResultThatDoesNotAddUpIsRefused(t *testing.T) {
	for words, damage := range map[string]func(*schemas.Result){
		"not the published":          func(r *schemas.Result) { r.DefaultProbabilities[3].PD *= 1.01 },
		"has no parameter asset_vol": func(r *schemas.Result) { r.Parameters = r.Parameters[1:] },
		"there is no model":          func(r *schemas.Result) { r.Settings = `{"model": "later"}` },
	} {
		result := fittest.New(t, "A", "merton", target.Equity, fittest.Monday).Fit(t)
		damage(&result)
		_, err := pricing.Rebuild(fit.Models, &result, "")
		refused(t, err, schemas.CodeUnsupported, words)
	}
}

// flat is a model that no code outside this file knows.
type flat struct{}

func (flat) Spec() models.Spec {
	return models.Spec{Name: "flat", Parameters: []models.Parameter{{Name: "intensity"}}}
}

func (flat) DefaultRule() schemas.DefaultRule { return schemas.Intensity }

func (flat) Survival(dst, years, p []float64, _ *market.Curve) {
	for i, t := range years {
		dst[i] = math.Exp(-p[0] * t)
	}
}

func TestANewDefaultCurvePricesEachMemberOfAGroup(t *testing.T) {
	result, catalogue := new(schemas.Result), fit.Catalogue{{Model: flat{}}}
	result.Date, result.Settings = fittest.Monday, `{"model": "flat", "fit": "cds"}`
	intensities := map[string]float64{"A": 0.01, "B": 0.07}
	for member, h := range intensities {
		result.Parameters = append(result.Parameters, schemas.Parameter{Name: "intensity", Value: h, Member: &member})
		result.DefaultProbabilities = append(result.DefaultProbabilities,
			schemas.DefaultProbability{Measure: schemas.RiskNeutral, HorizonYears: 1, PD: -math.Expm1(-h), Member: &member})
	}
	for member, h := range intensities {
		got := must(must(pricing.Rebuild(catalogue, result, member))(t).CDS(schemas.CDSTerms{Tenor: "5Y"}))(t)
		legs := must(market.PriceCDS(market.FlatCurve(result.Date, 0), market.FlatCurve(result.Date, h), got.Maturity))(t)
		same(t, member, got.ParSpreadBP, 1e4*legs[0].ParSpread(target.DefaultRecovery))
	}
	_, err := pricing.Rebuild(catalogue, result, "")
	refused(t, err, schemas.CodeBadRequest, "name one of")
}

func TestOptionsBetweenAndBeyondExpiriesAreConsistent(t *testing.T) {
	c := fittest.New(t, "A", "heston", target.Options, fittest.Monday)
	result := c.Fit(t)
	model := rebuild(t, &result)
	for _, days := range []schemas.Date{1, 40, 300, 1500} {
		terms := schemas.OptionTerms{Type: schemas.Call, Strike: *c.Records.Options[0].Spot, Expiry: fittest.Monday + days}
		call := must(model.Option(terms))(t)
		terms.Type = schemas.Put
		put := must(model.Option(terms))(t)
		same(t, "call less put", call.Price-put.Price, call.Discount*(call.Forward-terms.Strike))
		// The simulated share pays no dividend, and quotes rounded to cents blur its forwards a little.
		if carry := math.Log(call.Forward/call.Spot) / call.ExpiryYears; math.Abs(carry-c.Firm.Rate) > 2e-3 || call.Extrapolated != (days == 1500) {
			t.Errorf("at %d days the carry is %g in %+v", days, carry, call)
		}
		terms.Style = schemas.American
		if american := must(model.Option(terms))(t); american.Price <= put.Price || american.Price > 1.2*put.Price {
			t.Errorf("at %d days the American put is worth %g and the European %g", days, american.Price, put.Price)
		}
		terms.Style, terms.Spot, terms.Strike = "", 2*call.Spot, 2*terms.Strike
		same(t, "the put at twice the spot and strike", must(model.Option(terms))(t).Price, 2*put.Price)
	}
}

func TestBadTermsAreNamed(t *testing.T) {
	hazard, heston := fittest.Hazard(t, "A", 0, schemas.OK), fittest.New(t, "A", "heston", target.Options, fittest.Monday).Fit(t)
	credit, stock := rebuild(t, &hazard), rebuild(t, &heston)
	for words, terms := range map[string]schemas.OptionTerms{
		"type":    {Strike: 1, ExpiryYears: 1},
		"strike":  {Type: schemas.Put, Strike: math.NaN(), ExpiryYears: 1},
		"either":  {Type: schemas.Put, Strike: 1},
		"above 0": {Type: schemas.Put, Strike: 1, Expiry: fittest.Monday - 1},
	} {
		_, err := stock.Option(terms)
		refused(t, err, schemas.CodeBadRequest, words)
	}
	for words, terms := range map[string]schemas.CDSTerms{
		"either": {}, "tenor": {Tenor: "5M"}, "maturity": {Maturity: fittest.Monday},
		"recovery": {Tenor: "5Y", Recovery: new(40.0)}, "coupon_bp": {Tenor: "5Y", CouponBP: new(math.Inf(1))},
	} {
		_, err := credit.CDS(terms)
		refused(t, err, schemas.CodeBadRequest, words)
	}
	for years := range slices.Values([]float64{-1, math.NaN(), 101}) {
		_, err := credit.Survival(schemas.SurvivalTerms{HorizonYears: years})
		refused(t, err, schemas.CodeBadRequest, "horizon")
	}
}

func BenchmarkPrice(b *testing.B) {
	hazard, heston := fittest.Hazard(b, "A", 0, schemas.OK), fittest.New(b, "A", "heston", target.Options, fittest.Monday).Fit(b)
	credit, stock := rebuild(b, &hazard), rebuild(b, &heston)
	for name, work := range map[string]func(*testing.B){
		"rebuild": func(b *testing.B) { rebuild(b, &hazard) },
		"cds":     func(b *testing.B) { must(credit.CDS(schemas.CDSTerms{Tenor: "5Y"}))(b) },
		"option": func(b *testing.B) {
			must(stock.Option(schemas.OptionTerms{Type: schemas.Put, Strike: 80, ExpiryYears: 1}))(b)
		},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				work(b)
			}
		})
	}
}

package market_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

var (
	cdsTrade    = day("2025-05-14")
	fourPercent = market.FlatCurve(cdsTrade, 0.04)
)

func parQuote(tenor schemas.Tenor, bp float64) market.CDSQuote {
	maturity := must(market.RollSemiannual.Maturity(cdsTrade, tenor))
	return market.CDSQuote{Tenor: tenor, Maturity: maturity, Type: schemas.ParSpread, Spread: bp / 1e4}
}

func bootstrapOf(quotes ...market.CDSQuote) (*market.Curve, error) {
	return market.BootstrapSurvival(fourPercent, 0.4, quotes)
}

func TestHazardRatesHaveNoCap(t *testing.T) {
	curve := must(bootstrapOf(parQuote("1Y", 8000), parQuote("3Y", 7500)))
	if got := curve.Forwards(); !floats.EqualApprox(got, []float64{1.347226, 1.002352}, 5e-7) {
		t.Errorf("the hazard rates are %v", got)
	}
	if got := curve.On(day("2028-06-20")); math.Abs(got-0.0304629) > 5e-8 {
		t.Errorf("survival is %g", got)
	}

	extreme := parQuote("6M", 2e6)
	curve = must(bootstrapOf(extreme))
	got := must(market.PriceCDS(fourPercent, curve, extreme.Maturity))[0].ParSpread(0.4)
	if curve.Forwards()[0] < 300 || math.Abs(got/extreme.Spread-1) > 1e-10 {
		t.Errorf("the hazard rate %g gives a spread of %g", curve.Forwards(), got)
	}
}

func TestInvertedCurveBuilds(t *testing.T) {
	got := must(bootstrapOf(parQuote("1Y", 1500), parQuote("3Y", 1100), parQuote("5Y", 950))).Forwards()
	if !floats.EqualApprox(got, []float64{0.252207, 0.133334, 0.098617}, 5e-7) {
		t.Errorf("the hazard rates are %v", got)
	}
}

func TestImpossibleCurveNamesTheTenorAndKeepsTheGoodPart(t *testing.T) {
	for cause, bp := range map[error][2]float64{market.ErrNegativeHazard: {1500, 400}, market.ErrOutOfReach: {150, 6000}} {
		curve, err := bootstrapOf(parQuote("5Y", 1000), parQuote("1Y", bp[0]), parQuote("3Y", bp[1]))
		infeasible, ok := errors.AsType[*market.InfeasibleError](err)
		if !ok || infeasible.Quote.Tenor != "3Y" || !errors.Is(err, cause) || !strings.Contains(err.Error(), "3Y") {
			t.Fatalf("%v: got %v, want 3Y and %q", bp, err, cause)
		}
		if want := must(bootstrapOf(parQuote("1Y", bp[0]))).Pillars(); !slices.Equal(curve.Pillars(), want) {
			t.Errorf("%v: kept %v, want %v", bp, curve.Pillars(), want)
		}
	}
}

func TestImpossibleUpfrontLeavesNoCurve(t *testing.T) {
	for cause, upfront := range map[error]float64{market.ErrNegativeHazard: -0.1, market.ErrOutOfReach: 0.61} {
		quote := parQuote("5Y", 0)
		quote.Type, quote.Coupon, quote.Upfront = schemas.PointsUpfront, 0.01, upfront
		if curve, err := bootstrapOf(quote); curve != nil || !errors.Is(err, cause) {
			t.Errorf("bootstrap of %g: got %v, %v, want %q", upfront, curve, err, cause)
		}
		if _, err := quote.FlatLegs(fourPercent, 0.4); !errors.Is(err, cause) {
			t.Errorf("conversion of %g: got %v, want %q", upfront, err, cause)
		}
	}
}

func TestOrderOfTenorsDoesNotMatter(t *testing.T) {
	asText := []market.CDSQuote{parQuote("10Y", 130), parQuote("1Y", 50), parQuote("3Y", 80), parQuote("6M", 40)}
	got := must(bootstrapOf(asText...))
	want := must(bootstrapOf(asText[3], asText[1], asText[2], asText[0]))
	if !slices.Equal(got.Pillars(), want.Pillars()) || asText[0].Tenor != "10Y" {
		t.Errorf("got %v from %v, want %v and the quotes unchanged", got.Pillars(), asText, want.Pillars())
	}
}

func TestCleanAccruedAndCashAreKeptApart(t *testing.T) {
	const notional, accrued = 1e7, 15_555.56
	for bp, clean := range map[float64]float64{300: 825_238.84, 60: -181_818.95} {
		quote := parQuote("5Y", bp)
		quote.Type, quote.Coupon = schemas.QuotedSpread, 0.01
		money := must(quote.FlatLegs(fourPercent, 0.4)).Upfront(quote.Coupon, 0.4)
		got := []float64{notional * money.Clean, notional * money.Accrued, notional * money.Cash}
		if want := []float64{clean, accrued, clean - accrued}; floats.Distance(got, want, math.Inf(1)) > 0.01 {
			t.Errorf("%g bp: got %.2f, want %.2f", bp, got, want)
		}
	}
}

func TestBootstrapRefusesMalformedInput(t *testing.T) {
	good := parQuote("5Y", 100)
	for name, quotes := range map[string][]market.CDSQuote{
		"none":     nil,
		"repeated": {good, good},
		"negative": {parQuote("5Y", -1)},
		"NaN":      {parQuote("5Y", math.NaN())},
		"infinite": {parQuote("5Y", math.Inf(1))},
		"untyped":  {{Maturity: good.Maturity, Spread: 0.01}},
		"expired":  {good, {Maturity: cdsTrade, Type: schemas.ParSpread, Spread: 0.01}},
	} {
		if curve, err := bootstrapOf(quotes...); curve != nil || err == nil {
			t.Errorf("%s: got %v, %v", name, curve, err)
		}
	}
	for _, recovery := range []float64{-0.1, 1, 40, math.NaN()} {
		if _, err := market.BootstrapSurvival(fourPercent, recovery, []market.CDSQuote{good}); err == nil {
			t.Errorf("a recovery of %g was taken", recovery)
		}
	}
}

func drawContracts(t *rapid.T, trade schemas.Date) (quotes []market.CDSQuote, maturities []schemas.Date) {
	quarters := rapid.SliceOfNDistinct(rapid.IntRange(1, 40), 1, 8, rapid.ID).Draw(t, "tenors")
	slices.Sort(quarters)
	for _, n := range quarters {
		tenor := schemas.Months(3 * n)
		maturity := must(market.RollOn(trade).Maturity(trade, tenor))
		quotes = append(quotes, market.CDSQuote{Tenor: tenor, Maturity: maturity, Type: schemas.ParSpread})
		maturities = append(maturities, maturity)
	}
	return quotes, maturities
}

func TestBootstrapRecoversTheCurveBehindMixedQuotes(t *testing.T) {
	types := rapid.SampledFrom([]schemas.QuoteType{schemas.ParSpread, schemas.QuotedSpread, schemas.PointsUpfront})
	testenv.Check(t, func(t *rapid.T) {
		trade, recovery := drawTrade(t), rapid.Float64Range(0, 0.9).Draw(t, "recovery")
		discount := drawCurve(t, trade, -0.01, 0.1)
		quotes, maturities := drawContracts(t, trade)
		shape := drawCurve(t, trade, 1e-4, 1)
		pillars := make([]market.Pillar, len(quotes))
		for i, maturity := range maturities {
			pillars[i] = market.Pillar{Date: maturity, Value: shape.On(maturity)}
		}
		for i, legs := range must(market.PriceCDS(discount, must(market.NewCurve(trade, pillars)), maturities...)) {
			q := &quotes[i]
			q.Type, q.Coupon, q.Upfront = schemas.PointsUpfront, 0.05, legs.Upfront(0.05, recovery).Clean
			quoted := must(q.FlatLegs(discount, recovery)).ParSpread(recovery)
			if q.Type, q.Spread = types.Draw(t, "type"), quoted; q.Type == schemas.ParSpread {
				q.Spread = legs.ParSpread(recovery)
			}
		}
		curve := must(market.BootstrapSurvival(discount, recovery, quotes))
		for _, want := range pillars {
			if got := curve.On(want.Date); !(math.Abs(got-want.Value) < 1e-9) {
				t.Fatalf("survival to %s is %g, want %g", want.Date, got, want.Value)
			}
		}
	})
}

func TestAnySpreadsAreRepricedOrTrulyImpossible(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		trade := drawTrade(t)
		discount := drawCurve(t, trade, 0, 0.1)
		quotes, maturities := drawContracts(t, trade)
		spread := math.Exp(rapid.Float64Range(-9, 1).Draw(t, "level"))
		for i := range quotes {
			quotes[i].Spread = spread
			spread *= math.Exp(rapid.Float64Range(-0.5, 0.5).Draw(t, "change"))
		}
		curve, err := market.BootstrapSurvival(discount, 0.4, quotes)
		good := len(curve.Pillars())
		if slices.Min(curve.Forwards()) < 0 || (err == nil) != (good == len(quotes)) {
			t.Fatalf("hazard rates %v for %d quotes, with the error %v", curve.Forwards(), len(quotes), err)
		}
		for i, legs := range must(market.PriceCDS(discount, curve, maturities[:good]...)) {
			if got := legs.ParSpread(0.4); !(math.Abs(got/quotes[i].Spread-1) < 1e-10) {
				t.Fatalf("%s reprices at %g, want %g", quotes[i].Tenor, got, quotes[i].Spread)
			}
		}
		if err == nil || curve.On(maturities[good-1]) < 1e-100 {
			return
		}
		// The quote lies beyond the spread of no further defaults, or beyond that of a default on the next day.
		last, beyond := curve.Pillars()[good-1], quotes[good]
		next, sign := market.Pillar{Date: last.Date + 1, Value: last.Value}, -1.0
		if errors.Is(err, market.ErrOutOfReach) {
			next.Value, sign = 1e-300, 1
		}
		limit := must(market.PriceCDS(discount, must(market.NewCurve(trade, append(curve.Pillars(), next))), beyond.Maturity))
		if !(sign*(beyond.Spread-limit[0].ParSpread(0.4)) > 0) {
			t.Fatalf("%v, yet the limit is %g and the quote %g", err, limit[0].ParSpread(0.4), beyond.Spread)
		}
	})
}

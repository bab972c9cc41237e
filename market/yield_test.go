package market_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// impliedRate reads a quote back from a curve whose base is no later than the 28th, so that 30/360 counts months.
func impliedRate(curve *market.Curve, quote market.RateQuote) float64 {
	base := curve.Base()
	maturity := quote.Tenor.From(base)
	months, _ := quote.Tenor.Span()
	period := 6
	switch {
	case quote.Instrument == market.Deposit:
		return (1/curve.On(maturity) - 1) * 360 / float64(maturity-base)
	case quote.Instrument == market.TreasuryPar && months <= 6:
		return (1/curve.On(maturity) - 1) * 365 / float64(maturity-base)
	case quote.Instrument == market.SwapAnnual:
		period = 12
	}
	var annuity float64
	for ; months > 0; months -= period {
		annuity += float64(min(months, period)) / 12 * curve.On(base.AddMonths(months))
	}
	return (1 - curve.On(maturity)) / annuity
}

func TestDiscountCurveRepricesItsQuotes(t *testing.T) {
	instruments := rapid.SampledFrom([]market.Instrument{market.TreasuryPar, market.Deposit, market.SwapSemiannual, market.SwapAnnual})
	tenors := rapid.SampledFrom([]schemas.Tenor{"1M", "3M", "6M", "9M", "1Y", "15M", "18M", "2Y", "3Y", "5Y", "10Y", "30Y"})
	testenv.Check(t, func(t *rapid.T) {
		base := day("2000-01-01").AddMonths(rapid.IntRange(0, 300).Draw(t, "month")) + schemas.Date(rapid.IntRange(0, 27).Draw(t, "day"))
		level := rapid.Float64Range(-0.01, 0.06).Draw(t, "level")
		quotes := []market.RateQuote{{Tenor: "1D", Rate: level, Instrument: market.Deposit}}
		for _, tenor := range rapid.SliceOfNDistinct(tenors, 1, 12, rapid.ID).Draw(t, "tenors") {
			rate := level + rapid.Float64Range(0, 0.005).Draw(t, "rate")
			quotes = append(quotes, market.RateQuote{Tenor: tenor, Rate: rate, Instrument: instruments.Draw(t, "instrument")})
		}
		curve := must(market.BootstrapDiscount(base, quotes))
		for _, quote := range quotes {
			if got := impliedRate(curve, quote); !(math.Abs(got-quote.Rate) < 1e-12) {
				t.Fatalf("%v reprices at %g", quote, got)
			}
		}
	})
}

func TestFlatParYieldsCompoundSemiannually(t *testing.T) {
	base := day("2023-01-03")
	curve := must(market.BootstrapDiscount(base, []market.RateQuote{
		{Tenor: "30Y", Rate: 0.05, Instrument: market.TreasuryPar},
		{Tenor: "2Y", Rate: 0.05, Instrument: market.TreasuryPar},
	}))
	for i, years := range []int{2, 30} {
		got, want := curve.Pillars()[i], math.Pow(1.025, -2*float64(years))
		// Half-years differ in days, so the match is close but not exact.
		if got.Date != base.AddMonths(12*years) || math.Abs(got.Value/want-1) > 3e-4 {
			t.Errorf("the %d-year pillar is %v, want %g", years, got, want)
		}
	}
}

func TestSwapFromAMonthEndAccruesThirty360(t *testing.T) {
	curve := must(market.BootstrapDiscount(day("2022-08-31"), []market.RateQuote{{Tenor: "1Y", Rate: 0.05, Instrument: market.SwapSemiannual}}))
	end := curve.On(day("2023-08-31"))
	if price := 0.05*(178*curve.On(day("2023-02-28"))+183*end)/360 + end; math.Abs(price-1) > 1e-14 {
		t.Errorf("the fixed leg and notional are worth %.15g", price)
	}
}

func TestBadRateIsNamed(t *testing.T) {
	good := market.RateQuote{Tenor: "1Y", Rate: 0.05, Instrument: market.TreasuryPar}
	for _, bad := range []market.RateQuote{
		{Tenor: "0D", Rate: 0.05, Instrument: market.Deposit},
		{Tenor: "365D", Rate: 0.05, Instrument: market.Deposit},
		{Tenor: "3M", Rate: -5, Instrument: market.Deposit},
		{Tenor: "2Y", Rate: math.NaN(), Instrument: market.SwapAnnual},
		{Tenor: "10Y", Rate: 4.2, Instrument: market.TreasuryPar},
		{Tenor: "400D", Rate: 0.05, Instrument: market.SwapAnnual},
		{Tenor: "5Y", Rate: 0.05},
	} {
		_, err := market.BootstrapDiscount(day("2025-05-14"), []market.RateQuote{good, bad})
		if err == nil || !strings.HasPrefix(err.Error(), string(bad.Tenor)) {
			t.Errorf("%v: got the error %v", bad, err)
		}
	}
	if _, err := market.BootstrapDiscount(day("2025-05-14"), nil); err == nil {
		t.Error("no quotes gave a curve")
	}
}

func BenchmarkTreasuryCurve(b *testing.B) {
	var quotes []market.RateQuote
	for i, tenor := range []schemas.Tenor{"1M", "2M", "3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "20Y", "30Y"} {
		quotes = append(quotes, market.RateQuote{Tenor: tenor, Rate: 0.03 + 0.001*float64(i), Instrument: market.TreasuryPar})
	}
	base := day("2025-05-14")
	b.ReportAllocs()
	for b.Loop() {
		must(market.BootstrapDiscount(base, quotes))
	}
}

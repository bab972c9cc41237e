package market_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// plainLegs prices one contract from its schedule, a day at a time, by three-point Gaussian quadrature.
func plainLegs(discount, survival *market.Curve, maturity schemas.Date) market.CDSLegs {
	trade := discount.Base()
	nodes := [3]struct{ at, weight float64 }{{0.5 - math.Sqrt(0.15), 5.0 / 18}, {0.5, 8.0 / 18}, {0.5 + math.Sqrt(0.15), 5.0 / 18}}
	periods := market.CDSSchedule(trade, maturity)
	var protection, annuity float64
	for _, period := range periods {
		annuity += float64(period.End-period.Start) / 360 * discount.On(period.Payment) * survival.On(period.End-1)
		for from := max(period.Start-1, trade); from < period.End-1; from++ {
			hazard := math.Log(survival.On(from) / survival.On(from+1))
			for _, node := range nodes {
				years := (float64(from-trade) + node.at) / 365
				defaults := node.weight * hazard * discount.At(years) * survival.At(years)
				protection += defaults
				annuity += defaults * (float64(from-(period.Start-1)) + node.at + 0.5) / 360
			}
		}
	}
	settlement := trade
	for left := 3; left > 0; {
		if settlement++; settlement.Weekday()%6 != 0 {
			left--
		}
	}
	return market.CDSLegs{
		Protection: protection / discount.On(settlement),
		Annuity:    annuity / discount.On(settlement),
		Accrual:    float64(trade+1-periods[0].Start) / 360,
	}
}

func legsApart(a, b market.CDSLegs) float64 {
	return max(math.Abs(a.Protection-b.Protection), math.Abs(a.Annuity-b.Annuity), math.Abs(a.Accrual-b.Accrual))
}

// drawNearRoll draws a date within a few days of a roll date, which is where the conventions bite.
func drawNearRoll(t *rapid.T, from schemas.Date, quarters int) schemas.Date {
	tenor := schemas.Months(3 * rapid.IntRange(0, quarters).Draw(t, "quarters"))
	return must(market.RollQuarterly.Maturity(from, tenor)) + schemas.Date(rapid.IntRange(-3, 3).Draw(t, "days off"))
}

func drawTrade(t *rapid.T) schemas.Date {
	if rapid.Bool().Draw(t, "near a roll") {
		return drawNearRoll(t, day("2005-01-01"), 100)
	}
	return day("2005-01-01") + schemas.Date(rapid.IntRange(0, 9000).Draw(t, "trade"))
}

// drawCurve draws a curve whose forward rates lie between two limits.
func drawCurve(t *rapid.T, base schemas.Date, lowest, highest float64) *market.Curve {
	pillars := make([]market.Pillar, rapid.IntRange(1, 8).Draw(t, "pillars"))
	last := market.Pillar{Date: base, Value: 1}
	for i := range pillars {
		date := last.Date + schemas.Date(rapid.IntRange(1, 500).Draw(t, "gap"))
		last = market.Pillar{Date: date, Value: last.Value * math.Exp(-rapid.Float64Range(lowest, highest).Draw(t, "rate")*last.Date.YearsTo(date))}
		pillars[i] = last
	}
	return must(market.NewCurve(base, pillars))
}

func TestSharedGridAgreesWithAPlainPricer(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		trade := drawTrade(t)
		discount, survival := drawCurve(t, trade, -0.03, 0.15), drawCurve(t, trade, 0, 3)
		maturities := []schemas.Date{must(market.RollQuarterly.Maturity(trade, "1Y")), trade + 1}
		for range 4 {
			maturities = append(maturities, max(trade+1, drawNearRoll(t, trade, 20)))
		}
		for i, got := range must(market.PriceCDS(discount, survival, maturities...)) {
			if want := plainLegs(discount, survival, maturities[i]); !(legsApart(got, want) < 1e-12) {
				t.Fatalf("%s to %s: got %+v, want %+v", trade, maturities[i], got, want)
			}
		}
	})
}

func TestLegsHoldWhereInterestCancelsTheHazardRate(t *testing.T) {
	discount, survival, maturity := market.FlatCurve(cdsTrade, -0.01), market.FlatCurve(cdsTrade, 0.01), day("2030-06-20")
	got, want := must(market.PriceCDS(discount, survival, maturity))[0], plainLegs(discount, survival, maturity)
	if !(legsApart(got, want) < 1e-13) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func legsOfFunction(survivalAt func(years float64) float64, maturity, spacing schemas.Date) market.CDSLegs {
	var knots []schemas.Date
	for date := maturity; date > cdsTrade; date -= spacing {
		knots = append(knots, date)
	}
	pricer := must(market.NewCDSPricer(fourPercent, []schemas.Date{maturity}, knots))
	survival := pricer.Years()
	for i, years := range survival {
		survival[i] = survivalAt(years)
	}
	legs := make([]market.CDSLegs, 1)
	pricer.Legs(legs, survival)
	return legs[0]
}

func TestPricerConvergesOnASmoothCurve(t *testing.T) {
	weibull := func(years float64) float64 { return math.Exp(-0.02 * years * years) }
	maturity := day("2030-06-20")
	var daily []market.Pillar
	for date := cdsTrade + 1; date <= maturity; date++ {
		daily = append(daily, market.Pillar{Date: date, Value: weibull(cdsTrade.YearsTo(date))})
	}
	want := plainLegs(fourPercent, must(market.NewCurve(cdsTrade, daily)), maturity)
	for _, spacing := range []schemas.Date{1, 7, 30} {
		// A chord of the cumulative hazard H overstates it by H'' step² / 12 on average, and the legs scale with it.
		tolerance := want.Annuity * 0.04 * math.Pow(float64(spacing)/365, 2) / 12
		if got := legsOfFunction(weibull, maturity, spacing); !(legsApart(got, want) < tolerance) {
			t.Errorf("knots %d days apart: got %+v, want %+v", spacing, got, want)
		}
	}
}

func TestPricerTakesACertainDefault(t *testing.T) {
	got := legsOfFunction(func(years float64) float64 { return max(0, min(1, 1000*(1-years))) }, day("2030-06-20"), 1)
	want := fourPercent.On(cdsTrade+364) / fourPercent.On(day("2025-05-19"))
	if !(math.Abs(got.Protection-want) < 1e-6) {
		t.Errorf("protection is %g, want %g", got.Protection, want)
	}
}

func TestPricingRefusesCurvesOfDifferentDates(t *testing.T) {
	if legs, err := market.PriceCDS(fourPercent, market.FlatCurve(cdsTrade-1, 0.02), cdsTrade+400); err == nil {
		t.Errorf("got %v", legs)
	}
}

package market_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func day(text string) schemas.Date { return must(schemas.ParseDate(text)) }

// twoRates has forward rates of -1% for a year and 5% after it, and its pillars out of order.
func twoRates(base schemas.Date) *market.Curve {
	return must(market.NewCurve(base, []market.Pillar{
		{Date: base + 3*365, Value: math.Exp(0.01 - 0.1)},
		{Date: base + 365, Value: math.Exp(0.01)},
	}))
}

func TestCurveIsLogLinearAndCarriesItsLastRateOn(t *testing.T) {
	base := day("2025-05-14")
	curve := twoRates(base)
	got := []float64{curve.On(base), curve.At(0.5), curve.On(base + 730), curve.At(10), curve.Rate(2)}
	want := []float64{1, math.Exp(0.005), math.Exp(-0.04), math.Exp(0.01 - 0.45), 0.02}
	if !floats.EqualApprox(got, want, 1e-14) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := curve.Forwards(); !floats.EqualApprox(got, []float64{-0.01, 0.05}, 1e-14) {
		t.Errorf("the forward rates are %v", got)
	}
}

func TestMovedCurveKeepsItsShapeAndLeavesTheOriginal(t *testing.T) {
	base := day("2025-05-14")
	curve := twoRates(base)
	moved := curve.MovedTo(base + 10)
	if moved.Base() != base+10 || !slices.Equal(moved.Pillars(), twoRates(base+10).Pillars()) {
		t.Errorf("the moved curve has the pillars %v", moved.Pillars())
	}
	if !slices.Equal(curve.Pillars(), twoRates(base).Pillars()) {
		t.Errorf("the original has the pillars %v", curve.Pillars())
	}
}

func TestCurveRefusesBadPillars(t *testing.T) {
	for name, pillars := range map[string][]market.Pillar{
		"none":        nil,
		"on the base": {{Date: 100, Value: 1}},
		"repeated":    {{Date: 200, Value: 0.9}, {Date: 200, Value: 0.8}},
		"zero":        {{Date: 200, Value: 0}},
		"NaN":         {{Date: 200, Value: math.NaN()}},
		"infinite":    {{Date: 200, Value: math.Inf(1)}},
	} {
		if _, err := market.NewCurve(100, pillars); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

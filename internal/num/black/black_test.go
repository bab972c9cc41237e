package black

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

// sweep visits log-moneyness from 0 to 30 and total vols from 1e-7 to 12, wherever the value can be inverted.
func sweep(visit func(x, s, value float64)) {
	for x := 1e-12; x < 30; x *= 1.21 {
		for s := 1e-7; s < 12; s *= 1.07 {
			if value := TimeValue(x, s); value >= MinTimeValue {
				visit(-x, s, value)
			}
		}
	}
}

func TestTimeValueIsTheIntegralOfVega(t *testing.T) {
	for _, x := range []float64{0, 1e-6, 0.01, 0.3, 0.99, 1.01, 4} {
		for _, s := range []float64{1e-6, 1e-3, 0.05, 0.49, 0.51, 1.5, 6} {
			got := TimeValue(x, s) - TimeValue(x, s/2)
			want := quad.Fixed(func(s float64) float64 { return Vega(x, s) }, s/2, s, 200, nil, 0)
			if math.Abs(got-want) > 1e-12*want {
				t.Errorf("x %g, s %g: got %g, want %g", x, s, got, want)
			}
		}
	}
}

func TestTotalVolIsExactToTheConditioningOfThePrice(t *testing.T) {
	const epsilon = 0x1p-52
	sweep(func(x, s, value float64) {
		tolerance := 16 * epsilon * (s + value/Vega(x, s))
		if got := TotalVol(x, value); !(math.Abs(got-s) <= tolerance) {
			t.Fatalf("x %g: got %.17g, want %.17g", x, got, s)
		}
	})
}

func TestInversionTakesTwoStepsForAnyTradedOption(t *testing.T) {
	sweep(func(x, s, value float64) {
		limit := 4
		if x > -3 && s < 1.3 {
			limit = 2
		}
		if _, steps := invert(x, value); steps > limit {
			t.Fatalf("x %g, s %g: %d steps", x, s, steps)
		}
	})
}

func TestTotalVolIsNaNOutsideTheRangeOfValues(t *testing.T) {
	for _, value := range []float64{-1, 0, math.Exp(-0.1), 2, math.NaN()} {
		if got := TotalVol(0.2, value); !math.IsNaN(got) {
			t.Errorf("value %g gave %g", value, got)
		}
	}
}

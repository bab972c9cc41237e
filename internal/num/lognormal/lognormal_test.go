package lognormal

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/recal/recal/internal/num/black"
)

func TestAQuantizersDistortionTendsToZadorsLimit(t *testing.T) {
	for points := 32; points <= 1024; points *= 2 { // Past that, this sum cancels to rounding.
		q, distortion := NewQuantizer(points), 1.0
		for i, x := range q.Points {
			distortion -= q.Weights[i] * x * x
		}
		n := float64(points)
		if share := distortion * n * n / (math.Pi * math.Sqrt(3) / 2); !(share < 1.001 && share > 1-3/n) {
			t.Errorf("%d points have %g of the limit's distortion", points, share)
		}
	}
}

func TestLocalTimeGivesTheIntegralOfBlacksFormula(t *testing.T) {
	const spot, years = 100, 5
	for _, m := range []Motion{{0, 0.3}, {0.125, 0.5}, {0.1, 0.1}, {-0.05, 1}} {
		for _, strike := range []float64{70, 100, 130} {
			for _, side := range []float64{1, -1} {
				want := quad.Fixed(func(root float64) float64 {
					forward := spot * math.Exp(m.Drift*root*root)
					return 2 * root * (max(side*(forward-strike), 0) + math.Sqrt(forward*strike)*black.TimeValue(math.Log(forward/strike), m.Vol*root))
				}, 0, math.Sqrt(years), 200, nil, 0)
				if got := m.Accumulated(side*spot, side*strike, years); !(math.Abs(got-want) < 1e-5) {
					t.Errorf("%v, strike %g, side %g: got %.9g, want %.9g", m, strike, side, got, want)
				}
			}
		}
	}
}

package passage

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func TestProbabilityIntegratesTheInverseGaussianDensity(t *testing.T) {
	// The last case has an exponent of 5,000, where the plain product would be Inf × 0.
	for _, c := range [][4]float64{{0.7, 0.02, 0.25, 5}, {0.3, -0.2, 0.1, 2}, {0.5, -0.5, 0.01, 1.01}} {
		distance, drift, vol, years := c[0], c[1], c[2], c[3]
		want := quad.Fixed(func(s float64) float64 {
			z := (distance + drift*s) / (vol * math.Sqrt(s))
			return distance / (vol * math.Sqrt(2*math.Pi*s*s*s)) * math.Exp(-z*z/2)
		}, 0, years, 400, nil, 0)
		if got := Probability(distance, drift, vol, years); !(math.Abs(got-want) < 1e-11) {
			t.Errorf("%v: got %v, want %v", c, got, want)
		}
	}
}

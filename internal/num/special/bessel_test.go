package special_test

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/num/special"
)

func TestBesselFunctionsOfOrderOneHalfAreElementary(t *testing.T) {
	for _, z := range []float64{1e-8, 0.3, 7, 499, 502, 1e5} {
		wantI, wantK := z+math.Log(-math.Expm1(-2*z))-math.Log(2*math.Pi*z)/2, math.Log(math.Pi/(2*z))/2-z
		i, k := special.LogBesselI(0.5, z), special.LogBesselK(-0.5, z)
		if tolerance := 1e-13 * max(1, z); !(math.Abs(i-wantI) < tolerance && math.Abs(k-wantK) < tolerance) {
			t.Errorf("at %g: ln I = %.16g and ln K = %.16g, want %.16g and %.16g", z, i, k, wantI, wantK)
		}
	}
}

func TestBesselFunctionsMeetTheirWronskian(t *testing.T) {
	for _, order := range []float64{-0.8, 0, 1, 12.3, 400} {
		for _, z := range []float64{1e-4, 1, 40, 900} {
			product := func(i, k float64) float64 { return z * math.Exp(special.LogBesselI(i, z)+special.LogBesselK(k, z)) }
			if got := product(order, order+1) + product(order+1, order); !(math.Abs(got-1) < 1e-10) {
				t.Errorf("order %g at %g: %.14g, want 1", order, z, got)
			}
		}
	}
}

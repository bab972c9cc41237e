package mixture_test

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/num/mixture"
)

func TestADensityTooSmallForAFloatKeepsItsLogarithm(t *testing.T) {
	var law mixture.Normal
	law.Add(0.75, 0, 0.01)
	law.Add(0.25, 1, 1)
	x, got := []float64{5, 101}, make([]float64, 2)
	law.LogDensities(got, x)
	for i := range x {
		if want := math.Log(0.25/math.Sqrt(2*math.Pi)) - (x[i]-1)*(x[i]-1)/2; !(math.Abs(got[i]-want) < 1e-11) {
			t.Errorf("at %g: %.15g, want %.15g", x[i], got[i], want)
		}
	}
}

package curvature

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestHessianMatchesTheFormulaAndSkipsHeldVariables(t *testing.T) {
	f, x := func(x []float64) float64 { return x[0] * x[0] * x[1] * x[1] * x[2] }, []float64{1, 2, 3}
	got := Hessian(f, x, f(x), []float64{1e-4, 2e-4, 0})
	if want := mat.NewSymDense(3, []float64{24, 24, 0, 24, 6, 0, 0, 0, 0}); !mat.EqualApprox(got, want, 1e-6) {
		t.Errorf("got %v", mat.Formatted(got))
	}
}

func TestVariancesAreInfiniteOnlyWhereInformationIsLacking(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct{ information, want []float64 }{
		"regular, in mixed units": {[]float64{2e20, 1e10, 0, 1e10, 2, 0, 0, 0, 4}, []float64{2e-20 / 3, 2.0 / 3, 0.25}},
		"two that trade off":      {[]float64{1, 2, 0, 2, 4, 0, 0, 0, 4}, []float64{inf, inf, 0.25}},
		"one with no effect":      {[]float64{1, 0, 0, 0, 0, 0, 0, 0, 4}, []float64{1, inf, 0.25}},
		"a saddle":                {[]float64{1, 3, 0, 3, 1, 0, 0, 0, 4}, []float64{inf, inf, 0.25}},
	} {
		got := Variances(mat.NewSymDense(3, c.information), 1e6)
		if !floats.EqualFunc(got, c.want, func(g, w float64) bool { return g == w || math.Abs(g/w-1) < 1e-12 }) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

package fourier

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/recal/recal/internal/num/affine"
	"github.com/recal/recal/internal/num/formula"
)

// A small variance with a large volatility of its own has few finite moments, and a transform that decays slowly.
func TestAGridMeetsItsToleranceUnderHeavyTails(t *testing.T) {
	pr := New(func(z, years formula.Expr, p []formula.Expr) formula.Expr {
		equation := affine.Riccati{C: z.Mul(z.Plus(-1)).Times(0.5), B: p[1].Sub(p[4].Mul(p[3]).Mul(z)), Sigma: p[3]}
		return equation.Solve(years).Exponent(p[0], p[1], p[2])
	}, 5)
	random, grids := rand.New(rand.NewPCG(1, 1)), 0
	between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	for range 500 {
		p := []float64{between(1e-3, 1), between(0.01, 30), between(1e-3, 1), between(0.3, 20), 1.8*random.Float64() - 0.9}
		e, tolerance := NewExpiry(between(0.02, 5), []float64{-0.6, -0.1, 0, 0.3}), between(1e-9, 1e-5)
		got, want := Columns(1, 4), Columns(1, 4)
		if err := pr.PreciseTimeValues(want, e, p); err != nil {
			continue
		}
		if err := pr.TimeValues(got, e, p, tolerance); err != nil {
			t.Fatal(err)
		}
		if _, ok := pr.planGrid(e, tolerance); ok {
			grids++
		}
		for i, k := range e.logStrikes {
			if miss := got[0][i] - want[0][i]; !(math.Abs(miss) <= tolerance) {
				t.Errorf("%.3g at %.3g years: the value at %v is off by %g, over %g", p, e.years, k, miss, tolerance)
			}
		}
	}
	if grids < 250 {
		t.Errorf("only %d cases were priced on a grid", grids)
	}
}

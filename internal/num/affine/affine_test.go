package affine

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/num/formula"
)

// integrate returns y(t), ∫y dt and ∫dt/(1 - m y) by the Runge-Kutta rule.
func integrate(c, start complex128, b, sigma, m, years float64) (state [3]complex128) {
	const steps = 4000
	h := complex(years/steps, 0)
	slope := func(y complex128) complex128 { return c - complex(b, 0)*y + complex(sigma*sigma/2, 0)*y*y }
	state[0] = start
	for range steps {
		from, y := state[0], state[0]
		for _, stage := range [4][2]complex128{{1, 0.5}, {2, 0.5}, {2, 1}, {1, 0}} {
			weight := h * stage[0] / 6
			state = [3]complex128{state[0] + weight*slope(y), state[1] + weight*y, state[2] + weight/(1-complex(m, 0)*y)}
			y = from + h*stage[1]*slope(y)
		}
	}
	return state
}

func TestSolutionMatchesIntegrationDownToNoVolatilityAndNoJump(t *testing.T) {
	for _, sigma := range []float64{0, 1e-7, 0.4, 3} {
		for _, m := range []float64{0, 1e-9, 0.3} {
			for _, c := range []complex128{0, -1, -8 + 3i} {
				for _, years := range []float64{0.01, 12} {
					const b = 0.7
					want := integrate(c, c/4, b, sigma, m, years)
					for part := range want {
						got := formula.Value(func(c formula.Expr, _ []formula.Expr) formula.Expr {
							s := Riccati{c, c.Constant(b), c.Constant(sigma)}.SolveFrom(c.Times(0.25), c.Constant(years))
							return [...]formula.Expr{s.End, s.Integral, s.Jumps(c.Constant(1), c.Constant(m))}[part]
						}, c, nil)
						if !(cmplx.Abs(got-want[part]) <= 1e-7*cmplx.Abs(want[part])) {
							t.Errorf("sigma %g, m %g, c %v, %g years: part %d is %v, want %v", sigma, m, c, years, part, got, want[part])
						}
					}
				}
			}
		}
	}
}

func TestStepHasTheExactMeanAndVarianceAndStaysPositive(t *testing.T) {
	const kappa, theta, start, years = 2, 0.05, 0.01, 0.1
	random, ends, kept := rand.New(rand.NewPCG(1, 2)), make([]float64, 200_000), math.Exp(-kappa*years)
	for _, sigma := range []float64{0, 0.2, 1} {
		for i := range ends {
			ends[i] = start
			if (SquareRoot{kappa, theta, sigma}).Step(&ends[i], years, random); ends[i] < 0 {
				t.Fatalf("sigma %g: the step ends at %g", sigma, ends[i])
			}
		}
		mean, variance := stat.MeanVariance(ends, nil)
		wantMean, wantVariance := theta+(start-theta)*kept, sigma*sigma*(1-kept)/kappa*(start*kept+theta*(1-kept)/2)
		if math.Abs(mean/wantMean-1) > 0.02 || math.Abs(variance-wantVariance) > 0.04*wantVariance+1e-20 {
			t.Errorf("sigma %g: the mean and variance are %g and %g, want %g and %g", sigma, mean, variance, wantMean, wantVariance)
		}
	}
}

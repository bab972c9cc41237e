package formula

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/recal/recal/internal/num/vec"
)

// recorded uses every operation, repeats operands, and ignores its last scalar.
func recorded(z Expr, p []Expr) Expr {
	a := p[0].Mul(p[0]).Sub(z.Mul(p[1])).Sqrt()
	b := a.Times(-0.3).Expm1().Div(a.Add(p[1]))
	return b.Log1p().Sub(b.Mul(b).Exp()).Add(a.Plus(2).Inv()).Sub(p[2])
}

func plain(z complex128, p []float64) complex128 {
	a := cmplx.Sqrt(complex(p[0]*p[0], 0) - z*complex(p[1], 0))
	b := (cmplx.Exp(-0.3*a) - 1) / (a + complex(p[1], 0))
	return cmplx.Log(1+b) - cmplx.Exp(b*b) + 1/(a+2) - complex(p[2], 0)
}

func TestProgramMatchesPlainArithmeticAndItsDifferences(t *testing.T) {
	p := []float64{1.3, 0.7, -0.4, 9}
	program := Compile(len(p), func(z Expr, p []Expr) []Expr {
		y := recorded(z, p)
		return append([]Expr{y}, Gradient(y, z, p)...)
	})
	program.Set(p)
	for _, quads := range []int{1, 2, chunk, 2*chunk + 1} {
		points, results := make([]vec.Quad, quads), make([][]vec.Quad, 1+len(p))
		for i := range quads * vec.Lanes {
			vec.Set(points, i, complex(0.5, float64(i)/7))
		}
		for r := range results {
			results[r] = make([]vec.Quad, quads)
		}
		program.Run(results, points)
		for i := range quads * vec.Lanes {
			z := vec.At(points, i)
			if got, want := vec.At(results[0], i), plain(z, p); !(cmplx.Abs(got-want) < 1e-14) {
				t.Fatalf("at %v got %v, want %v", z, got, want)
			}
			for j := range p {
				up, down := slices.Clone(p), slices.Clone(p)
				up[j], down[j] = p[j]+1e-5, p[j]-1e-5
				got, want := vec.At(results[1+j], i), z*(plain(z, up)-plain(z, down))/2e-5
				if !(cmplx.Abs(got-want) < 1e-8) {
					t.Fatalf("at %v derivative %d is %v, want %v", z, j, got, want)
				}
			}
		}
	}
}

func TestAResultThatIgnoresThePointFillsItsSlice(t *testing.T) {
	program := Compile(1, func(_ Expr, p []Expr) []Expr { return []Expr{p[0].Times(2)} })
	program.Set([]float64{3})
	got := make([]vec.Quad, chunk+3)
	program.Run([][]vec.Quad{got}, make([]vec.Quad, len(got)))
	if !slices.Equal(got, slices.Repeat([]vec.Quad{vec.Splat(6)}, len(got))) {
		t.Errorf("got %v", got)
	}
}

func TestIgnoredNamesTheScalarsThatPlayNoPart(t *testing.T) {
	if got := Ignored(4, recorded); !slices.Equal(got, []bool{false, false, false, true}) {
		t.Errorf("got %v", got)
	}
}

func TestDomainsEndInNaN(t *testing.T) {
	positive, onAxis := func(z Expr, _ []Expr) Expr { return z.Positive() }, func(z Expr, _ []Expr) Expr { return z.Real() }
	for z, inside := range map[complex128][2]bool{2: {true, true}, -2: {false, true}, 1 + 1i: {true, false}, 1i: {false, false}} {
		if got := [2]bool{Value(positive, z, nil) == z, Value(onAxis, z, nil) == z}; got != inside {
			t.Errorf("%v is kept by %v, want %v", z, got, inside)
		}
	}
}

// The definition is erfcx(z) = 2/√π ∫ exp(-t² - 2zt) dt, from 0 to ∞.
func TestErfcxAndItsDerivativeMatchItsIntegral(t *testing.T) {
	erfcx := func(z Expr, p []Expr) Expr { return z.Add(p[0]).Erfcx() }
	slope := func(z Expr, p []Expr) Expr { return Gradient(erfcx(z, p), z.Constant(1), p)[0] }
	for _, z := range []complex128{0, 0.3, -2, 9, 1i, 0.1 - 3i, -0.5 + 2i, -0.2 - 12i, 4 + 6i} {
		var value, derivative complex128
		nodes, weights := make([]float64, 400), make([]float64, 400)
		quad.Legendre{}.FixedLocations(nodes, weights, 0, 10)
		for i, x := range nodes {
			term := complex(2/math.SqrtPi*weights[i], 0) * cmplx.Exp(-complex(x, 0)*(complex(x, 0)+2*z))
			value, derivative = value+term, derivative-complex(2*x, 0)*term
		}
		if got := Value(erfcx, z, []float64{0}); !(cmplx.Abs(got/value-1) < 1e-12) {
			t.Errorf("at %v got %v, want %v", z, got, value)
		}
		if got := Value(slope, z, []float64{0}); !(cmplx.Abs(got/derivative-1) < 1e-10) {
			t.Errorf("at %v the derivative is %v, want %v", z, got, derivative)
		}
	}
}

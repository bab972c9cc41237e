package testfuncs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/optimize"
)

// Valley is a least-squares problem that a local search solves from its start.
type Valley struct {
	Name string
	optimize.Problem
	// Least is the loss at the minimum.
	Least float64
}

// Valleys returns problems from J. J. Moré, B. S. Garbow and K. E. Hillstrom, Testing unconstrained optimization
// software, ACM Transactions on Mathematical Software 7, 1981, inside bounds; and some where the bounds matter.
func Valleys() []Valley {
	banana := func(r, x []float64) { r[0], r[1] = 10*(x[1]-x[0]*x[0]), 1-x[0] }
	return []Valley{
		valley("Rosenbrock", 2, banana, 0, -5, 5, -1.2, 1),
		valley("Rosenbrock in a vast box", 2, banana, 0, -1e4, 1e4, -1.2, 1),
		valley("Rosenbrock against a bound", 2, banana, 0.25, -2, 0.5, -1.2, 0.5),
		valley("Powell singular", 4, powellSingular, 0, -4, 5, 3, -1, 0, 1),
		valley("Wood", 6, wood, 0, -10, 10, -3, -1, -3, -1),
		valley("Jennrich and Sampson", 10, jennrichSampson, 124.3621823556, -1, 1, 0.3, 0.4),
		valley("Brown and Dennis", 20, brownDennis, 85822.2016263563, -30, 30, 25, 5, -5, -1),
		valley("corner", 2, func(r, x []float64) { r[0], r[1] = x[0]+x[1]-5, x[0]-x[1] }, 9, 0, 1, 0, 0.3),
		valley("tiny units", 2, func(r, x []float64) { r[0], r[1] = math.Exp(1e9*x[0])-2, 1e9*(x[1]-x[0]) }, 0, 0, 3e-9, 0, 2e-9),
		valley("redundant", 2, func(r, x []float64) { r[0], r[1] = x[0]+x[1]-1, x[0]+x[1]-3 }, 2, -5, 5, 4, 4),
	}
}

func valley(name string, m int, residuals func(r, x []float64), least, lower, upper float64, start ...float64) Valley {
	return Valley{Name: name, Least: least, Problem: optimize.Problem{
		Residuals: &optimize.Residuals{Len: m, Eval: func(r []float64, _ *mat.Dense, x []float64) { residuals(r, x) }},
		Lower:     slices.Repeat([]float64{lower}, len(start)),
		Upper:     slices.Repeat([]float64{upper}, len(start)),
		Start:     start,
	}}
}

func powellSingular(r, x []float64) {
	a, b := x[1]-2*x[2], x[0]-x[3]
	r[0], r[1], r[2], r[3] = x[0]+10*x[1], math.Sqrt(5)*(x[2]-x[3]), a*a, math.Sqrt(10)*b*b
}

func wood(r, x []float64) {
	r[0], r[1] = 10*(x[1]-x[0]*x[0]), 1-x[0]
	r[2], r[3] = math.Sqrt(90)*(x[3]-x[2]*x[2]), 1-x[2]
	r[4], r[5] = math.Sqrt(10)*(x[1]+x[3]-2), (x[1]-x[3])/math.Sqrt(10)
}

func jennrichSampson(r, x []float64) {
	for i := range r {
		k := float64(i + 1)
		r[i] = 2 + 2*k - math.Exp(k*x[0]) - math.Exp(k*x[1])
	}
}

func brownDennis(r, x []float64) {
	for i := range r {
		t := float64(i+1) / 5
		a, b := x[0]+t*x[1]-math.Exp(t), x[2]+x[3]*math.Sin(t)-math.Cos(t)
		r[i] = a*a + b*b
	}
}

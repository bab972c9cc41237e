package optimize

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// quadratic is the local model g·d + ½ dᵀHd of the change in the objective over a step d, with the means to minimise it
// inside the bounds. Steps are measured in widths of the box.
type quadratic struct {
	run      *Run
	gradient []float64     // g
	hessian  *mat.SymDense // H
	step     []float64     // d, as solve leaves it

	least, most []float64 // the bounds on d
	held        []bool    // the active set: variables that sit on a bound
	free        []int
	factor, rhs []float64
}

func newQuadratic(run *Run) *quadratic {
	n := len(run.problem.Lower)
	return &quadratic{
		run: run, gradient: make([]float64, n), hessian: mat.NewSymDense(n, nil), step: make([]float64, n),
		least: make([]float64, n), most: make([]float64, n), held: make([]bool, n), free: make([]int, 0, n),
		factor: make([]float64, n*n), rhs: make([]float64, n),
	}
}

// solve finds the step from x that minimises the model plus ½ damping |d|², by a primal active-set method (Nocedal and
// Wright, Numerical Optimization, 2006, section 16.5). It reports false if the damped Hessian is not positive definite.
func (q *quadratic) solve(x []float64, damping float64) bool {
	lower, upper := q.run.Bounds()
	for i, g := range q.gradient {
		q.least[i], q.most[i] = (lower[i]-x[i])/q.run.unit(i), (upper[i]-x[i])/q.run.unit(i)
		q.step[i], q.held[i] = 0, q.blocked(i, 0, g)
	}
	for range 4 * (len(x) + 1) { // the limit guards against cycling through rounding
		if !q.newton(damping) {
			return false
		}
		if !q.advance() && !q.release(damping) {
			break
		}
	}
	return true
}

// blocked reports whether a bound keeps variable i from going down the slope from d.
func (q *quadratic) blocked(i int, d, slope float64) bool {
	return d <= q.least[i] && slope >= 0 || d >= q.most[i] && slope <= 0
}

// slope is the derivative of the damped model along variable i at the current step.
func (q *quadratic) slope(i int, damping float64) float64 {
	return q.gradient[i] + damping*q.step[i] + rowDot(q.hessian, i, q.step)
}

// rowDot is element i of the product av.
func rowDot(a *mat.SymDense, i int, v []float64) (sum float64) {
	for j, d := range v {
		sum += a.At(i, j) * d
	}
	return sum
}

// newton leaves in rhs the move of the free variables to the minimum of the model.
func (q *quadratic) newton(damping float64) bool {
	q.free = q.free[:0]
	for i, held := range q.held {
		if !held {
			q.free = append(q.free, i)
		}
	}
	n := len(q.free)
	if n == 0 {
		return true
	}
	for a, i := range q.free {
		for b := a; b < n; b++ {
			q.factor[a*n+b] = q.hessian.At(i, q.free[b])
		}
		// The nudge keeps a singular Hessian positive definite through rounding.
		q.factor[a*n+a] = q.factor[a*n+a]*(1+1e-13) + damping
		q.rhs[a] = -q.slope(i, damping)
	}
	root, ok := lapack64.Potrf(blas64.Symmetric{Uplo: q.hessian.RawSymmetric().Uplo, N: n, Stride: n, Data: q.factor})
	if ok {
		lapack64.Potrs(root, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: q.rhs})
	}
	return ok && finite(floats.Sum(q.rhs[:n]))
}

// advance makes the move in rhs as far as the first bound, and reports whether it met one.
func (q *quadratic) advance() bool {
	share, met, wall := 1.0, -1, 0.0
	for a, i := range q.free {
		wanted := q.step[i] + q.rhs[a]
		if allowed := clamp(wanted, q.least[i], q.most[i]); allowed != wanted {
			if s := (allowed - q.step[i]) / q.rhs[a]; s <= share {
				share, met, wall = s, i, allowed
			}
		}
	}
	for a, i := range q.free {
		q.step[i] += share * q.rhs[a]
	}
	if met >= 0 {
		q.step[met], q.held[met] = wall, true
	}
	return met >= 0
}

// release frees the held variable that pulls hardest away from its bound, and reports whether there was one.
func (q *quadratic) release(damping float64) bool {
	hardest, pull := -1, 0.0
	for i, held := range q.held {
		if !held {
			continue
		}
		if slope := q.slope(i, damping); !q.blocked(i, q.step[i], slope) && math.Abs(slope) > pull {
			hardest, pull = i, math.Abs(slope)
		}
	}
	if hardest >= 0 {
		q.held[hardest] = false
	}
	return hardest >= 0
}

// fall is the decrease that the undamped model predicts for the step.
func (q *quadratic) fall() (sum float64) {
	for i, d := range q.step {
		sum -= d * (q.gradient[i] + q.slope(i, 0)) / 2
	}
	return sum
}

func (q *quadratic) length() float64 { return floats.Norm(q.step, 2) }

// move writes the point that lies a multiple of the step away from x. A variable that reaches a bound lands on it exactly.
func (q *quadratic) move(to, x []float64, multiple float64) {
	lower, upper := q.run.Bounds()
	for i, d := range q.step {
		switch d *= multiple; {
		case d <= q.least[i]:
			to[i] = lower[i]
		case d >= q.most[i]:
			to[i] = upper[i]
		default:
			to[i] = clamp(x[i]+d*q.run.unit(i), lower[i], upper[i])
		}
	}
}

package optimize

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// linearization is a least-squares problem at one point: the residuals r, their loss and their Jacobian J.
type linearization struct {
	run       *Run
	x         []float64
	residuals []float64
	jacobian  *mat.Dense
	loss      float64
}

func newLinearization(run *Run) *linearization {
	m, n := run.problem.Residuals.Len, len(run.problem.Lower)
	return &linearization{run: run, x: make([]float64, n), residuals: make([]float64, m), jacobian: mat.NewDense(m, n, nil)}
}

// eval moves to x and returns the loss. An analytic Jacobian is taken in the same call: it shares most of its work
// with the residuals, and most trial points are accepted.
func (l *linearization) eval(x []float64) float64 {
	var jacobian *mat.Dense
	if l.run.problem.Residuals.HasJacobian {
		jacobian = l.jacobian
	}
	l.loss = l.run.evalResiduals(l.residuals, jacobian, x)
	copy(l.x, x)
	return l.loss
}

// complete fills the Jacobian by finite differences, unless eval left a finite one. It reports whether there is one.
func (l *linearization) complete() bool {
	if l.run.problem.Residuals.HasJacobian && finite(floats.Sum(l.jacobian.RawMatrix().Data)) {
		return true
	}
	l.jacobian.Zero()
	for j := range l.x {
		if l.run.width(j) == 0 {
			continue
		}
		moved, ok := l.run.forward(l.run.Eval, l.x, j)
		if !ok {
			return false
		}
		for i, r := range l.run.residuals {
			l.jacobian.Set(i, j, (r-l.residuals[i])/moved.x)
		}
	}
	return true
}

// gradient writes 2 Jᵀψ(r) per width of the box, where ψ clips a residual at the knee of the loss. Given the point's own
// residuals, that is the gradient of the loss.
func (l *linearization) gradient(gradient, residuals []float64) {
	clear(gradient)
	knee, n, data := l.run.problem.Residuals.knee(), len(gradient), l.jacobian.RawMatrix().Data
	for i, r := range residuals {
		if math.Abs(r) > knee {
			r = math.Copysign(knee, r)
		}
		for j, slope := range data[i*n:][:n] {
			gradient[j] += r * slope
		}
	}
	for j := range gradient {
		gradient[j] *= 2 * l.run.unit(j)
	}
}

// hessian writes the Gauss-Newton matrix 2 JᵀWJ, per width of the box. A residual past the knee δ has the weight
// caution·δ/|r|. At a caution of one that is iterative reweighting, which is safe but slow; at zero it is the true
// curvature of the loss, which is quick near the minimum.
func (l *linearization) hessian(hessian *mat.SymDense, caution float64) {
	hessian.Zero()
	knee, n := l.run.problem.Residuals.knee(), len(l.x)
	data, sums := l.jacobian.RawMatrix().Data, hessian.RawSymmetric().Data
	for i, r := range l.residuals {
		weight, row := 1.0, data[i*n:][:n]
		if size := math.Abs(r); size > knee {
			weight = caution * knee / size
		}
		for j, slope := range row {
			slope *= weight
			tail := row[j:]
			sum := sums[j*n+j:][:len(tail)]
			for k, other := range tail {
				sum[k] += slope * other
			}
		}
	}
	for j := range n {
		for k := j; k < n; k++ {
			sums[j*n+k] *= 2 * l.run.unit(j) * l.run.unit(k)
		}
	}
}

// bend takes from the residuals their linear change since from, which leaves those of from plus the second-order
// change, and writes the gradient that the Jacobian of from gives them.
func (l *linearization) bend(gradient []float64, from *linearization) {
	floats.SubTo(gradient, l.x, from.x)
	for i := range l.residuals {
		l.residuals[i] -= floats.Dot(from.jacobian.RawRowView(i), gradient)
	}
	from.gradient(gradient, l.residuals)
}

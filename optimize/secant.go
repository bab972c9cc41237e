package optimize

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// secant estimates S = 2 Σ ψ(r) ∇²r, the part of the loss's Hessian that Gauss-Newton leaves out. Without it, a fit whose
// residuals stay large, as those to market data do, converges only linearly.
//
// J. E. Dennis, D. M. Gay and R. E. Welsch, An adaptive nonlinear least-squares algorithm, ACM Transactions on
// Mathematical Software 7, 1981.
type secant struct {
	matrix *mat.SymDense
	// The last step s, the change y in the gradient over it, and the part of y that S should explain and does not.
	moved, turned, missed []float64
}

func newSecant(n int) *secant {
	return &secant{mat.NewSymDense(n, nil), make([]float64, n), make([]float64, n), make([]float64, n)}
}

// record notes a step, and the gradient at its start. It returns ½ sᵀSs, by which S lessens the predicted fall.
func (s *secant) record(from, to *linearization, gradient []float64) (curve float64) {
	for i := range s.moved {
		s.moved[i] = (to.x[i] - from.x[i]) / to.run.unit(i)
	}
	copy(s.turned, gradient)
	for i, d := range s.moved {
		curve += d * rowDot(s.matrix, i, s.moved) / 2
	}
	return curve
}

// update makes S explain how the Jacobian changed over the recorded step, given the gradient at its end.
func (s *secant) update(from, to *linearization, gradient []float64) {
	floats.SubTo(s.turned, gradient, s.turned)
	from.gradient(s.missed, to.residuals)
	floats.SubTo(s.missed, gradient, s.missed)
	assumed, seen := 0.0, floats.Dot(s.moved, s.turned)
	for i, d := range s.moved {
		assumed += d * rowDot(s.matrix, i, s.moved)
	}
	// S shrinks with the residuals, so it is first cut down to the size just observed.
	if size := math.Abs(floats.Dot(s.moved, s.missed) / assumed); size < 1 {
		floats.Scale(size, s.matrix.RawSymmetric().Data)
	}
	if !(seen > 0) {
		return
	}
	for i := range s.missed {
		s.missed[i] -= rowDot(s.matrix, i, s.moved)
	}
	along := floats.Dot(s.missed, s.moved) / seen
	for i, y := range s.turned {
		for j := i; j < len(s.turned); j++ {
			change := s.missed[i]*s.turned[j] + y*s.missed[j] - along*y*s.turned[j]
			s.matrix.SetSym(i, j, s.matrix.At(i, j)+change/seen)
		}
	}
}

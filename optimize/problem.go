package optimize

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// Problem is a function to minimise in a box. Set either Func or Residuals. The functions must not keep or change x.
type Problem struct {
	// Func is the objective. It returns NaN where it is not defined.
	Func func(x []float64) float64
	// Grad writes the gradient of Func. Nil selects finite differences.
	Grad func(grad, x []float64)
	// Residuals makes this a least-squares problem, whose objective is their loss.
	Residuals *Residuals
	// Lower and Upper are the finite bounds of each variable. Equal bounds fix it.
	Lower, Upper []float64
	// Start is the first guess, moved inside the bounds if need be. Nil selects the centre of the box.
	Start []float64
}

// Residuals are the errors of a least-squares problem.
type Residuals struct {
	// Len is the number of residuals.
	Len int
	// Eval writes the residuals at x into r, or NaN where they are not defined. If jac is not nil it also writes their
	// derivatives, one row per residual and one column per variable.
	Eval func(r []float64, jac *mat.Dense, x []float64)
	// HasJacobian says that Eval can fill jac. Otherwise jac is always nil, and finite differences are used.
	HasJacobian bool
	// HuberAt is the size δ of residual from which the loss grows linearly: a larger one costs 2δ|r| - δ² in place of
	// r². Zero selects the plain sum of squares.
	HuberAt float64
}

// knee is the size of residual up to which the loss is its square.
func (res *Residuals) knee() float64 {
	if res.HuberAt == 0 {
		return math.Inf(1)
	}
	return res.HuberAt
}

func (res *Residuals) loss(r []float64) (sum float64) {
	knee := res.knee()
	for _, e := range r {
		if size := math.Abs(e); size > knee {
			sum += knee * (2*size - knee)
		} else {
			sum += e * e
		}
	}
	return sum
}

func (p *Problem) check() error {
	switch n := len(p.Lower); {
	case (p.Func == nil) == (p.Residuals == nil):
		return errors.New("set either Func or Residuals")
	case n == 0 || len(p.Upper) != n:
		return fmt.Errorf("there are %d lower and %d upper bounds", n, len(p.Upper))
	case p.Start != nil && len(p.Start) != n:
		return fmt.Errorf("the start has %d values for %d variables", len(p.Start), n)
	}
	for i, lower := range p.Lower {
		if upper := p.Upper[i]; !finite(upper-lower) || lower > upper {
			return fmt.Errorf("the bounds %g and %g of variable %d must be finite and in order", lower, upper, i)
		}
		if p.Start != nil && math.IsNaN(p.Start[i]) {
			return fmt.Errorf("the start of variable %d is NaN", i)
		}
	}
	if res := p.Residuals; res != nil && (res.Len < 1 || res.Eval == nil || !(res.HuberAt >= 0)) {
		return errors.New("the residuals need a positive Len, an Eval, and a HuberAt that is not negative")
	}
	return nil
}

func (p *Problem) start() []float64 {
	x := make([]float64, len(p.Lower))
	for i := range x {
		if p.Start == nil {
			x[i] = p.Lower[i] + (p.Upper[i]-p.Lower[i])/2
		} else {
			x[i] = clamp(p.Start[i], p.Lower[i], p.Upper[i])
		}
	}
	return x
}

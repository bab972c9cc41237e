package search

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/optimize"
)

// LeastSquares minimises the loss of the target's residuals: the sum of their squares, each replaced by 2δ|r| - δ² past
// δ = HuberAt. A search that does not arrive is no error; see [Estimate.Converged].
func LeastSquares(ctx context.Context, target Residuals, request Request) (Estimate, error) {
	space, err := newSpace(request)
	if err != nil {
		return Estimate{}, err
	}
	mapped := &mappedResiduals{target: target, space: space, admissible: newAdmissible(&request, target.Len())}
	problem := space.problem()
	problem.Residuals = mapped.problem(request.HuberAt)
	if request.Tolerance > 0 {
		problem.local = optimize.LevenbergMarquardt{Tolerance: request.Tolerance}
	}
	if sketcher, ok := target.(Sketcher); ok {
		problem.sketch = func() *optimize.Residuals {
			return (&mappedResiduals{target: sketcher.Sketch(), space: space}).problem(request.HuberAt)
		}
	}
	found, err := minimize(ctx, problem, request, LeastSquaresMethods())
	if err != nil {
		return Estimate{}, err
	}
	if len(space.free) == 0 {
		return space.estimate(found, nil, nil), nil
	}
	if pull := request.Pull; pull != nil {
		found = space.pulled(ctx, problem.Problem, found, pull.Toward, pull.growth()*found.Value)
	}
	uncertainty, errs := mapped.assess(found.X, &request)
	uncertainty.members = mapped.admissible.points()
	return space.estimate(found, uncertainty, errs), ctx.Err()
}

// mappedResiduals is a target as a function of the search's variables. It keeps its last Jacobian, which after a local
// search is usually the one that the standard errors need.
type mappedResiduals struct {
	target     Residuals
	space      *space
	admissible *admissible
	// The target's residuals and its Jacobian, with a column for every parameter, at the point x.
	x, residuals []float64
	jacobian     *mat.Dense
}

func (m *mappedResiduals) problem(huberAt float64) *optimize.Residuals {
	return &optimize.Residuals{Len: m.target.Len(), Eval: m.eval, HasJacobian: true, HuberAt: huberAt}
}

func (m *mappedResiduals) eval(r []float64, jac *mat.Dense, x []float64) {
	if jac == nil {
		m.target.Eval(r, nil, m.space.at(x))
		m.admissible.consider(m.space.values, r)
		return
	}
	m.linearize(x)
	copy(r, m.residuals)
	from, to := m.jacobian.RawMatrix(), jac.RawMatrix()
	for j, i := range m.space.free {
		slope := m.space.slope(j)
		for row := range r {
			to.Data[row*to.Stride+j] = slope * from.Data[row*from.Stride+i]
		}
	}
}

func (m *mappedResiduals) linearize(x []float64) {
	values := m.space.at(x)
	if m.jacobian == nil {
		m.residuals, m.jacobian = make([]float64, m.target.Len()), mat.NewDense(m.target.Len(), len(values), nil)
	}
	if !slices.Equal(x, m.x) {
		m.target.Eval(m.residuals, m.jacobian, values)
		m.x = append(m.x[:0], x...)
	}
}

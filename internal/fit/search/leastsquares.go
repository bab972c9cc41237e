package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/num/curvature"
	"github.com/recal/recal/optimize"
)

// maxInflation is the variance inflation beyond which the other parameters stand in for one, even on exact data: they
// undo all but a part in 3,000 of its effect on the residuals.
const maxInflation = 1e7

// LeastSquares minimises the loss of the target's residuals: the sum of their squares, each replaced by 2δ|r| - δ² past
// δ = HuberAt. A search that does not arrive is no error; see [Estimate.Converged].
func LeastSquares(ctx context.Context, target Residuals, request Request) (Estimate, error) {
	space, err := newSpace(request)
	if err != nil {
		return Estimate{}, err
	}
	mapped := &mappedResiduals{target: target, space: space}
	problem := space.problem()
	problem.Residuals = mapped.problem(request.HuberAt)
	if sketcher, ok := target.(Sketcher); ok {
		problem.sketch = func() *optimize.Residuals {
			return (&mappedResiduals{target: sketcher.Sketch(), space: space}).problem(request.HuberAt)
		}
	}
	found, err := minimize(ctx, problem, request, LeastSquaresMethods())
	if err != nil {
		return Estimate{}, err
	}
	var errs []float64
	if len(space.free) > 0 {
		errs = mapped.standardErrors(found.X, request.HuberAt)
	}
	return space.estimate(found, errs), nil
}

// mappedResiduals is a target as a function of the search's variables. It keeps its last Jacobian, which after a local
// search is usually the one that the standard errors need.
type mappedResiduals struct {
	target Residuals
	space  *space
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

// standardErrors returns those of the variables at x, from s²(JᵀJ)⁻¹. Variables on a bound stay in J: holding one that
// the data leave loose would make those that trade off against it look known.
func (m *mappedResiduals) standardErrors(x []float64, huberAt float64) []float64 {
	m.linearize(x)
	free := m.space.free
	information := mat.NewSymDense(len(free), nil)
	for j, a := range free {
		for k, b := range free[:j+1] {
			product := mat.Dot(m.jacobian.ColView(a), m.jacobian.ColView(b))
			information.SetSym(j, k, product*m.space.slope(j)*m.space.slope(k))
		}
	}
	noise := noiseVariance(m.residuals, len(free), huberAt)
	errs := curvature.Variances(information, maxInflation)
	for j, variance := range errs {
		if !math.IsInf(variance, 1) {
			errs[j] = math.Sqrt(noise * variance)
		}
	}
	return errs
}

// noiseVariance is s², or NaN if the residuals are too few to tell. Under a Huber loss it is the variance of the clipped
// residuals over the square of the share that are not clipped (Huber, Robust Statistics, 1981, section 7.6).
// The clip is widened to take in a fair share, as the few that a near-absolute loss sets to zero say nothing of the noise.
func noiseVariance(residuals []float64, parameters int, huberAt float64) float64 {
	if huberAt > 0 && len(residuals) > parameters {
		sizes := make([]float64, len(residuals))
		for i, r := range residuals {
			sizes[i] = math.Abs(r)
		}
		slices.Sort(sizes)
		huberAt = max(huberAt, sizes[parameters+(len(sizes)-parameters)/4])
	}
	sum, inside := 0.0, 0
	for _, r := range residuals {
		if huberAt > 0 && math.Abs(r) > huberAt {
			r = huberAt
		} else {
			inside++
		}
		sum += r * r
	}
	if len(residuals) <= parameters || inside == 0 {
		return math.NaN()
	}
	share := float64(inside) / float64(len(residuals))
	return sum / float64(len(residuals)-parameters) / (share * share)
}

package search

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/optimize"
)

// Pull draws an estimate toward earlier values, as far as a share of its error will pay for.
type Pull struct {
	// Toward are values of the request's parameters.
	Toward []float64
	// Share is the most by which the root mean square residual may grow. In a likelihood it is the most by which the
	// estimate's own expected error may, taking the move as a bias on top of its standard errors.
	Share float64
}

// A spring is a penalty on the squared relative distance from a point.
type spring struct {
	anchor, sizes []float64
	stiffness     float64
}

// stretch returns the residual of variable j, whose square is its part of the penalty, and the slope of that.
func (s *spring) stretch(x []float64, j int) (residual, slope float64) {
	slope = math.Sqrt(s.stiffness) / s.sizes[j]
	return slope * (x[j] - s.anchor[j]), slope
}

func (s *spring) penalty(x []float64) (sum float64) {
	for j := range x {
		residual, _ := s.stretch(x, j)
		sum += residual * residual
	}
	return sum
}

// pulled returns the minimum of the problem with a spring added, at which the objective is at most the budget above
// that of the free minimum. If it finds none, it returns the free one.
//
// Where the objective is quadratic, a spring of stiffness λ over a distance d costs at most λd²/4, so λ is 4·budget/d².
// A move that would cost C to undo is then undone by the share 4·budget/(4·budget + C): almost wholly if the data
// hardly care, and hardly at all if they insist.
func (s *space) pulled(ctx context.Context, problem optimize.Problem, free optimize.Result, toward []float64, budget float64) optimize.Result {
	const tries, slackening = 4, 3
	tie := &spring{anchor: s.point(toward), stiffness: 1}
	for j, x := range tie.anchor {
		tie.sizes = append(tie.sizes, s.size(j, x))
	}
	distance := tie.penalty(free.X)
	if free.Status != optimize.Converged || !(distance > 0 && budget > 0) {
		return free
	}
	tie.stiffness, problem.Start = 4*budget/distance, free.X
	for range tries {
		found, err := optimize.Minimize(ctx, tie.addedTo(problem), nil, optimize.Settings{})
		if free.Evaluations += found.Evaluations; err == nil {
			if value := found.Value - tie.penalty(found.X); value <= free.Value+budget {
				free.X, free.Value = found.X, value
				break
			}
		}
		tie.stiffness /= slackening
	}
	return free
}

func (s *spring) addedTo(problem optimize.Problem) optimize.Problem {
	if cost := problem.Func; cost != nil {
		problem.Func = func(x []float64) float64 { return cost(x) + s.penalty(x) }
		return problem
	}
	data, variables := problem.Residuals, len(s.anchor)
	problem.Residuals = &optimize.Residuals{Len: data.Len + variables, HasJacobian: true, Eval: func(r []float64, jac *mat.Dense, x []float64) {
		var top *mat.Dense
		if jac != nil {
			jac.Zero()
			top = jac.Slice(0, data.Len, 0, variables).(*mat.Dense)
		}
		data.Eval(r[:data.Len], top, x)
		asSquares(r[:data.Len], top, data.HuberAt)
		for j := range x {
			residual, slope := s.stretch(x, j)
			if r[data.Len+j] = residual; jac != nil {
				jac.Set(data.Len+j, j, slope)
			}
		}
	}}
	return problem
}

// asSquares turns residuals into those whose plain squares are their Huber loss, so that the spring's are not clipped.
func asSquares(r []float64, jac *mat.Dense, huberAt float64) {
	for i, residual := range r {
		if size := math.Abs(residual); huberAt > 0 && size > huberAt {
			root := math.Sqrt(huberAt * (2*size - huberAt))
			if r[i] = math.Copysign(root, residual); jac != nil {
				floats.Scale(huberAt/root, jac.RawRowView(i))
			}
		}
	}
}

// growth is the share by which a squared error grows when the error does by the pull's share.
func (p *Pull) growth() float64 { return p.Share * (2 + p.Share) }

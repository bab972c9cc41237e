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

// A spring is a penalty on the squared distance from a point, with a unit of length for each variable.
type spring struct {
	anchor, units []float64
	stiffness     float64
}

// stretch returns the residual of variable j, whose square is its part of the penalty, and the slope of that.
func (s *spring) stretch(x []float64, j int) (residual, slope float64) {
	slope = math.Sqrt(s.stiffness) / s.units[j]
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
// Where the objective is quadratic, a spring of stiffness λ over a distance d costs at most λd²/4, so λ starts at
// 4·budget/d². The cost grows no faster than λ², which tells how much further λ can safely go. Each variable is measured
// in units of its own free move, so that one which the market moved far neither slackens the others' springs nor drags
// a steady one along.
func (s *space) pulled(ctx context.Context, problem optimize.Problem, free optimize.Result, toward []float64, budget float64) optimize.Result {
	// The spring is stiffened toward the share aim of the budget, by a factor between least and most at a time.
	const tries, aim, least, most, leastMove = 5, 0.99, 1.02, 4, 1e-3
	tie := &spring{anchor: s.point(toward), stiffness: 1}
	for j, x := range tie.anchor {
		tie.units = append(tie.units, max(math.Abs(free.X[j]-x), leastMove*s.size(j, x)))
	}
	distance := tie.penalty(free.X)
	if free.Status != optimize.Converged || !(distance > 0 && budget > 0) {
		return free
	}
	// The stiffness is only roughly right, so each minimum need be found only to a small share of the budget.
	var local optimize.Method
	if problem.Residuals != nil {
		local = optimize.LevenbergMarquardt{Tolerance: budget / free.Value / 1000}
	}
	best := free
	tie.stiffness = 4 * budget / distance
	for range tries {
		problem.Start = best.X
		found, err := optimize.Minimize(ctx, tie.addedTo(problem), local, optimize.Settings{})
		if best.Evaluations += found.Evaluations; err != nil {
			break
		}
		value := found.Value - tie.penalty(found.X)
		factor := min(math.Sqrt(aim*budget/max(value-free.Value, 0)), most)
		if value > free.Value+budget {
			factor /= 2
		} else if best.X, best.Value = found.X, value; factor < least {
			break
		}
		tie.stiffness *= factor
	}
	return best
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

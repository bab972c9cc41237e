package joint

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// mostSteps ends a descent that crawls.
const mostSteps = 150

// descend is a local search that ends when some share of the loss is left to gain. The last digits would cost most of
// the time, and lie far below the noise.
func (f *fit) descend(ctx context.Context, loss search.Residuals, start []float64, tolerance float64) (search.Estimate, error) {
	found, err := search.LeastSquares(ctx, loss, search.Request{
		Method: schemas.MethodLeastSquares, Parameters: f.Parameters, Start: start, Tolerance: tolerance, MaxEvaluations: new(mostSteps),
	})
	f.outcome.Evaluations += found.Evaluations
	return found, err
}

// axes are parameters as the variables of a descent, which are the logarithms of those that span orders of magnitude.
type axes []models.Parameter

func (a axes) variable(i int, value float64) float64 {
	if a[i].Log && a[i].Lower > 0 {
		return math.Log(value)
	}
	return value
}

func (a axes) slope(i int, value float64) float64 {
	if a[i].Log && a[i].Lower > 0 {
		return value
	}
	return 1
}

func (a axes) values(x []float64) []float64 {
	values := slices.Clone(x)
	for i, p := range a {
		if p.Log && p.Lower > 0 {
			values[i] = math.Exp(x[i])
		}
		values[i] = min(max(values[i], p.Lower), p.Upper)
	}
	return values
}

// size is the change in a variable that moves its parameter by its own size, from a value.
func (a axes) size(i int, value float64) float64 {
	return curvefit.Size(a[i], value) / a.slope(i, value)
}

// scatter moves each parameter at random, by a few times its own size.
func (a axes) scatter(from []float64, random *rand.Rand) []float64 {
	const reach = 2
	x := make([]float64, len(a))
	for i, value := range from {
		x[i] = a.variable(i, value) + reach*a.size(i, value)*random.NormFloat64()
	}
	return a.values(x)
}

// tangent is a loss made linear about a point, less its residuals there.
type tangent struct {
	at     []float64
	slopes *mat.Dense
}

func (t tangent) Len() int { return t.slopes.RawMatrix().Rows }

func (t tangent) Eval(r []float64, jac *mat.Dense, p []float64) {
	move := floats.SubTo(make([]float64, len(p)), p, t.at)
	for i := range r {
		r[i] = floats.Dot(t.slopes.RawRowView(i), move)
	}
	if jac != nil {
		jac.Copy(t.slopes)
	}
}

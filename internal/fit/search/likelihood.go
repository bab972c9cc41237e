package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/num/curvature"
)

// Likelihood maximises logLikelihood, a function of the model's parameter values that returns NaN or -Inf where they are
// impossible. A search that does not arrive is no error; see [Estimate.Converged].
func Likelihood(ctx context.Context, logLikelihood func(p []float64) float64, request Request) (Estimate, error) {
	space, err := newSpace(request)
	if err != nil {
		return Estimate{}, err
	}
	problem := space.problem()
	problem.Func = func(x []float64) float64 { return -logLikelihood(space.at(x)) }
	found, err := minimize(ctx, problem, request, LikelihoodMethods())
	if err != nil {
		return Estimate{}, err
	}
	if pull := request.Pull; pull != nil && len(space.free) > 0 {
		// A move of δ standard errors costs δ²/2, and adds δ² to an expected squared error of one for each parameter.
		found = space.pulled(ctx, problem.Problem, found, pull.Toward, pull.growth()*float64(len(space.free))/2)
	}
	found.Value = -found.Value
	if len(space.free) == 0 {
		return space.estimate(found, nil, nil), nil
	}
	information, errs := curvature.Observed(problem.Func, found.X, space.lower, space.upper)
	return space.estimate(found, fromInformation(space, found.X, information, errs), errs), ctx.Err()
}

// fromInformation returns the uncertainty that the observed information implies. A likelihood has no known curvature
// along a variable that is on a bound, whose error is NaN, so that one is taken as known.
func fromInformation(s *space, x []float64, information *mat.SymDense, errs []float64) *Uncertainty {
	s.at(x)
	inside := &space{parameters: s.parameters, values: slices.Clone(s.values)}
	var kept []int
	var at []float64
	for j, i := range s.free {
		if !math.IsNaN(errs[j]) {
			kept, at, inside.free = append(kept, j), append(at, x[j]), append(inside.free, i)
			inside.lower, inside.upper = append(inside.lower, s.lower[j]), append(inside.upper, s.upper[j])
		}
	}
	if len(kept) == 0 {
		return nil
	}
	var subset mat.SymDense
	subset.SubsetSym(information, kept)
	return newUncertainty(inside, at, &subset, nil, 1)
}

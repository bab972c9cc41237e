package search

import (
	"context"

	"github.com/recal/recal/mle"
)

// Likelihood maximises logLikelihood, a function of the model's parameter values that returns NaN or -Inf where they are
// impossible. A search that does not arrive is no error; see [Estimate.Converged].
func Likelihood(ctx context.Context, logLikelihood func(p []float64) float64, request Request) (Estimate, error) {
	space, err := newSpace(request)
	if err != nil {
		return Estimate{}, err
	}
	mapped := func(x []float64) float64 { return logLikelihood(space.at(x)) }
	problem := space.problem()
	problem.Func = func(x []float64) float64 { return -mapped(x) }
	found, err := minimize(ctx, problem, request, LikelihoodMethods())
	if err != nil {
		return Estimate{}, err
	}
	var errs []float64
	if len(space.free) > 0 {
		errs, err = mle.StandardErrors(ctx, mle.Problem{LogLikelihood: mapped, Lower: space.lower, Upper: space.upper}, found.X)
		if err != nil {
			return Estimate{}, err
		}
	}
	found.Value = -found.Value
	return space.estimate(found, errs), nil
}

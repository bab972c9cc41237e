package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/recal/recal/annealing"
	"github.com/recal/recal/evolutionary"
	"github.com/recal/recal/optimize"
	"github.com/recal/recal/schemas"
)

// LeastSquaresMethods lists the methods of [LeastSquares], auto first.
func LeastSquaresMethods() []schemas.Method { return methodsWith(schemas.MethodLeastSquares) }

// LikelihoodMethods lists the methods of [Likelihood], auto first.
func LikelihoodMethods() []schemas.Method { return methodsWith(schemas.MethodMLE) }

func methodsWith(local schemas.Method) []schemas.Method {
	return []schemas.Method{
		schemas.MethodAuto, local, schemas.MethodAnnealing, schemas.MethodEvolutionary,
		schemas.MethodDifferentialEvolution, schemas.MethodCMAES, schemas.MethodSelection,
		schemas.MethodNelderMead, schemas.MethodQuasiNewton,
	}
}

// restarting are the global methods that go on until they find nothing better.
var restarting = []schemas.Method{
	schemas.MethodAnnealing, schemas.MethodEvolutionary, schemas.MethodDifferentialEvolution, schemas.MethodCMAES,
}

// algorithm returns what a method's name stands for. Nil is the local search that suits the problem.
func algorithm(method schemas.Method) optimize.Method {
	switch method {
	case schemas.MethodAnnealing:
		return annealing.Adaptive{}
	case schemas.MethodEvolutionary, schemas.MethodDifferentialEvolution:
		return evolutionary.DifferentialEvolution{}
	case schemas.MethodCMAES:
		return evolutionary.CMAES{}
	case schemas.MethodSelection:
		return evolutionary.Selection{}
	case schemas.MethodNelderMead:
		return optimize.NelderMead{}
	case schemas.MethodQuasiNewton:
		return optimize.QuasiNewton{}
	}
	return nil
}

// task is a problem, with what only some methods make use of.
type task struct {
	optimize.Problem
	hints [][]float64
	// local is the local search. Nil is the one that suits the problem.
	local optimize.Method
	// sketch, unless it is nil, makes a cheaper likeness of the residuals.
	sketch func() *optimize.Residuals
}

// minimize runs the request's method, which must be among those offered. An unfinished search is no error here: its
// best point is still published, as suspect.
func minimize(ctx context.Context, problem task, request Request, offered []schemas.Method) (optimize.Result, error) {
	if request.Method == "" {
		request.Method = schemas.MethodAuto
	}
	if !slices.Contains(offered, request.Method) {
		return optimize.Result{}, fmt.Errorf("the method %s cannot make this fit: choose from %v (--method)", request.Method, offered)
	}
	found, err := dispatch(ctx, problem, request)
	switch {
	case errors.Is(err, optimize.ErrUnfinished):
		return found, nil
	case errors.Is(err, optimize.ErrNotFinite):
		return found, fmt.Errorf("the model cannot be evaluated within its bounds (fix, bounds): %w", err)
	}
	return found, err
}

func dispatch(ctx context.Context, problem task, request Request) (optimize.Result, error) {
	settings := optimize.Settings{Seed: uint64(request.Seed), MaxEvaluations: request.MaxEvaluations}
	switch {
	case len(problem.Lower) == 0:
		// A problem needs a variable, and this one is not behind any parameter.
		problem.Lower, problem.Upper, problem.Start = []float64{0}, []float64{0}, nil
		return optimize.Minimize(ctx, problem.Problem, allFixed{}, settings)
	case request.Method == schemas.MethodAuto:
		return auto(ctx, problem, settings.Seed)
	case problem.Residuals != nil && slices.Contains(restarting, request.Method):
		return checkedByDescents(ctx, problem.Problem, algorithm(request.Method), settings.Seed)
	}
	return optimize.Minimize(ctx, problem.Problem, cmp.Or(algorithm(request.Method), problem.local), settings)
}

// allFixed is the method for a model that leaves nothing to look for.
type allFixed struct{}

func (allFixed) Search(run *optimize.Run, x []float64) (float64, optimize.Status) {
	return run.Eval(x), optimize.Converged
}

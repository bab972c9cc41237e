// Package mle estimates parameters by maximum likelihood, with standard errors from the observed information and the
// criteria of Akaike and Schwarz. [Maximize] does it all; [StandardErrors], [AIC] and [BIC] serve an optimum that was
// found some other way.
package mle

import (
	"context"
	"fmt"
	"math"

	"github.com/recal/recal/optimize"
)

// Problem is a likelihood to maximise in a box.
type Problem struct {
	// LogLikelihood returns NaN or -Inf where the parameters are impossible. It must not keep or change x.
	LogLikelihood func(x []float64) float64
	// Lower, Upper and Start are as in [optimize.Problem].
	Lower, Upper, Start []float64
	// Observations is the size of the sample, which only the BIC needs.
	Observations int
}

// Result is a maximum-likelihood estimate.
type Result struct {
	X             []float64
	LogLikelihood float64
	// StandardErrors are as [StandardErrors] returns them, and nil if the search did not finish.
	StandardErrors []float64
	// AIC and BIC count the parameters that are not fixed. BIC is NaN if the problem has no Observations.
	AIC, BIC float64
	// Evaluations counts those of the search, without those of the standard errors.
	Evaluations int
	Status      optimize.Status
}

// Maximize runs the method on the negated log-likelihood, which is also the value that a goal in the settings sees.
// A nil method selects a local search. The errors are those of [optimize.Minimize].
func Maximize(ctx context.Context, problem Problem, method optimize.Method, settings optimize.Settings) (Result, error) {
	if problem.LogLikelihood == nil {
		return Result{Status: optimize.Invalid}, fmt.Errorf("%w: there is no LogLikelihood", optimize.ErrInvalid)
	}
	found, err := optimize.Minimize(ctx, optimize.Problem{
		Func: problem.cost, Lower: problem.Lower, Upper: problem.Upper, Start: problem.Start,
	}, method, settings)
	free := 0
	for i := range found.X {
		if problem.Lower[i] < problem.Upper[i] {
			free++
		}
	}
	result := Result{
		X: found.X, LogLikelihood: -found.Value, Evaluations: found.Evaluations, Status: found.Status,
		AIC: AIC(-found.Value, free), BIC: BIC(-found.Value, free, problem.Observations),
	}
	if err != nil {
		return result, err
	}
	if result.StandardErrors, err = StandardErrors(ctx, problem, found.X); err != nil {
		result.Status = optimize.Cancelled
	}
	return result, err
}

func (p Problem) cost(x []float64) float64 { return -p.LogLikelihood(x) }

// AIC is Akaike's information criterion, 2k - 2 log L, for k free parameters. Lower is better.
func AIC(logLikelihood float64, parameters int) float64 {
	return 2*float64(parameters) - 2*logLikelihood
}

// BIC is Schwarz's criterion, k log n - 2 log L, for k free parameters and n observations. It is NaN without any.
func BIC(logLikelihood float64, parameters, observations int) float64 {
	if observations < 1 {
		return math.NaN()
	}
	return float64(parameters)*math.Log(float64(observations)) - 2*logLikelihood
}

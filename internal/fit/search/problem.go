// Package search runs any method on any model's objective. It maps named, bounded parameters onto the search
// packages, and says of each estimate whether the data determined it.
package search

import (
	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Residuals is a least-squares target. It is used from one goroutine, so it may keep scratch space.
type Residuals interface {
	// Len is the number of residuals.
	Len() int
	// Eval writes the weighted errors, model less market, at the model's parameter values p. If jac is not nil it
	// also writes their derivatives, one row per residual and one column per parameter. Where the model cannot be
	// evaluated it writes NaN.
	Eval(r []float64, jac *mat.Dense, p []float64)
}

// Sketcher is a target that is costly enough to be worth exploring on a cheaper likeness.
type Sketcher interface {
	// Sketch returns residuals, perhaps fewer and less accurate, whose minima are near the target's.
	Sketch() Residuals
}

// Request says what to look for and how.
type Request struct {
	Method schemas.Method
	// Parameters carry the bounds in force. One whose bounds are equal is fixed.
	Parameters []models.Parameter
	// Start is the first guess, moved inside the bounds if need be. Nil selects the parameters' typical values.
	Start []float64
	// Hints are further starts for auto, such as the fits of nested models.
	Hints [][]float64
	Seed  int64
	// Tolerance is the share of a least-squares loss that a local search may leave to gain. Zero goes to the last digits.
	Tolerance float64
	// MaxEvaluations is the budget of a method other than auto that does not restart. Nil leaves it all but unlimited.
	MaxEvaluations *int
	// HuberAt is the size of residual from which the loss grows linearly. Zero selects plain squares.
	HuberAt float64
	// HalfWidths, if the quotes have them, are half of each one's bid-ask width, in the units of its residual.
	// The quotes are then taken to be no more exact than that, and a fit with no quote to spare still has an uncertainty.
	HalfWidths []float64
	// Pull, unless it is nil, draws the estimate toward earlier values.
	Pull *Pull
}

// Estimate is the best point found.
type Estimate struct {
	// Values are in the order of the request's parameters, the fixed ones included.
	Values []float64
	// Parameters are the same values as they are published, with their states and standard errors.
	Parameters []schemas.Parameter
	// Objective is the loss, or the log-likelihood.
	Objective   float64
	Evaluations int
	// Converged is false if the last local search stopped for any reason but having arrived.
	Converged bool
	// OnBound says that some free parameter lies on a bound or all but on it, even if its state is unidentified.
	OnBound bool
	// Uncertainty gives the condition number, and a band on any function of the values. It is nil if all are fixed.
	Uncertainty *Uncertainty
}

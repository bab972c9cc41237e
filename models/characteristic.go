package models

import "github.com/recal/recal/internal/num/formula"

// Expr is a complex quantity in a model's formula. Its methods are Add, Sub, Mul and Div with another Expr, Plus and
// Times with a constant, and Inv, Exp, Expm1, Log1p and Sqrt on principal branches. Erfcx is exp(x²) erfc(x), and
// Positive and Real give NaN outside a domain. They record the formula and do no arithmetic, so what is written once
// is both differentiated exactly and run on vector kernels.
type Expr = formula.Expr

// Characteristic is a process with a known characteristic function. That is all that it takes to price European
// options and tail probabilities, with their gradients.
type Characteristic interface {
	Model
	// Cumulant returns ln E[exp(z X)], where X is the logarithm of the price after so many years over its forward.
	// At z = iu that is the logarithm of the characteristic function, and at z = 1 it is 0.
	//
	// At a real z whose moment is infinite the result must not be a finite real number. Principal roots and
	// logarithms usually see to that by themselves.
	Cumulant(z, years Expr, p []Expr) Expr
}

// Levy is a process with independent, stationary increments. That lets it describe the assets of a [Firm].
type Levy interface {
	Characteristic
	// IndependentIncrements does nothing but declare that the cumulant is in proportion to the time.
	IndependentIncrements()
}

// Drained is a process whose price is expected to grow by less than the riskless carry. Its cumulant is about its own
// forward, which is the one that put-call parity shows.
type Drained interface {
	Characteristic
	// LogRetained returns the logarithm of its forward over the one that the riskless carry gives.
	LogRetained(years float64, p []float64) float64
}

// Discounter is a process with a short rate of its own. Its cumulant is under the forward measure of the expiry, and
// about the forward that its own discount gives.
type Discounter interface {
	Characteristic
	// LogDiscount returns the logarithm of the value of 1 paid after so many years.
	LogDiscount(years float64, p []float64) float64
}

// SmileShape sums up the smile of one expiry as a parabola in k = ln(strike/forward):
// implied variance = Variance + Slope k + Curvature k².
type SmileShape struct {
	Years, Variance, Slope, Curvature float64
}

// SmileGuesser is a process that can read a first guess at its parameters off a volatility surface.
type SmileGuesser interface {
	// Guess is given at least one smile. Its values may lie outside the bounds, and any that it leaves off the end
	// start from their typical values.
	Guess(smiles []SmileShape) []float64
}

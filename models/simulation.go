package models

import "math/rand/v2"

// Path is where one simulated path has got to.
type Path struct {
	// LogPrice is the logarithm of the price over its start, less the riskless carry. Its exponential is a martingale
	// unless the model is [Drained]. It stays 0 in a model that has no price.
	LogPrice float64
	// Interest is the integral of the model's own short rate or default intensity, and stays 0 if it has neither.
	Interest float64
	// Factors are the model's own, such as its variance or its regime.
	Factors [4]float64
}

// Simulator is a model whose paths can be drawn, under the pricing measure. Steps are written from the dynamics and
// not from the model's transforms, so that each checks the other.
type Simulator interface {
	Model
	// Start returns a path at time zero.
	Start(p []float64) Path
	// Step moves a path on by so many years. It need be exact only in the limit of short steps.
	Step(path *Path, years float64, p []float64, random *rand.Rand)
}

// Package estimate holds estimators of integrals over time of an expectation, ∫ E[X(t)] dW(t). An expected exposure
// weighted by the probability of default is one.
//
// A. A. Hekimoğlu, Efficient Simulation and Modelling of Counterparty Credit Risk, PhD thesis, Middle East Technical
// University, 2018, chapters 2 and 3.
package estimate

import (
	"math"
	"math/rand/v2"
)

// Integrals is several integrals from time 0 that share their paths.
type Integrals struct {
	// Width is their number. A requested error applies to each of the first Judged.
	Width, Judged int
	// Breaks are the ascending times at which an integrand may jump. The last ends the integrals.
	Breaks []float64
	// Weights writes each W at a time.
	Weights func(dst []float64, t float64)
	// Paths returns a sampler for some ascending times.
	Paths func(times []float64) Sampler
}

// Sampler draws one path, and writes a row of each X for each of its times. It serves one goroutine.
type Sampler func(rows []float64, random *rand.Rand)

// Size is how much an estimator is to do.
type Size struct {
	// Steps is the number of time steps. With 0 the estimator chooses.
	Steps, Paths int
	// Error, if it is above 0, takes the place of Paths. It is the root mean square error to aim for.
	Error float64
}

// Figure is one estimate.
type Figure struct {
	Value, StdError float64
	// Bias is the estimated size of the error due to grids.
	Bias float64
}

// Result is what an estimator found.
type Result struct {
	Figures []Figure
	// Work is the number of times that X was evaluated, pilot runs included. Steps is that of the finest grid.
	Work, Steps int
}

// Error returns the greatest root mean square error of the first few figures.
func (r Result) Error(judged int) (worst float64) {
	for _, f := range r.Figures[:judged] {
		worst = max(worst, math.Hypot(f.StdError, f.Bias))
	}
	return worst
}

// grid is the ends of some time steps, of which the first starts at 0.
type grid []float64

// grid returns about so many equal steps, with an end at each break.
func (in *Integrals) grid(steps int) (g grid) {
	const rounding = 1e-9
	from, end := 0.0, in.Breaks[len(in.Breaks)-1]
	for _, to := range in.Breaks {
		parts := math.Ceil(float64(steps)*(to-from)/end - rounding)
		for i := 1.0; i < parts; i++ {
			g = append(g, from+(to-from)*i/parts)
		}
		g, from = append(g, to), to
	}
	return g
}

func (g grid) start(step int) float64 {
	if step == 0 {
		return 0
	}
	return g[step-1]
}

func (g grid) halved() (fine grid) {
	for i, to := range g {
		fine = append(fine, (g.start(i)+to)/2, to)
	}
	return fine
}

// increments returns a row of the rise in each W for each step.
func (in *Integrals) increments(g grid) []float64 {
	rows := make([]float64, (len(g)+1)*in.Width)
	in.Weights(rows[:in.Width], 0)
	for i, t := range g {
		in.Weights(rows[(i+1)*in.Width:][:in.Width], t)
	}
	for i := range len(g) * in.Width {
		rows[i] = rows[i+in.Width] - rows[i]
	}
	return rows[:len(g)*in.Width]
}

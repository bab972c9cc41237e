// Package annealing finds the global minimum of a function in a box by simulated annealing. Its one method, [Adaptive],
// is run by [optimize.Minimize].
package annealing

import (
	"cmp"
	"math"

	"github.com/recal/recal/internal/num/cube"
	"github.com/recal/recal/optimize"
)

// The heat of a chain is its first acceptance temperature, as a share of the typical rise in value over a long move.
const (
	warm = 0.02
	hot  = 0.3
)

// Adaptive is adaptive simulated annealing with reheating. A chain moves along one axis at a time, by jumps that are
// spread over all scales and shorten as it cools, and ends in a local search. Temperatures are measured from the
// function, so its units do not matter.
//
// The first chain leaves from the start. Reheats then take turns at four things that it cannot do:
//   - leave from the bottom of a quadratic fitted to the whole box, which sees through ripples, or on later turns, if
//     that is no bowl, from the deepest well along each principal axis, which reaches into corners;
//   - leave from the best point along the principal axes of the curvature there, which untangles coupled variables;
//   - leave hot from a random point, which finds other basins;
//   - hop from the best point between the bottoms of wells, which separates those of nearly equal depth.
//
// L. Ingber, Very fast simulated re-annealing, Mathematical and Computer Modelling 12, 1989.
type Adaptive struct {
	// Sweeps is the number of moves along each axis in one chain. Zero selects 70.
	Sweeps int
	// Patience is how many reheats in a row may find nothing better before the search ends. Zero selects 4, one
	// of each kind, for every six variables or part of six.
	Patience int
}

// Search implements [optimize.Method].
func (m Adaptive) Search(run *optimize.Run, x []float64) (float64, optimize.Status) {
	if m.Sweeps < 0 || m.Patience < 0 {
		return run.Refuse("the Sweeps and Patience of annealing must not be negative")
	}
	box, n := cube.Of(run, run.Rand), len(x)
	chain, trend := newChain(box, n, cmp.Or(m.Sweeps, 70)), newTrend(n)
	u, coordinates := box.FromBox(make([]float64, n), x), coordinateAxes(n)
	spare, hopped := make([]float64, n), math.Inf(1)
	return run.Repeat(x, cmp.Or(m.Patience, 4*((n+5)/6)), func(round int) (float64, optimize.Status) {
		switch {
		case round == 0:
			chain.cool(u, coordinates, warm)
		case round%4 == 1:
			trend.survey(box)
			if !trend.bottom(box, u) && round > 4 {
				box.Best(u)
				chain.assemble(u, principalAxes(box, u))
			}
		case round%4 == 0:
			// If hopping from the best point has been tried, the end of the hot chain gets its turn.
			if best := box.Best(spare); best < hopped-1e-6*math.Abs(best) {
				copy(u, spare)
				hopped = best
			}
			chain.hop(u, principalAxes(box, u))
		case round%4 == 3:
			box.Draw(u)
			chain.cool(u, principalAxes(box, u), hot)
		default:
			box.Best(u)
			chain.cool(u, principalAxes(box, u), warm)
		}
		value, status := run.Polish(box.ToBox(x, u))
		box.FromBox(u, x)
		return value, status
	})
}

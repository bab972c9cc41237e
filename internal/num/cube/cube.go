// Package cube shows a search its box as the unit cube, so that one step size suits every variable.
package cube

import (
	"math"
	"math/rand/v2"
)

// Box is a search in progress, as package optimize runs it.
type Box interface {
	Bounds() (lower, upper []float64)
	Eval(x []float64) float64
	Best(x []float64) float64
	Stopped() bool
}

// Cube is a search whose points are given in the unit cube.
type Cube struct {
	Box
	Rand *rand.Rand
	x    []float64
}

// Of returns the cube of a search.
func Of(box Box, rng *rand.Rand) Cube {
	lower, _ := box.Bounds()
	return Cube{box, rng, make([]float64, len(lower))}
}

// Eval returns the objective at the point u of the cube.
func (c Cube) Eval(u []float64) float64 { return c.Box.Eval(c.ToBox(c.x, u)) }

// Best writes the best point so far into u, and returns its value.
func (c Cube) Best(u []float64) float64 {
	value := c.Box.Best(c.x)
	c.FromBox(u, c.x)
	return value
}

// Draw fills u with a uniform random point of the cube.
func (c Cube) Draw(u []float64) {
	for i := range u {
		u[i] = c.Rand.Float64()
	}
}

// ToBox writes the point of the box that u stands for into x, and returns x.
func (c Cube) ToBox(x, u []float64) []float64 {
	lower, upper := c.Bounds()
	for i, share := range u {
		x[i] = min(max(lower[i]+share*(upper[i]-lower[i]), lower[i]), upper[i])
	}
	return x
}

// FromBox is the inverse of ToBox. A fixed variable is put in the middle.
func (c Cube) FromBox(u, x []float64) []float64 {
	lower, upper := c.Bounds()
	for i, v := range x {
		if u[i] = 0.5; lower[i] < upper[i] {
			u[i] = (v - lower[i]) / (upper[i] - lower[i])
		}
	}
	return u
}

// Reflect folds a coordinate into [0, 1] as if the walls were mirrors.
func Reflect(v float64) float64 { return math.Abs(v - 2*math.Round(v/2)) }

package annealing

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// wellsCompared is how many of the lowest dips of a profile are followed to their bottoms.
const wellsCompared = 4

// assemble writes the point that is in the deepest well along every axis, moved into the cube. If the function is a
// sum of terms along the axes, that is its minimum, though walls may block every chain of single moves to it.
func (c *chain) assemble(u []float64, axes [][]float64) {
	for i := range u {
		u[i] = 0.5
	}
	for _, axis := range axes {
		floats.AddScaled(u, c.deepestWell(axis), axis)
	}
	clip(u)
}

// station is a point of a profile, with the function's value there and the height of the axis's own term.
type station struct {
	u             []float64
	value, height float64
}

// profile follows an axis's term over its whole range, which no line along a slanted axis covers. It walks the
// diagonal between the corners that are farthest apart on the axis, and adds up the rises of steps along the axis.
func (c *chain) profile(axis []float64) []station {
	stations, phase := make([]station, c.sweeps), c.box.Rand.Float64()
	spacing, height := 1/float64(c.sweeps+2), 0.0
	for k := range stations {
		u := make([]float64, len(axis))
		for i, slope := range axis {
			u[i] = 0.5 + math.Copysign(1, slope)*((float64(k+1)+phase)*spacing-0.5)
		}
		stations[k] = station{u, c.box.Eval(u), height}
		clip(floats.AddScaledTo(c.trial, u, spacing*floats.Norm(axis, 1), axis))
		if rise := c.box.Eval(c.trial) - stations[k].value; !math.IsNaN(rise - rise) {
			height += rise
		}
	}
	return stations
}

// deepestWell returns how far along an axis from the cube's centre its term is least.
func (c *chain) deepestWell(axis []float64) (place float64) {
	var dips []station
	stations := c.profile(axis)
	for k, s := range stations {
		if s.height <= min(stations[max(k-1, 0)].height, stations[min(k+1, len(stations)-1)].height) {
			dips = append(dips, s)
		}
	}
	slices.SortStableFunc(dips, func(a, b station) int { return cmp.Compare(a.height, b.height) })
	lowest := math.Inf(1)
	for _, s := range dips[:min(len(dips), wellsCompared)] {
		if height := s.height + c.slide(s.u, axis, 0, math.Inf(1)) - s.value; height < lowest {
			lowest, place = height, fromCentre(c.trial, axis)
		}
	}
	return place
}

package annealing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/cube"
)

// Both temperatures fall geometrically over a chain.
const (
	// The visiting temperature is roughly the shortest likely jump, as a share of the box.
	firstVisiting, lastVisiting = 2.0, 0.003
	// slidingVisits is the visiting temperature of a chain that needs no short jumps, as it slides.
	slidingVisits = 0.2
	// cooling is the last acceptance temperature over the first.
	cooling = 1e-3
)

// chain is a Metropolis chain in the unit cube.
type chain struct {
	box    cube.Cube
	sweeps int
	trial  []float64
	// phases holds each axis's place in a golden-ratio sequence, which spreads jumps more evenly than random draws.
	phases []float64
	rises  []float64
}

func newChain(box cube.Cube, n, sweeps int) *chain {
	return &chain{box: box, sweeps: sweeps, trial: make([]float64, n), phases: make([]float64, n)}
}

// cool runs the chain from u, and leaves its last point there.
func (c *chain) cool(u []float64, axes [][]float64, heat float64) {
	c.box.Draw(c.phases)
	value := c.box.Eval(u)
	warmth := heat * c.typicalRise(u, value, axes)
	for sweep := 0; sweep < c.sweeps && !c.box.Stopped(); sweep++ {
		progress := float64(sweep) / float64(c.sweeps)
		visiting := firstVisiting * math.Pow(lastVisiting/firstVisiting, progress*progress)
		accepting := warmth * math.Pow(cooling, progress)
		for k, axis := range axes {
			// Where the function is not finite the chain walks freely, until it finds where it is.
			if trial := c.visit(u, axis, c.jump(k, visiting)); trial <= value+accepting*c.box.Rand.ExpFloat64() {
				value = trial
				copy(u, c.trial)
			}
		}
	}
}

// hop is a chain at zero temperature whose every jump slides to the bottom of the well that it lands in. It can tell
// apart wells of nearly equal depth, which a single visit to each cannot.
func (c *chain) hop(u []float64, axes [][]float64) {
	c.box.Draw(c.phases)
	value := c.box.Eval(u)
	for sweep := 0; sweep < c.sweeps/2 && !c.box.Stopped(); sweep++ {
		for k, axis := range axes {
			if trial := c.slide(u, axis, c.jump(k, slidingVisits), value); trial < value {
				value = trial
				copy(u, c.trial)
			}
		}
	}
}

// slide is visit followed by Newton steps along the axis, for as long as they might get below the value to beat.
func (c *chain) slide(u, axis []float64, jump, toBeat float64) float64 {
	const h = curvatureStep
	value := math.Inf(1)
	for range 3 {
		up, down := c.visit(u, axis, jump+h), c.visit(u, axis, jump-h)
		value = c.visit(u, axis, jump)
		bow := up + down - 2*value
		if fall := (up - down) * (up - down) / (8 * bow); !(bow > 0 && value-2*fall < toBeat) {
			break
		}
		jump -= h * (up - down) / (2 * bow)
	}
	return value
}

// typicalRise is the median change in value over a few long moves from u.
func (c *chain) typicalRise(u []float64, value float64, axes [][]float64) float64 {
	c.rises = c.rises[:0]
	for k := range max(len(axes), 5) {
		k %= len(axes)
		if rise := math.Abs(c.visit(u, axes[k], c.jump(k, firstVisiting)) - value); rise > 0 && !math.IsInf(rise, 0) {
			c.rises = append(c.rises, rise)
		}
	}
	if len(c.rises) == 0 {
		return 0
	}
	slices.Sort(c.rises)
	return c.rises[len(c.rises)/2]
}

// jump draws from Ingber's visiting distribution, ±T((1 + 1/T)^|2p-1| - 1), halved since the axis wraps around.
func (c *chain) jump(axis int, temperature float64) float64 {
	_, c.phases[axis] = math.Modf(c.phases[axis] + math.Phi)
	side := 2*c.phases[axis] - 1
	return math.Copysign(temperature*(math.Pow(1+1/temperature, math.Abs(side))-1)/2, side)
}

// visit evaluates the trial point a jump away from u. The jump is a share of a window on the axis, and wraps around
// it. The window leaves out the far corners of a slanted axis, unless u is near one.
func (c *chain) visit(u, axis []float64, jump float64) float64 {
	extent := floats.Norm(axis, 1)
	window := min(extent, 2)
	from, slack := fromCentre(u, axis), (extent-window)/2
	from -= min(max(from, -slack), slack)
	clip(floats.AddScaledTo(c.trial, u, math.Remainder(from+jump*window, window)-from, axis))
	return c.box.Eval(c.trial)
}

// fromCentre returns how far along an axis a point is from the centre of the cube.
func fromCentre(u, axis []float64) float64 { return floats.Dot(axis, u) - floats.Sum(axis)/2 }

// clip moves a point to the nearest one in the cube.
func clip(u []float64) {
	for i, v := range u {
		u[i] = min(max(v, 0), 1)
	}
}

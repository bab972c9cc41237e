package barrier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/optimize"
)

const (
	// A barrier is found with solvingNodes to a step's standard deviation, and checked with checkingNodes.
	solvingNodes, checkingNodes = 4, 6
	// walkReach is the number of standard deviations past which a normal law has no mass that counts.
	walkReach = 6.5
	// steepestFall bounds the fall of a continuous barrier in one step, in that step's standard deviations. The nodes
	// could not resolve the defaults at a steeper one.
	steepestFall = 4
	// fewestSurvivors is the share of firms that outlive a step, however distressed the curve.
	fewestSurvivors = 1e-7
)

// gregory are the first weights of the trapezoid rule with Gregory's end correction of order 8.
var gregory = [...]float64{5257.0 / 17280, 22081.0 / 15120, 54851.0 / 120960, 103.0 / 70, 89437.0 / 120960, 16367.0 / 15120, 23917.0 / 24192}

// A walk carries the law of a standard Brownian motion that has not defaulted from one knot of a barrier to the next.
// A continuous barrier is flat up to its first knot and straight between knots. Any other is watched at its knots alone.
type walk struct {
	times      []float64
	continuous bool
	// next is the place of the coming knot, level that of the barrier at the last, and alive the survival up to it.
	next         int
	level, alive float64
	// masses sum to 1, and lie at first, first + spacing and so on. Every spacing is unit times a power of two.
	masses               []float64
	first, spacing, unit float64

	spare, scratch []float64
}

func newWalk(times []float64, continuous bool, nodes float64) *walk {
	unit := math.Sqrt(times[0]) / nodes
	return &walk{times: times, continuous: continuous, alive: 1, masses: []float64{1}, spacing: unit, unit: unit}
}

// impliedLevels returns the barrier under which the survival to each time is the one given.
func impliedLevels(times []float64, survival func(float64) float64, continuous bool) []float64 {
	levels := make([]float64, len(times))
	if len(times) == 0 {
		return levels
	}
	w := newWalk(times, continuous, solvingNodes)
	for i, t := range times {
		levels[i] = w.solve(min(1-survival(t)/w.alive, 1-fewestSurvivors))
		w.advance(levels[i])
	}
	return levels
}

// survivalAbove is the inverse of impliedLevels, on finer nodes.
func survivalAbove(times, levels []float64, continuous bool) []float64 {
	survival := make([]float64, len(times))
	if len(times) == 0 {
		return survival
	}
	w := newWalk(times, continuous, checkingNodes)
	for i, level := range levels {
		w.advance(level)
		survival[i] = w.alive
	}
	return survival
}

// stdDev is that of the step which ends at a knot.
func (w *walk) stdDev(knot int) float64 {
	if knot = min(knot, len(w.times)-1); knot > 0 {
		return math.Sqrt(w.times[knot] - w.times[knot-1])
	}
	return math.Sqrt(w.times[0])
}

// origin is where a continuous barrier starts the step that takes it to a level.
func (w *walk) origin(level float64) float64 {
	if w.next == 0 {
		return level
	}
	return w.level
}

// solve returns the level at which a share of the survivors default in the coming step. If even the lowest takes more,
// as when the curve is flat, it returns that.
func (w *walk) solve(share float64) float64 {
	s := w.stdDev(w.next)
	lowest, highest := -walkReach*math.Sqrt(w.times[w.next]), w.first+w.spacing*float64(len(w.masses))+walkReach*s
	if w.continuous && w.next > 0 {
		lowest = max(lowest, w.level-steepestFall*s)
	} else if w.continuous {
		highest = 0
	}
	if least, _ := w.defaults(lowest); !(least < share) {
		return lowest
	}
	level, err := optimize.Newton(func(level float64) (value, slope float64) {
		taken, slope := w.defaults(level)
		taken += math.SmallestNonzeroFloat64
		return math.Log(taken) - math.Log(share), slope / taken
	}, w.level, lowest, highest, 1e-9*s)
	if err != nil {
		return math.NaN()
	}
	return level
}

// defaults returns the share of survivors that default in the coming step if it ends at a level, and its slope in the
// level. A start x above a continuous barrier that rises by d defaults with probability N((d - x)/s) + exp(2xd/s²)
// N(-(d + x)/s), and the last term is n((d - x)/s) times Mills' ratio at (d + x)/s.
func (w *walk) defaults(level float64) (share, slope float64) {
	s, origin := w.stdDev(w.next), w.origin(level)
	n := w.nodesBelow(max(level, w.first) + walkReach*s)
	masses, room := w.masses[:n], w.room(3*n)
	cdf, pdf, mills := room[:n], room[n:2*n], room[2*n:]
	for j := range cdf {
		cdf[j] = (level - w.first - float64(j)*w.spacing) / s
		mills[j] = 2*(level-origin)/s - cdf[j]
	}
	vec.Normal(cdf, pdf, cdf)
	share, slope = floats.Dot(masses, cdf), floats.Dot(masses, pdf)/s
	switch {
	case !w.continuous:
		return share, slope
	case w.next == 0:
		return 2 * share, 2 * slope
	}
	vec.Mills(mills, mills)
	slope = 0
	for j, mass := range masses {
		reflected := mass * pdf[j] * mills[j]
		share, slope = share+reflected, slope+2*(w.first+float64(j)*w.spacing-origin)/(s*s)*reflected
	}
	return share, slope
}

func (w *walk) nodesBelow(x float64) int {
	if n := (x-w.first)/w.spacing + 1; n < float64(len(w.masses)) {
		return max(int(n), 0)
	}
	return len(w.masses)
}

func (w *walk) room(n int) []float64 {
	if n > len(w.scratch) {
		w.scratch = make([]float64, 2*n)
	}
	return w.scratch[:n]
}

// advance takes the coming step, to a barrier at a level.
func (w *walk) advance(level float64) {
	share, _ := w.defaults(level)
	if w.alive *= max(1-share, 0); !(w.alive > 0) {
		w.next++
		return
	}
	s, years := w.stdDev(w.next), w.times[w.next]
	shortest := min(s, w.stdDev(w.next+1)) / w.stdDev(0)
	spacing := w.unit * math.Exp2(math.Floor(math.Log2(shortest)+1e-6))
	first := max(level, -walkReach*math.Sqrt(years))
	last := max(math.Sqrt(years*(walkReach*walkReach-2*math.Log(w.alive))), first+3*s)

	n := int((last-first)/spacing) + len(gregory)
	masses := slices.Grow(w.spare[:0], n)[:n]
	clear(masses)
	phases := max(int(math.Round(w.spacing/spacing)), 1)
	for phase := range phases {
		w.diffuse(masses, phase, phases, first, spacing, level)
	}
	floats.Mul(masses[:len(gregory)], gregory[:])
	floats.Scale(1/floats.Sum(masses), masses)
	w.masses, w.spare = masses, w.masses
	w.next, w.level, w.first, w.spacing = w.next+1, level, first, spacing
}

// diffuse writes the density after the coming step, up to a constant, at every stride-th new node from one of them. Those
// lie whole spacings of the old nodes apart, so that one table of the normal density serves them all.
func (w *walk) diffuse(dst []float64, from, stride int, first, spacing, level float64) {
	s, origin := w.stdDev(w.next), w.origin(level)
	half := int((walkReach*s+min(math.Abs(level-origin), walkReach*s))/w.spacing) + 1
	nearest, offset := math.Modf((first + float64(from)*spacing - w.first) / w.spacing)
	kernel := w.room(2*half + 1)
	for k := range kernel {
		z := (float64(k-half) - offset) * w.spacing / s
		kernel[k] = -z * z / 2
	}
	vec.Exp(kernel, kernel)
	centre, leap := int(nearest), max(int(math.Round(spacing/w.spacing)), 1)
	for m := from; m < len(dst); m, centre = m+stride, centre+leap {
		low, high := max(centre-half, 0), min(centre+half+1, len(w.masses))
		if low >= high {
			continue
		}
		masses, weights := w.masses[low:high], kernel[low-centre+half:high-centre+half]
		dst[m] = floats.Dot(masses, weights)
		if above := first + float64(m)*spacing - level; w.continuous && above < walkReach*s {
			dst[m] = max(dst[m]-crossed(masses, weights, w.first+float64(low)*w.spacing-origin, w.spacing, 2*above/(s*s)), 0)
		}
	}
}

// crossed returns the part of a density that touched the barrier on the way. A Brownian bridge from x above a straight
// line to y above it does so with probability exp(-decay x), where decay is 2y/s².
func crossed(masses, weights []float64, lowest, spacing, decay float64) (sum float64) {
	const negligible = 1e-12
	chance, ratio := math.Exp(-decay*lowest), math.Exp(-decay*spacing)
	for j := 0; j < len(masses) && chance > negligible; j++ {
		sum += chance * masses[j] * weights[j]
		chance *= ratio
	}
	return sum
}

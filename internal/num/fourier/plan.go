package fourier

import (
	"math"

	"github.com/recal/recal/internal/num/vec"
)

// maxNodes is where panels become cheaper than a grid.
const maxNodes = 4096

// A grid is the nodes z = 1/2 + 2πi j/period of a trapezoid rule.
type grid struct {
	period float64
	nodes  int
}

// rungs is how many points a ladder has. A grid is planned from three ladders of probes.
const (
	rungs      = 16
	gridProbes = 3 * rungs
)

// A ladder is a geometric sequence at which the cumulant is probed.
type ladder struct{ values, logs [rungs]float64 }

func newLadder(first, last float64) (l ladder) {
	for i := range rungs {
		l.logs[i] = math.Log(first) + math.Log(last/first)*float64(i)/(rungs-1)
	}
	vec.Exp(l.values[:], l.logs[:])
	return l
}

// These are in units of one over the standard deviation of X.
var (
	momentLadder    = newLadder(0.08, 7)
	frequencyLadder = newLadder(4, 1800)
)

// A side is a tail of the distribution. Its moments are at a distance a from the strip 0 <= z <= 1.
type side bool

const (
	left  side = false
	right side = true
)

func (s side) order(a float64) float64 {
	if s == right {
		return 1 + a
	}
	return -a
}

// planGrid picks the period and the range that meet a tolerance: a quarter of it goes to each tail's aliasing, and
// half to truncation. It reports false if they would take too many nodes.
func (pr *Pricer) planGrid(e *Expiry, tolerance float64) (grid, bool) {
	unit, points := 1/math.Sqrt(pr.variance), pr.reserve(gridProbes)
	for i := range rungs {
		a := unit * momentLadder.values[i]
		vec.Set(points, i, complex(left.order(a), 0))
		vec.Set(points, rungs+i, complex(right.order(a), 0))
		vec.Set(points, 2*rungs+i, complex(0.5, unit*frequencyLadder.values[i]))
	}
	psi, _ := pr.evaluate(0)

	const quads = rungs / vec.Lanes
	depth := -math.Log(tolerance / 4)
	scaledDepth := depth - math.Log(unit)
	below, above := reach(psi[:quads], unit, depth, scaledDepth), reach(psi[quads:], unit, depth, scaledDepth)
	period := roundUp(max(e.highest+below, above-e.lowest))
	nodes := unit*cutoff(psi[2*quads:], scaledDepth)*period/(2*math.Pi) + 2
	if !(nodes <= maxNodes) {
		return grid{}, false
	}
	return grid{period, int(nodes)}, true
}

// reach returns the |k| past which one side's time values are under exp(-depth). For each finite moment at a distance
// a, they are at most M exp(-(a + 1/2)|k|)/(e a): see Lee (2004), "Option pricing by transform methods".
//
// That bounds the put's payoff by a multiple of S^-a, for a price S of mean 1. Less its tangent at 1, that power has the
// mean M - 1, and is still half as large wherever exp(a|k|) > 2(1 + a). So there 2(M - 1) may stand for M, which is a
// gain when only low moments are finite. Calls are alike, by duality.
func reach(psi []vec.Quad, unit, depth, scaledDepth float64) float64 {
	best, rung := 2*depth, -1 // The ceiling exp(-|k|/2) holds with no moment at all.
	for i := range finiteMoments(psi, &momentLadder) {
		k := (real(vec.At(psi, i)) + scaledDepth - momentLadder.logs[i] - 1) / (unit*momentLadder.values[i] + 0.5)
		if k < best {
			best, rung = k, i
		}
	}
	if rung < 0 {
		return reachOfVariance(unit, depth)
	}
	// 2(M - 1) is at most 2 M ln M.
	if a, share := unit*momentLadder.values[rung], 2*real(vec.At(psi, rung)); share < 1 {
		best = min(best, max(best+math.Log(share)/(a+0.5), math.Log(2+2*a)/a), reachOfVariance(unit, depth))
	}
	return max(best, 0)
}

// reachOfVariance is reach for a tail with no finite moment. Past |k| = 2.5 a payoff is under 2 exp(-|k|/2) (√S - 1)²,
// in units of √(FK), and the mean of that square, 2 - 2 M(1/2), is under a quarter of the variance.
func reachOfVariance(unit, depth float64) float64 {
	return min(2*depth, max(2*(depth-math.Log(2*unit*unit)), 2.5))
}

// finiteMoments counts the leading rungs at which psi is a cumulant: real, finite, and convex from 0 at a = 0. Past
// the first infinite moment a formula may give such values again, which mean nothing.
func finiteMoments(psi []vec.Quad, l *ladder) int {
	slope := 0.0
	for i, a := range &l.values {
		value := vec.At(psi, i)
		next := real(value) / a
		if !(next >= slope && next <= math.MaxFloat64 && math.Abs(imag(value)) <= 1e-11*(1+real(value))) {
			return i
		}
		slope = next
	}
	return rungs
}

// cutoff returns the frequency U, in the ladder's units, past which the integral is under 2 exp(-depth), or infinity
// if the ladder cannot tell. While |M| falls, that remainder is at most |M(U)|/(πU).
func cutoff(psi []vec.Quad, scaledDepth float64) float64 {
	// The margin covers the bend of the cumulant between two rungs.
	const logTwoPi, margin = 1.8378770664093453, 1
	var excess [rungs]float64
	for i := range excess {
		excess[i] = real(vec.At(psi, i)) + scaledDepth - frequencyLadder.logs[i] - logTwoPi + margin
	}
	crossing := 0
	for i := 1; i < rungs; i++ {
		before, after := excess[i-1], excess[i]
		// Jumps of nearly one size make |M| revive, and the peak may be as far above this rung as it is above the last.
		if rise := after - before; math.IsNaN(after) || rise > margin && after+rise > 0 {
			return math.Inf(1)
		}
		if before >= 0 && after < 0 {
			crossing = i
		}
	}
	switch {
	case excess[rungs-1] >= 0:
		return math.Inf(1)
	case crossing == 0:
		return frequencyLadder.values[0]
	}
	return limitBefore(crossing, &excess)
}

// limitBefore finds the cutoff from the logarithm of the bound over what is allowed, which turns negative at rung i.
// Where that falls at a rate s, the remainder is less than the bound by a factor sU, so the range can end sooner.
func limitBefore(i int, excess *[rungs]float64) float64 {
	u := &frequencyLadder.values
	rate := func(i int) float64 { return (excess[i-1] - excess[i]) / (u[i] - u[i-1]) }
	here := rate(i)
	limit := u[i-1] + excess[i-1]/here
	if i < 2 || i == rungs-1 {
		return limit
	}
	before, after := rate(i-1), rate(i+1)
	gain := math.Log(max(min(before, here, after)*u[i-1], 1))
	return max(limit-gain/max(before, here), u[i-2])
}

// roundUp keeps four bits of x. The grid then stays the same under small moves of the parameters, so that a search
// sees a smooth function with exactly the gradient that it is given.
func roundUp(x float64) float64 {
	const dropped = 1<<48 - 1
	return math.Float64frombits((math.Float64bits(x) + dropped) &^ dropped)
}

// Package implied finds the assets at which a call on them has given values, for any law that can price the call.
//
// A firm's call is the same function on every date, so it is priced at a few Chebyshev points and the interpolant is
// inverted. A year of dates then costs about as much as five separate roots.
package implied

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/num/vec"
)

const (
	degree = 20
	// tolerance is the error of the interpolant, in the logarithm of the call.
	tolerance = 1e-9
	// narrowest is the width of log assets within which nothing is left to resolve.
	narrowest = 1e-9
)

// cosines[k][j] is the Chebyshev polynomial of degree k at point j. The points are cosines[1], and rise from -1 to 1.
var cosines = func() (table [degree + 1][degree + 1]float64) {
	for k := range table {
		for j := range table[k] {
			table[k][j] = math.Cos(math.Pi * float64(k*(degree-j)) / degree)
		}
	}
	return table
}()

// Call is a call struck at 1, on assets whose forward is e^x.
type Call struct {
	// Values sets dst[i] to the undiscounted value at x[i], to within Error.
	Values func(dst, x []float64)
	Error  float64
	// StdDev is roughly that of the log assets at expiry.
	StdDev float64
}

// ErrorFor returns an error in a call's values that does not show in the assets implied by these log values.
func ErrorFor(logValues []float64) float64 {
	return 1e-11 * math.Exp(min(slices.Min(logValues), 0))
}

// Invert sets logAssets to the x at which the call is worth e^logValues, or to NaN, and logDelta to the logarithm of
// d value / d assets there.
func (c Call) Invert(logAssets, logDelta, logValues []float64) {
	const mostDoublings = 20
	s := inversion{c, logAssets, logDelta, logValues}
	all := make([]int, len(logValues))
	for i := range all {
		all[i], logAssets[i], logDelta[i] = i, math.NaN(), math.NaN()
	}
	// A call is worth at least the forward less the strike, which bounds the assets from above.
	least, margin := math.Exp(slices.Min(logValues)), min(c.StdDev, 1)/16
	low, high := math.Log1p(least), math.Log1p(math.Exp(slices.Max(logValues)))+margin/4
	probe := make([]float64, 2)
	for range mostDoublings {
		low, margin = low-margin, 2*margin
		probe[1] = low
		if c.Values(probe[:1], probe[1:]); probe[0] < least {
			s.solve(low, high, all)
			return
		}
	}
}

type inversion struct {
	Call
	logAssets, logDelta, logValues []float64
}

// solve finds the chosen roots, which lie between low and high. Where one polynomial will not do, it parts them in two.
func (s *inversion) solve(low, high float64, chosen []int) {
	p := piece{centre: (low + high) / 2, radius: (high - low) / 2}
	var x [degree + 1]float64
	for j, t := range cosines[1] {
		x[j] = p.centre + p.radius*t
	}
	s.Values(p.logs[:], x[:])
	if slices.ContainsFunc(p.logs[:], math.IsNaN) {
		return
	}
	noise := s.Error / p.logs[0]
	vec.Log(p.logs[:], p.logs[:])
	if p.interpolate() <= tolerance+min(noise, 1000*tolerance) {
		s.refine(&p, chosen)
		return
	}
	if !(p.radius > narrowest) {
		return
	}
	var halves [2]struct {
		chosen      []int
		first, last int
	}
	halves[0].first, halves[1].first = degree, degree
	for _, i := range chosen {
		j := p.interval(s.logValues[i])
		half := &halves[2*j/degree]
		half.chosen, half.first, half.last = append(half.chosen, i), min(half.first, j), max(half.last, j+1)
	}
	for _, half := range halves {
		if len(half.chosen) > 0 {
			s.solve(x[half.first], x[half.last], half.chosen)
		}
	}
}

// refine runs Newton's method on the interpolant, from the chords between its points.
func (s *inversion) refine(p *piece, chosen []int) {
	const mostPasses, settled = 20, 1e-8
	n := len(chosen)
	block := make([]float64, 3*n)
	t, values, slopes := block[:n], block[n:2*n], block[2*n:]
	for at, i := range chosen {
		j := p.interval(s.logValues[i])
		t[at] = cosines[1][j] + (cosines[1][j+1]-cosines[1][j])*(s.logValues[i]-p.logs[j])/(p.logs[j+1]-p.logs[j])
	}
	for pass, moving := 0, true; moving; pass++ {
		if pass == mostPasses {
			return
		}
		p.evaluate(values, slopes, t)
		moving = false
		for at, i := range chosen {
			step := (s.logValues[i] - values[at]) / slopes[at]
			t[at] += step
			moving = moving || math.Abs(step) > settled
		}
	}
	vec.Log(slopes, slopes)
	logRadius := math.Log(p.radius)
	for at, i := range chosen {
		s.logAssets[i] = p.centre + p.radius*t[at]
		s.logDelta[i] = slopes[at] - logRadius + s.logValues[i] - s.logAssets[i]
	}
}

// piece is the logarithm of the call at x = centre + radius t, for t from -1 to 1.
type piece struct {
	centre, radius float64
	// logs are its values at the Chebyshev points, and series and slope the coefficients of it and of its derivative.
	logs, series, slope [degree + 1]float64
}

// interval returns the index of the last point below a value, among those that have another after them.
func (p *piece) interval(logValue float64) int {
	j := 0
	for j < degree-1 && p.logs[j+1] < logValue {
		j++
	}
	return j
}

// interpolate finds the coefficients, and returns the size of the last two.
func (p *piece) interpolate() float64 {
	for k := range p.series {
		sum := (p.logs[0]*cosines[k][0] + p.logs[degree]) / 2
		for j := 1; j < degree; j++ {
			sum += p.logs[j] * cosines[k][j]
		}
		p.series[k] = sum * 2 / degree
	}
	p.series[0], p.series[degree] = p.series[0]/2, p.series[degree]/2
	for k, above := degree, 0.0; k > 0; k-- {
		p.slope[k-1], above = above+2*float64(k)*p.series[k], p.slope[k]
	}
	p.slope[0] /= 2
	return math.Abs(p.series[degree-1]) + math.Abs(p.series[degree])
}

// evaluate sums both series at each t, by the three-term recurrence. It takes two at a time, so that the steps of one
// fill the waits of the other.
func (p *piece) evaluate(values, slopes, t []float64) {
	for i := 0; i < len(t); i += 2 {
		j := min(i+1, len(t)-1)
		twiceA, beforeA, a, valueA, slopeA := 2*t[i], 1.0, t[i], p.series[0], p.slope[0]
		twiceB, beforeB, b, valueB, slopeB := 2*t[j], 1.0, t[j], p.series[0], p.slope[0]
		for k := 1; k <= degree; k++ {
			valueA, slopeA, beforeA, a = valueA+p.series[k]*a, slopeA+p.slope[k]*a, a, twiceA*a-beforeA
			valueB, slopeB, beforeB, b = valueB+p.series[k]*b, slopeB+p.slope[k]*b, b, twiceB*b-beforeB
		}
		values[i], slopes[i], values[j], slopes[j] = valueA, slopeA, valueB, slopeB
	}
}

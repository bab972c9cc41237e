package barrier

import (
	"math"

	"github.com/recal/recal/internal/num/legendre"
	"github.com/recal/recal/internal/num/passage"
)

// Common implements [models.SharedShock].
func (RegimeBarrier) Common() []string { return []string{"switch_rate_12"} }

// JointDefault implements [models.SharedShock]. The firms' Brownian motions are independent. It integrates over the time
// of the shock, by an angle that spreads out both ends.
func (RegimeBarrier) JointDefault(years float64, a, b []float64) float64 {
	if years <= 0 {
		return 0
	}
	first, second := newRegimeFirm(a), newRegimeFirm(b)
	unshocked := math.Exp(-first.rate*years) * first.defaultUnshocked(years) * second.defaultUnshocked(years)
	return min(unshocked+regimeIntegral(func(angle float64) float64 {
		sin, cos := math.Sincos(angle)
		shock, rest := years*sin*sin, years*cos*cos
		return 2 * years * sin * cos * first.rate * math.Exp(-first.rate*shock) * first.defaultGiven(shock, rest) * second.defaultGiven(shock, rest)
	}, 0, math.Pi/2, 1e-10), 1)
}

func (f *regimeFirm) defaultUnshocked(years float64) float64 {
	return passage.Probability(f.distance, f.drift[0], f.vol[0], years)
}

// defaultGiven returns the probability of default by so many years after a shock at a known time. A firm that is alive at
// the shock has the normal density of its distance y, times the chance 1 - exp(-2xy/v²) that it kept off the barrier.
func (f *regimeFirm) defaultGiven(shock, rest float64) float64 {
	const deviations = 8
	early, mean, spread := f.defaultUnshocked(shock), f.distance+f.drift[0]*shock, f.vol[0]*math.Sqrt(shock)
	farthest := deviations*f.vol[1]*math.Sqrt(rest) + math.Abs(f.drift[1])*rest
	var late float64
	if from, to := max(-deviations, -mean/spread), min(deviations, (farthest-mean)/spread); from < to {
		late = regimeIntegral(func(u float64) float64 {
			y := mean + spread*u
			return -math.Expm1(-2*f.distance*y/(spread*spread)) * math.Exp(-u*u/2) * passage.Probability(y, f.drift[1], f.vol[1], rest)
		}, from, to, 1e-11) / (math.Sqrt2 * math.SqrtPi)
	}
	return early + f.sudden*(1-early) + (1-f.sudden)*late
}

// regimeIntegral halves each panel of a Gauss-Legendre rule until that changes it by less than the tolerance. With little
// volatility, default turns sharply on where and when the shock finds a firm, which no fixed rule would follow.
func regimeIntegral(f func(float64) float64, from, to, tolerance float64) float64 {
	const shallowest, deepest = 1, 16
	panel := func(from, to float64) float64 { return regimeRule.Integrate(f, from, to) }
	var refine func(from, to, whole float64, depth int) float64
	refine = func(from, to, whole float64, depth int) float64 {
		middle := (from + to) / 2
		left, right := panel(from, middle), panel(middle, to)
		if depth < shallowest || depth < deepest && math.Abs(left+right-whole) > tolerance {
			return refine(from, middle, left, depth+1) + refine(middle, to, right, depth+1)
		}
		return left + right
	}
	return refine(from, to, 0, 0)
}

var regimeRule = legendre.New(16)

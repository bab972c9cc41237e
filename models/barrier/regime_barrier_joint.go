package barrier

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/recal/recal/internal/num/passage"
)

// Common implements [models.SharedShock].
func (RegimeBarrier) Common() []string { return []string{"switch_rate_12"} }

// JointDefault implements [models.SharedShock]. The firms' Brownian motions are independent. It integrates over the time
// of the shock by the tanh-sinh rule.
func (RegimeBarrier) JointDefault(years float64, a, b []float64) float64 {
	const step, steps = 1.0 / 16, 50
	if years <= 0 {
		return 0
	}
	first, second := newRegimeFirm(a), newRegimeFirm(b)
	joint := math.Exp(-first.rate*years) * first.defaultUnshocked(years) * second.defaultUnshocked(years)
	for i := -steps; i <= steps; i++ {
		u := step * float64(i)
		odds := math.Exp(math.Pi * math.Sinh(u))
		shock, rest := years*odds/(1+odds), years/(1+odds)
		weight := step * math.Pi * math.Cosh(u) * shock * rest / years
		joint += weight * first.rate * math.Exp(-first.rate*shock) * first.defaultGiven(shock, rest) * second.defaultGiven(shock, rest)
	}
	return min(joint, 1)
}

func (f *regimeFirm) defaultUnshocked(years float64) float64 {
	return passage.Probability(f.distance, f.drift[0], f.vol[0], years)
}

// defaultGiven returns the probability of default by so many years after a shock at a known time. A firm that is alive at
// the shock has the normal density of its distance y, times the chance 1 - exp(-2xy/v²) that it kept off the barrier.
func (f *regimeFirm) defaultGiven(shock, rest float64) float64 {
	const deviations, nodes = 9, 64
	early, mean, spread := f.defaultUnshocked(shock), f.distance+f.drift[0]*shock, f.vol[0]*math.Sqrt(shock)
	farthest := deviations*f.vol[1]*math.Sqrt(rest) + math.Abs(f.drift[1])*rest
	var late float64
	if from, to := max(-deviations, -mean/spread), min(deviations, (farthest-mean)/spread); from < to {
		late = quad.Fixed(func(u float64) float64 {
			y := mean + spread*u
			return -math.Expm1(-2*f.distance*y/(spread*spread)) * math.Exp(-u*u/2) * passage.Probability(y, f.drift[1], f.vol[1], rest)
		}, from, to, nodes, quad.Legendre{}, 0) / (math.Sqrt2 * math.SqrtPi)
	}
	return early + f.sudden*(1-early) + (1-f.sudden)*late
}

// Package besq holds the laws of the times at which squared Bessel processes are at zero, and the common-shock model of
// default that Klaas (2009, chapter 3) builds on them.
//
// For a large pool of like firms, [Firm.PoolLossCDF] and [Firm.PoolLossQuantile] give the law of the share that
// defaults, and [Process.ZeroBetween] the default probability given the time of the shock.
package besq

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/recal/recal/internal/num/special"
)

// Process is dX = Dimension dt + 2 √X dW, from X(0) = Start > 0. It reaches zero if its dimension is below 2, and is
// reflected there if its dimension is positive.
type Process struct{ Dimension, Start float64 }

// shape is that of the gamma variable G for which the first zero comes at Start / 2G.
func (p Process) shape() float64 { return 1 - p.Dimension/2 }

// ZeroBy returns the probability of reaching zero within so many years.
func (p Process) ZeroBy(years float64) float64 { return newTail(p.shape()).at(p.Start / (2 * years)) }

// tail is the upper tail of a gamma variable, with an absolute error of about 1e-15.
type tail struct{ shape, logFactorial float64 }

func newTail(shape float64) tail {
	return tail{shape, special.LogGamma(1 + shape)}
}

// at sums the lower tail, x^a exp(-x) Σ x^n / Γ(a + n + 1), where that is many times faster than the general routine.
func (g tail) at(x float64) float64 {
	const longest, underflow = 12, 1e4
	switch {
	case !(x >= 0) || math.IsNaN(g.shape):
		return math.NaN()
	case g.shape <= 0 || x > underflow:
		return 0
	case x > longest:
		return mathext.GammaIncRegComp(g.shape, x)
	}
	sum := 1.0
	for n, term := g.shape+1, 1.0; term > 1e-16*sum; n++ {
		term *= x / n
		sum += term
	}
	return max(1-sum*math.Exp(g.shape*math.Log(x)-x-g.logFactorial), 0)
}

// LogDensity returns the log density of the value end after so many years, for a positive dimension.
func (p Process) LogDensity(end, years float64) float64 {
	order := -p.shape()
	return order/2*math.Log(end/p.Start) - (p.Start+end)/(2*years) - math.Log(2*years) +
		special.LogBesselI(order, math.Sqrt(p.Start*end)/years)
}

// ZeroBetween returns the probability of being at zero at some time between two, for a dimension between 0 and 2.
func (p Process) ZeroBetween(from, until float64) float64 {
	return p.zeroInLast((until-from)/until, until)
}

// zeroInLast is the probability of a zero in the last share of so many years. The value at the start of that stretch,
// at the time s, is a Poisson mixture of gamma variables, so the probability is one of incomplete beta functions:
//
//	Σ Poisson(n; Start / 2s) B(share; Dimension/2 + n, 1 - Dimension/2)
func (p Process) zeroInLast(share, years float64) float64 {
	// Past this exponent, the last zero is all but sure to lie in the stretch if there is one at all.
	const negligible, smallest = 40, 1e-250
	most, mean := p.ZeroBy(years), p.Start/(2*years*(1-share))
	switch {
	case share <= 0:
		return 0
	case share >= 1 || mean*share > negligible || !(most > smallest):
		return most
	}
	a, first := p.shape(), p.Dimension/2
	beta, weight := mathext.RegIncBeta(first, a, share), math.Exp(-mean)
	fall := math.Pow(share, first) * math.Pow(1-share, a) / (first * mathext.Beta(first, a))
	var sum float64
	for n := 0.0; n < mean+9*math.Sqrt(mean)+25; n++ {
		sum += weight * beta
		beta, weight = max(beta-fall, 0), weight*mean/(n+1)
		fall *= share * (n + 1) / (first + n + 1)
	}
	return min(sum, most)
}

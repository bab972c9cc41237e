// Package vgamma holds the variance gamma law: its density, its distribution and its moments.
//
// D. Madan, P. Carr and E. Chang, The variance gamma process and option pricing, European Finance Review 2 (1998),
// 79-105.
package vgamma

import (
	"errors"
	"math"

	"github.com/recal/recal/internal/num/special"
)

// Law is that of X(t) = Theta G + Sigma W(G), where the clock G is gamma with mean t and variance Nu t.
type Law struct{ Sigma, Nu, Theta float64 }

// Times returns the law of c X.
func (l Law) Times(c float64) Law { return Law{math.Abs(c) * l.Sigma, l.Nu, c * l.Theta} }

// Growth returns ln E[exp X(1)], which is not finite unless Nu (Theta + Sigma²/2) < 1.
func (l Law) Growth() float64 { return -math.Log1p(-l.Nu*(l.Theta+l.Sigma*l.Sigma/2)) / l.Nu }

// LogDensity returns the logarithm of the density of X at x. At 0 it is infinite unless years > Nu/2.
func (l Law) LogDensity(x, years float64) float64 {
	shape, variance := years/l.Nu, l.Sigma*l.Sigma
	order, c := shape-0.5, math.Sqrt(l.Theta*l.Theta+2*variance/l.Nu)
	logScale := math.Log(2/(l.Sigma*math.Sqrt2*math.SqrtPi)) - shape*math.Log(l.Nu) - special.LogGamma(shape)
	switch {
	case x != 0:
		return logScale + l.Theta*x/variance + order*math.Log(math.Abs(x)/c) + special.LogBesselK(order, math.Abs(x)*c/variance)
	case order > 0:
		return logScale + special.LogGamma(order) + order*math.Log(2*variance/(c*c)) - math.Ln2
	}
	return math.Inf(1)
}

// CDF returns P(X < x).
func (l Law) CDF(x, years float64) float64 { return l.Mixture(years, 0, math.Abs(x)).CDF(x) }

// Cumulants are those of a year.
type Cumulants struct{ Second, Third, Fourth float64 }

// Plus returns the cumulants of the sum of two independent variables.
func (c Cumulants) Plus(d Cumulants) Cumulants {
	return Cumulants{c.Second + d.Second, c.Third + d.Third, c.Fourth + d.Fourth}
}

// Shape returns the skewness and the excess kurtosis over a step.
func (c Cumulants) Shape(step float64) (skewness, kurtosis float64) {
	return c.Third / (c.Second * math.Sqrt(c.Second*step)), c.Fourth / (c.Second * c.Second * step)
}

// Cumulants returns those of X(1). The first is Theta.
func (l Law) Cumulants() Cumulants {
	diffusion, drift := l.Sigma*l.Sigma, l.Theta*l.Theta*l.Nu
	return Cumulants{
		Second: diffusion + drift,
		Third:  l.Theta * l.Nu * (3*diffusion + 2*drift),
		Fourth: 3 * l.Nu * (diffusion*diffusion + 4*diffusion*drift + 2*drift*drift),
	}
}

// FactorCorrelation returns the correlation of X + loading Z with a factor Z that is independent of X. That of two
// such sums with each other is the product of theirs with the factor.
func (l Law) FactorCorrelation(factor Law, loading float64) float64 {
	common := loading * math.Sqrt(factor.Cumulants().Second)
	return common / math.Sqrt(l.Cumulants().Second+common*common)
}

// FromMoments returns the law that has the given moments over a step.
func FromMoments(variance, skewness, excessKurtosis, step float64) (Law, error) {
	// With e = Theta² Nu/Sigma², this ratio is e (3 + 2e)²/((1 + e)(1 + 4e + 2e²)), which rises from 0 to 2.
	ratio := 3 * skewness * skewness / excessKurtosis
	if !(excessKurtosis > 0 && variance > 0 && ratio < 2) {
		return Law{}, errors.New("a variance gamma law has an excess kurtosis above 1.5 times its squared skewness")
	}
	// Bisection finds e/(1 + e), the share of the variance that is due to Theta.
	const halvings = 120
	var share, e float64
	for i := range halvings {
		next := share + math.Ldexp(0.5, -i)
		if x := next / (1 - next); x*(3+2*x)*(3+2*x)/((1+x)*(1+4*x+2*x*x)) < ratio {
			share, e = next, x
		}
	}
	sigma := math.Sqrt(variance / (step * (1 + e)))
	nu := excessKurtosis * step * (1 + e) * (1 + e) / (3 * (1 + 4*e + 2*e*e))
	return Law{sigma, nu, math.Copysign(sigma*math.Sqrt(e/nu), skewness)}, nil
}

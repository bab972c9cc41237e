package vgamma

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/recal/recal/internal/num/passage"
)

// Passage returns the probability that within so many years the clock has passed the time at which the Brownian motion
// first falls by distance. This is passage of the second kind, in which a crossing inside a jump counts.
//
// T. Hurd, Credit risk modeling using time-changed Brownian motion, International Journal of Theoretical and Applied
// Finance 12 (2009), 1213-1230.
func (l Law) Passage(distance, years float64) (probability float64) {
	// A barrier is out of reach so many deviations away, or where the drift leaves it a chance of exp(-remote).
	const deviations, remote = 9, 40
	// Past this, the motion's passage time is so nearly certain that the clock's rule would need very many nodes.
	const sharp = 80
	switch {
	case math.IsNaN(distance+l.Theta) || math.IsInf(distance+l.Theta, 0):
		return math.NaN()
	case distance <= 0:
		return 1
	case years <= 0 || 2*l.Theta*distance > remote*l.Sigma*l.Sigma:
		return 0
	}
	if sharpness := -l.Theta * distance / (l.Sigma * l.Sigma); sharpness > max(sharp, years/l.Nu) {
		return l.sharpPassage(-distance/l.Theta, sharpness, years)
	}
	reach := deviations * l.Sigma
	root := 2 * distance / (reach + math.Sqrt(reach*reach+4*max(-l.Theta, 0)*distance))
	for clock, weight := range l.Clock(years, distance, root*root) {
		probability += weight * passage.Probability(distance, l.Theta, l.Sigma, clock)
	}
	return min(probability, 1)
}

// sharpPassage integrates the clock's tail over the motion's passage time, which is inverse Gaussian. The logarithm t of
// that time over its mean has the density √(s/2π) exp(-t/2 - s (cosh t - 1)), where s is the sharpness.
func (l Law) sharpPassage(mean, sharpness, years float64) float64 {
	const deviations = 7.5
	shape := years / l.Nu
	step, reach := 0.85/math.Sqrt(sharpness+shape), deviations/math.Sqrt(sharpness)
	var sum, total float64
	for j := -math.Ceil(reach / step); j*step < reach; j++ {
		root := math.Exp(j * step / 2)
		weight := math.Exp(-sharpness*(root-1/root)*(root-1/root)/2) / root
		sum, total = sum+weight*mathext.GammaIncRegComp(shape, mean*root*root/l.Nu), total+weight
	}
	return sum / total
}

// Less returns the law of X - Y, where Y runs on the same clock and its Brownian motion has a correlation with that of X.
func (l Law) Less(y Law, correlation float64) Law {
	return Law{math.Sqrt(l.Sigma*l.Sigma + y.Sigma*y.Sigma - 2*correlation*l.Sigma*y.Sigma), l.Nu, l.Theta - y.Theta}
}

// Merge returns the law that stands in for that of X + Y, where Y is independent. It is exact only if both have the
// same Theta Nu and the same Sigma² Nu.
func (l Law) Merge(y Law) Law {
	return Law{math.Hypot(l.Sigma, y.Sigma), 1 / (1/l.Nu + 1/y.Nu), l.Theta + y.Theta}
}

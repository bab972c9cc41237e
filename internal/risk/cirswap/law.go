package cirswap

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/optimize"
)

// Law is that of a future rate: scale times a gamma variable, whose shape is raised by a Poisson count of mean shift.
// That is a multiple of a noncentral chi-squared variable.
type Law struct{ scale, shape, shift float64 }

// tilted returns E[exp(-b r)], and the law that is weighted by that exponential.
func (l Law) tilted(b float64) (float64, Law) {
	k := 1 + b*l.scale
	return math.Exp(-l.shape*math.Log1p(b*l.scale) - l.shift*b*l.scale/k), Law{l.scale / k, l.shape, l.shift / k}
}

// span returns rates between which all but a negligible part of the law lies.
func (l Law) span() (least, most float64) {
	mean, spread := l.shape+l.shift, 10*math.Sqrt(l.shape+2*l.shift)
	return l.scale * max(mean-spread, 0), l.scale * (mean + spread + 40)
}

// cdf sums over the count, from below its bulk, by recurrences for its probability and for the gamma distribution.
func (l Law) cdf(rate float64) (sum float64) {
	if least, most := l.span(); rate <= least {
		return 0
	} else if rate >= most {
		return 1
	}
	x, reach := rate/l.scale, 8*math.Sqrt(l.shift)
	first := math.Floor(max(l.shift-reach, 0))
	below, logDrop := mathext.GammaIncReg(l.shape+first, x), (l.shape+first)*math.Log(x)-x-special.LogGamma(l.shape+first+1)
	drop, weight, total := math.Exp(logDrop), 1.0, 0.0
	for n := first; n < l.shift+reach+20; n++ {
		sum, total = sum+weight*below, total+weight
		below -= drop
		drop, weight = drop*x/(l.shape+n+1), weight*l.shift/(n+1)
	}
	return min(max(sum/total, 0), 1)
}

// Quantile returns the rate below which lies a probability.
func (l Law) Quantile(p float64) (float64, error) {
	least, most := l.span()
	return optimize.Brent(func(rate float64) float64 { return l.cdf(rate) - p }, least, most, 1e-13)
}

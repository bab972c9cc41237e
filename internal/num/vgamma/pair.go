package vgamma

import (
	"math"

	"github.com/recal/recal/internal/num/adaptive"
	"github.com/recal/recal/internal/num/mixture"
)

// Loaded is a process of one's own plus a multiple of a factor that is independent of it.
type Loaded struct {
	Own     Law
	Loading float64
}

// A clock that has run for less than the share shortestClock of the time has only the variance stopped.
const shortestClock, stopped = 1e-9, 1e-200

// JointBelow returns the probability that two processes, which have this one as their factor, both end below their
// quantiles at some levels, or NaN. They are independent once the factor is known, so it integrates over that.
func (l Law) JointBelow(pair [2]Loaded, levels [2]float64, years float64) (joint float64) {
	const deviations, tolerance = 9, 1e-6
	if min(levels[0], levels[1]) <= 0 || max(levels[0], levels[1]) >= 1 {
		return min(levels[0], levels[1])
	}
	var owns [2]*mixture.Normal
	var cuts [2]float64
	for i, x := range pair {
		cuts[i] = l.quantile(x, levels[i], years)
		if math.IsNaN(cuts[i]) {
			return math.NaN()
		}
		owns[i] = x.Own.mix(x.Own.Clock(years, math.Abs(cuts[i]), shortestClock*years), 0, stopped)
	}
	for clock, weight := range l.Clock(years, 1, shortestClock*years) {
		joint += weight * adaptive.Integrate(func(u float64) float64 {
			z := l.Theta*clock + l.Sigma*math.Sqrt(clock)*u
			return math.Exp(-u*u/2) * owns[0].CDF(cuts[0]-pair[0].Loading*z) * owns[1].CDF(cuts[1]-pair[1].Loading*z)
		}, -deviations, deviations, tolerance)
	}
	return joint / (math.Sqrt2 * math.SqrtPi)
}

// quantile returns that of a process that has this one as its factor, or NaN. Given both clocks the process is normal.
func (l Law) quantile(x Loaded, level, years float64) float64 {
	const farthest, halvings = 1 << 10, 52
	common, sum := l.Times(x.Loading), mixture.WithRoom(0)
	for clock, weight := range l.Clock(years, 1, shortestClock*years) {
		for own, ownWeight := range x.Own.Clock(years, 1, shortestClock*years) {
			sum.Add(weight*ownWeight, common.Theta*clock+x.Own.Theta*own, stopped+common.Sigma*common.Sigma*clock+x.Own.Sigma*x.Own.Sigma*own)
		}
	}
	if !(sum.CDF(-farthest) < level && sum.CDF(farthest) >= level) {
		return math.NaN()
	}
	cut := float64(-farthest)
	for i := range halvings {
		if next := cut + math.Ldexp(farthest, -i); sum.CDF(next) < level {
			cut = next
		}
	}
	return cut
}

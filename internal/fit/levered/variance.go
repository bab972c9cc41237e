package levered

import (
	"math"
	"slices"
)

// varianceLevels is the number of variances at which the equity is valued at an option's expiry.
const varianceLevels = 5

// branchOnVariance fills both branches. The equity is valued at Chebyshev points in the root of the variance, and
// interpolated between them.
func (s *Shares) branchOnVariance(logCover, expiry, maturity float64, p []float64) bool {
	// Where the probability is less than this, the pricer's error hides the variance's moments.
	const leastWeight = 1e-6
	// The tilt is small against the scale of the variance, yet large enough for a second difference.
	overallMean, overallVariance := s.varianceMoments(expiry, p)
	tilt := min(0.02/(overallMean+overallVariance/overallMean), 0.3)
	var down, level, up [gridSize]float64
	if !s.weigh(&down, -tilt, expiry, p) || !s.weigh(&level, 0, expiry, p) || !s.weigh(&up, tilt, expiry, p) {
		return false
	}
	highest := 2*overallMean + 20*math.Sqrt(overallVariance)

	var roots, shares [varianceLevels]float64
	var table [varianceLevels][gridSize]float64
	later := slices.Clone(p)
	for l := range roots {
		roots[l] = math.Sqrt(highest) * (1 - math.Cos(math.Pi*(float64(l)+0.5)/varianceLevels)) / 2
		if later[0] = roots[l] * roots[l]; !s.valueEquity(&table[l], logCover, maturity-expiry, later) {
			return false
		}
	}
	for j, weight := range level {
		mean, variance := overallMean, overallVariance
		if weight > leastWeight {
			mean, variance = tiltedMoments(down[j], weight, up[j], tilt)
		}
		scale := variance / mean
		spread := math.Sqrt(variance + scale*scale)
		for b, side := range [...]float64{-1, 1} {
			lagrange(shares[:], roots[:], math.Sqrt(min(max(mean+scale+side*spread, 0), highest)))
			s.branches[b].weights[j], s.branches[b].equity[j] = weight*(1-side*scale/spread)/2, 0
			for l, share := range shares {
				s.branches[b].equity[j] += share * table[l][j]
			}
		}
	}
	return true
}

// varianceMoments returns the mean and the variance of the variance at expiry.
func (s *Shares) varianceMoments(expiry float64, p []float64) (mean, variance float64) {
	const tilt = 0.05
	down, _, _ := s.moments(-tilt, expiry, p)
	up, _, _ := s.moments(tilt, expiry, p)
	return (up - down) / (2 * tilt), max((up+down)/(tilt*tilt), 1e-24)
}

// tiltedMoments returns the mean and the variance of v, from three values of its transform that are tilt apart.
func tiltedMoments(down, level, up, tilt float64) (mean, variance float64) {
	mean = max((up-down)/(2*tilt*level), 1e-12)
	return mean, max((up-2*level+down)/(tilt*tilt*level)-mean*mean, 1e-24)
}

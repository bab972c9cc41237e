// Package passage holds the law of the time at which a Brownian motion with drift first reaches a barrier.
package passage

import (
	"math"

	"github.com/recal/recal/internal/num/special"
)

// largestExponent is the size of exponent up to which the reflected term is taken as a plain product.
const largestExponent = 300

// Probability returns the probability that distance + drift t + vol W(t) has reached zero within so many years:
//
//	N((-x - mt)/v) + exp(-2mx/vol²) N((-x + mt)/v),  v = vol √t
func Probability(distance, drift, vol, years float64) float64 {
	switch {
	case distance <= 0:
		return 1
	case years <= 0:
		return 0
	}
	spread := vol * math.Sqrt(years)
	direct := special.NormalCDF((-distance - drift*years) / spread)
	return min(direct+scaledCDF(-2*drift*distance/(vol*vol), (-distance+drift*years)/spread), 1)
}

package passage

import (
	"math"

	"github.com/recal/recal/internal/num/special"
)

// Call is a European call on lognormal assets that is lost if they fall to a barrier. Money is in units of the barrier
// as it stands today, and the assets are given by their distance from it, which is their logarithm.
type Call struct {
	// LogStrike is over the barrier at maturity, and is not negative.
	LogStrike float64
	// Drift is the riskless rate less the barrier's growth rate.
	Vol, Drift, Years float64
}

// Value returns the call's value and its derivative in the distance x. With C the plain call, it is
//
//	C(x) - exp(-ax) C(-x),  a = 2 Drift/Vol² - 1
func (c Call) Value(distance float64) (value, slope float64) {
	if distance <= 0 {
		return 0, 0
	}
	stdDev, logDebt, power := c.Vol*math.Sqrt(c.Years), c.LogStrike-c.Drift*c.Years, 2*c.Drift/(c.Vol*c.Vol)-1
	plain := func(x, logScale float64) (value, slope float64) {
		d1 := (x-logDebt)/stdDev + stdDev/2
		slope = scaledCDF(x+logScale, d1)
		return slope - scaledCDF(logDebt+logScale, d1-stdDev), slope
	}
	value, slope = plain(distance, 0)
	image, imageSlope := plain(-distance, -power*distance)
	return max(value-image, 0), slope + power*image + imageSlope
}

// scaledCDF returns exp(exponent) N(x), of which the first factor alone may overflow.
func scaledCDF(exponent, x float64) float64 {
	if exponent > largestExponent {
		return math.Exp(exponent + special.LogNormalCDF(x))
	}
	return math.Exp(exponent) * special.NormalCDF(x)
}

// Invert returns the distance at which the call has a positive value, by Newton's method inside a bracket.
func (c Call) Invert(value float64) float64 {
	const maxSteps, tolerance = 100, 1e-13
	// The debt is worth no more than its face, or than the barrier at its dearest.
	low, high := 0.0, math.Log(value+max(math.Exp(c.LogStrike-c.Drift*c.Years), 1))
	distance := high
	for range maxSteps {
		at, slope := c.Value(distance)
		if at < value {
			low = distance
		} else {
			high = distance
		}
		step := math.Log(value/at) * at / slope
		if math.Abs(step) <= tolerance*distance {
			return distance + step
		}
		if distance += step; !(distance > low && distance < high) {
			distance = (low + high) / 2
		}
	}
	return distance
}

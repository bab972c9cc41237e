package special

import "math"

// NormalCDF returns the standard normal distribution function, with relative accuracy in the lower tail.
func NormalCDF(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// LogNormalCDF returns the logarithm of [NormalCDF], with relative accuracy in both tails.
func LogNormalCDF(x float64) float64 {
	switch {
	case x > 0:
		return math.Log1p(-NormalCDF(-x))
	case x > -30:
		return math.Log(NormalCDF(x))
	}
	// N(x) = n(x)/|x| (1 - 1/x² + 3/x⁴ - 15/x⁶ + ...), nested from the last term that counts.
	series := 1.0
	for k := 15.0; k > 0; k -= 2 {
		series = 1 - k*series/(x*x)
	}
	return -x*x/2 + math.Log(series/(-x*math.Sqrt2*math.SqrtPi))
}

// Package vec applies elementary functions to whole slices.
package vec

import "math"

// Exp sets dst[i] to e^x[i].
func Exp(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Exp(v)
	}
}

// Log sets dst[i] to the natural logarithm of x[i].
func Log(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Log(v)
	}
}

// NormalCDF sets dst[i] to the standard normal distribution function at x[i], with relative accuracy in the lower tail.
func NormalCDF(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Erfc(-v/math.Sqrt2) / 2
	}
}

// Normal is [NormalCDF] that also sets pdf[i] to the density at x[i].
func Normal(cdf, pdf, x []float64) {
	for i, v := range x {
		cdf[i], pdf[i] = math.Erfc(-v/math.Sqrt2)/2, math.Exp(-v*v/2)/(math.Sqrt2*math.SqrtPi)
	}
}

// Package valid tests numbers in ways that NaN and the infinities fail.
package valid

import "math"

// Finite reports whether x is a number.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Positive reports whether x is a number above zero.
func Positive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

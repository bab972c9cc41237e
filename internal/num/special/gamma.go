package special

import "math"

// LogGamma returns ln Γ(x) for a positive x.
func LogGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

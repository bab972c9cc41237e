package special

import "math"

// LogBesselI returns the logarithm of the modified Bessel function of the first kind, for order > -1 and z > 0. It
// sums the power series outwards from its largest term, so it neither overflows nor cancels.
func LogBesselI(order, z float64) float64 {
	const negligible = 1e-17
	if !(order > -1 && z > 0) || math.IsInf(z, 0) {
		return math.NaN()
	}
	if z > 500+order*order {
		return z - math.Log(2*math.Pi*z)/2 + math.Log(hankelSeries(order, z))
	}
	peak, quarter := math.Floor((math.Hypot(order, z)-order)/2), z*z/4
	sum := 1.0
	for n, term := peak+1, 1.0; term > negligible; n++ {
		term *= quarter / (n * (n + order))
		sum += term
	}
	for n, term := peak, 1.0; n > 0 && term > negligible; n-- {
		term *= n * (n + order) / quarter
		sum += term
	}
	return (order+2*peak)*math.Log(z/2) - LogGamma(peak+1) - LogGamma(peak+order+1) + math.Log(sum)
}

// hankelSeries is the expansion of sqrt(2πz) exp(-z) I(z) for large z: Abramowitz and Stegun, 9.7.1.
func hankelSeries(order, z float64) float64 {
	sum := 1.0
	for k, term := 1.0, 1.0; math.Abs(term) > 1e-17; k++ {
		term *= ((2*k-1)*(2*k-1) - 4*order*order) / (8 * k * z)
		sum += term
	}
	return sum
}

// LogBesselK returns the logarithm of the modified Bessel function of the second kind, for any order and z > 0. It is
// the trapezoid rule on K = ∫ exp(-z cosh u) cosh(order u) du, scaled by the integrand's peak.
func LogBesselK(order, z float64) float64 {
	if !(z > 0) || math.IsInf(z, 0) {
		return math.NaN()
	}
	order = math.Abs(order)
	size := math.Hypot(order, z)
	step, peak := min(0.2, 0.5/math.Sqrt(size)), math.Asinh(order/z)
	end := peak + math.Acosh(1+45/z)
	if math.IsInf(end, 0) {
		return math.NaN()
	}
	logPeak := order*peak - size
	sum := math.Exp(-z - logPeak)
	for u := step; u < end; u += step {
		sum += math.Exp(order*u-z*math.Cosh(u)-logPeak) * (1 + math.Exp(-2*order*u))
	}
	return logPeak + math.Log(sum*step/2)
}

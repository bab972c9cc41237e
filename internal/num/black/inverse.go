package black

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// MinTimeValue is the least value that [TotalVol] inverts. Below it the arithmetic runs out of exponent.
const MinTimeValue = 1e-300

// TotalVol returns the s at which b(x, s) is value, to machine precision. It returns NaN unless value is at least
// [MinTimeValue] and below exp(-|x|/2).
func TotalVol(x, value float64) float64 {
	s, _ := invert(-math.Abs(x), value)
	return s
}

// invert takes Householder steps of the fourth order on ln b, or on the logarithm of the room left under the ceiling
// where that is the smaller number. Both are close to quadratic in 1/s or s.
func invert(x, value float64) (s float64, steps int) {
	const (
		maxSteps = 30
		// A relative step this small leaves an error near its fourth power.
		lastStep = 1e-4
	)
	ceiling := math.Exp(x / 2)
	if !(value >= MinTimeValue && value < ceiling) {
		return math.NaN(), 0
	}
	target, sign, overVega := value, 1.0, valueOverVega
	if value > ceiling/2 {
		target, sign, overVega = ceiling-value, -1, headroomOverVega
		s = highGuess(x, target/ceiling)
	} else {
		s = lowGuess(x, value)
	}
	for steps < maxSteps {
		steps++
		h, t := x/s, s/2
		ratio := overVega(h, t)
		miss := math.Log(ratio/(sqrt2Pi*target)) - (h*h+t*t)/2
		step := relativeStep(h, t, miss, sign*s/ratio)
		s += s * step
		if math.Abs(step) < lastStep {
			break
		}
	}
	return s, steps
}

// relativeStep returns Householder's step in s, over s, for a logarithm that is off by miss and whose derivative in
// s is elasticity/s.
func relativeStep(h, t, miss, elasticity float64) float64 {
	newton := -miss / elasticity
	b2 := h*h - t*t           // s b''/b'
	b3 := b2*b2 - 3*h*h - t*t // s² b'''/b'
	g2 := b2 - elasticity
	g3 := b3 - elasticity*(3*b2-2*elasticity)
	factor := (1 + newton*g2/2) / (1 + newton*(g2+newton*g3/6))
	if !(factor > 0.3 && factor < 3) {
		factor = 1
	}
	return max(newton*factor, -0.5)
}

// lowGuess inverts Bachelier's formula, which is the limit of b for small s, and adds the term in s³. With
// L = ln(1 + |x|/(b √2π)), Bachelier's (sL/x)² depends on L alone; the rational function is within 1e-4 of it.
func lowGuess(x, value float64) float64 {
	s := sqrt2Pi * value
	if u := -x / s; u > 1e-9 {
		l := math.Log1p(u)
		p := 1 + l*(1.85868118+l*(0.357835521+l*(0.0893209855+l*(0.0089204221+l*7.47694004e-05))))
		q := 1 + l*(0.354472302+l*(0.0692893694+l*(0.0162807917+l*0.000149263886)))
		s = -x / l * math.Sqrt(p/q)
	}
	h := x / s
	return s * (1 + s*s/(24+11*h*h))
}

// highGuess solves Φ(-d1) = share/2, which is exact at the money and too high elsewhere.
func highGuess(x, share float64) float64 {
	d1 := -mathext.NormalQuantile(share / 2)
	return d1 + math.Sqrt(d1*d1-2*x)
}

// Package black is Black's formula and its inverse, in the normalised form of Jäckel (2015), "Let's be rational".
//
// With x = -|ln(F/K)| and s = vol √T, an option's undiscounted time value is √(FK) times
//
//	b(x, s) = exp(x/2) Φ(x/s + s/2) - exp(-x/2) Φ(x/s - s/2),
//
// which rises with s from 0 to exp(x/2). Every function here takes x of either sign.
package black

import (
	"math"

	"github.com/recal/recal/internal/num/special"
)

const sqrt2Pi = math.Sqrt2 * math.SqrtPi

// TimeValue returns b(x, s), with no cancellation however small it is.
func TimeValue(x, s float64) float64 {
	if s <= 0 {
		return 0
	}
	x = -math.Abs(x)
	h, t := x/s, s/2
	vega := Vega(x, s)
	switch {
	case h+t > 0.5:
		return math.Exp(x/2) - vega*headroomOverVega(h, t)
	case vega == 0:
		return 0
	}
	return vega * valueOverVega(h, t)
}

// Vega returns the derivative of b(x, s) in s, for positive s.
func Vega(x, s float64) float64 {
	h := x / s
	return math.Exp(-(h*h+s*s/4)/2) / sqrt2Pi
}

// mills returns Y(z) = Φ(z)/φ(z).
func mills(z float64) float64 { return sqrt2Pi / 2 * special.Erfcx(-z/math.Sqrt2) }

// valueOverVega returns Y(h+t) - Y(h-t). Where those would cancel it sums the odd terms of Taylor's series, whose
// derivatives follow from Y' = 1 + hY as Y⁽ⁿ⁺¹⁾ = h Y⁽ⁿ⁾ + n Y⁽ⁿ⁻¹⁾.
func valueOverVega(h, t float64) float64 {
	if t > 0.25 || h*t < -0.5 {
		return mills(h+t) - mills(h-t)
	}
	even := mills(h)
	odd := 1 + h*even
	sum, factor := odd, 1.0
	for n := 1.0; n < 20; n += 2 {
		even = h*odd + n*even
		odd = h*even + (n+1)*odd
		factor *= t * t / ((n + 1) * (n + 2))
		term := odd * factor
		sum += term
		if math.Abs(term) < 1e-16*sum {
			break
		}
	}
	return 2 * t * sum
}

// headroomOverVega returns (exp(x/2) - b)/vega.
func headroomOverVega(h, t float64) float64 { return mills(-h-t) + mills(h-t) }

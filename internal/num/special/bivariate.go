package special

import (
	"math"

	"github.com/recal/recal/internal/num/legendre"
)

// BivariateNormalCDF returns Pr(X <= x, Y <= y) for standard normal X and Y with correlation rho, to about 1e-15.
//
// A. Genz, Numerical computation of rectangular bivariate and trivariate normal and t probabilities, Statistics and
// Computing 14 (2004), 251-260.
func BivariateNormalCDF(x, y, rho float64) float64 {
	const certain = 40 // The normal tail beyond this underflows.
	x, y = max(-certain, min(x, certain)), max(-certain, min(y, certain))
	var p float64
	switch {
	case math.Abs(rho) < 0.925:
		p = NormalCDF(x)*NormalCDF(y) + gainOverIndependence(x, y, rho)
	case rho > 0:
		p = NormalCDF(min(x, y)) - shortOfComonotone(x, y, rho)
	default:
		p = NormalCDF(x) - NormalCDF(min(x, -y)) + shortOfComonotone(x, -y, -rho)
	}
	return max(0, min(p, 1))
}

// gainOverIndependence integrates the density over correlations sin(angle) from 0 to rho.
func gainOverIndependence(x, y, rho float64) float64 {
	return bivariateRule.Integrate(func(angle float64) float64 {
		r := math.Sin(angle)
		return math.Exp((r*x*y - (x*x+y*y)/2) / (1 - r*r))
	}, 0, math.Asin(rho)) / (2 * math.Pi)
}

// shortOfComonotone integrates the density over correlations sqrt(1 - t²) from rho to 1. The integrand is nearly
// singular at t = 0, so three terms of its series in t² are integrated exactly and only the rest by quadrature.
func shortOfComonotone(x, y, rho float64) float64 {
	xy, b := x*y, math.Abs(x-y)
	if rho == 1 || xy < -100 {
		return 0
	}
	a2, b2 := (1-rho)*(1+rho), b*b
	a, c, d := math.Sqrt(a2), (4-xy)/8, (12-xy)/16
	cubic := c * (1 - d*b2/5) / 3
	series := a*math.Exp(-(b2/a2+xy)/2)*(1-(b2-a2)*cubic+c*d*a2*a2/5) -
		math.Exp(-xy/2)*math.Sqrt2*math.SqrtPi*NormalCDF(-b/a)*b*(1-b2*cubic)
	rest := bivariateRule.Integrate(func(t float64) float64 {
		t2 := t * t
		r := math.Sqrt(1 - t2)
		return math.Exp(-b2/(2*t2)-xy/(1+r))/r - math.Exp(-(b2/t2+xy)/2)*(1+c*t2*(1+d*t2))
	}, 0, a)
	return (series + rest) / (2 * math.Pi)
}

var bivariateRule = legendre.New(20)

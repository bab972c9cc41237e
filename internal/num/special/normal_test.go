package special

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func TestLogNormalCDFKeepsRelativeAccuracyInBothTails(t *testing.T) {
	// Erfc is still exact down to -37, which overlaps the asymptotic series.
	for x := -37.0; x < -29; x += 0.5 {
		if got, want := LogNormalCDF(x), math.Log(NormalCDF(x)); math.Abs(got/want-1) > 1e-15 {
			t.Errorf("LogNormalCDF(%g) = %.17g, want %.17g", x, got, want)
		}
	}
	for x, want := range map[float64]float64{-100: -5005.524208694205, 0: -math.Ln2, 10: -7.619853024160527e-24} {
		if got := LogNormalCDF(x); math.Abs(got/want-1) > 1e-13 {
			t.Errorf("LogNormalCDF(%g) = %.17g, want %.17g", x, got, want)
		}
	}
}

func TestBivariateNormalCDFAgreesWithConditioningOnOneVariable(t *testing.T) {
	for _, rho := range []float64{-0.999, -0.93, -0.92, -0.4, 0, 0.6, 0.92, 0.93, 0.999} {
		for _, x := range []float64{-4, -0.7, 0, 1.3, 5} {
			for _, y := range []float64{-3, -0.69, 0, 2} {
				conditional := func(u float64) float64 {
					return math.Exp(-u*u/2) / math.Sqrt(2*math.Pi) * NormalCDF((y-rho*u)/math.Sqrt(1-rho*rho))
				}
				want := quad.Fixed(conditional, -10, x, 2000, nil, 0)
				if got := BivariateNormalCDF(x, y, rho); math.Abs(got-want) > 1e-14 {
					t.Errorf("N2(%g, %g; %g) = %.16g, want %.16g", x, y, rho, got, want)
				}
			}
		}
	}
}

func TestBivariateNormalCDFAtItsLimits(t *testing.T) {
	for _, c := range []struct{ x, y, rho, want float64 }{
		{0.3, 1, 1, NormalCDF(0.3)},
		{0.3, 1, -1, NormalCDF(0.3) - NormalCDF(-1)},
		{-1, 0.3, -1, 0},
		{math.Inf(1), 0.3, 0.95, NormalCDF(0.3)},
		{math.Inf(-1), 0.3, 0.5, 0},
	} {
		if got := BivariateNormalCDF(c.x, c.y, c.rho); !(math.Abs(got-c.want) < 1e-15) {
			t.Errorf("N2(%g, %g; %g) = %g, want %g", c.x, c.y, c.rho, got, c.want)
		}
	}
}

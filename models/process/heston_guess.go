package process

import (
	"math"

	"github.com/recal/recal/models"
)

var _ models.SmileGuesser = Heston{}

// Guess implements [models.SmileGuesser]. It matches the expansion of the smile to first order in sigma: with
// x = kappa T and m = (1 - exp(-x))/x, the implied variance at the money is v0 m + theta (1 - m), and its slope is
// rho sigma (1 - m)/x. See Gatheral (2006), "The volatility surface", chapter 3. Both are linear given kappa, which
// is tried over a range.
func (Heston) Guess(smiles []models.SmileShape) []float64 {
	var best hestonShape
	for kappa := 0.5; kappa < 50; kappa *= 1.5 {
		if shape := fitHestonShape(smiles, kappa); best.kappa == 0 || shape.misfit < best.misfit {
			best = shape
		}
	}
	// The slope gives only the product of rho and sigma, and the curvature gives the rest of sigma.
	sigma := math.Sqrt(best.rhoSigma*best.rhoSigma + best.uncorrelated)
	return []float64{best.v0, best.kappa, best.theta, sigma, best.rhoSigma / sigma}
}

type hestonShape struct {
	v0, kappa, theta, rhoSigma float64
	// uncorrelated is (1 - rho²) sigma².
	uncorrelated float64
	misfit       float64
}

func fitHestonShape(smiles []models.SmileShape, kappa float64) hestonShape {
	// A slight pull of v0 and theta towards each other settles them where the expiries cannot.
	const pull = 1e-3
	var aa, ab, bb, a1, b1, ss, sy, yy, lowest float64
	lowest = math.Inf(1)
	for _, s := range smiles {
		x := kappa * s.Years
		m := -math.Expm1(-x) / x
		// Errors are relative to the variance, and a slope counts for its effect one deviation from the money.
		a, b := m/s.Variance, (1-m)/s.Variance
		aa, ab, bb, a1, b1 = aa+a*a+pull*(a+b)*(a+b), ab+a*b-pull*(a+b)*(a+b), bb+b*b+pull*(a+b)*(a+b), a1+a, b1+b
		width := math.Sqrt(s.Years / s.Variance)
		decay, slope := width*(1-m)/x, width*s.Slope
		ss, sy, yy = ss+decay*decay, sy+decay*slope, yy+slope*slope
		lowest = min(lowest, s.Variance)
	}
	determinant := aa*bb - ab*ab
	v0, theta, rhoSigma := (a1*bb-b1*ab)/determinant, (b1*aa-a1*ab)/determinant, sy/ss
	return hestonShape{
		v0: max(v0, lowest/2), kappa: kappa, theta: max(theta, lowest/2), rhoSigma: rhoSigma,
		uncorrelated: rhoSigma*rhoSigma + 0.04,
		misfit:       float64(len(smiles)) - v0*a1 - theta*b1 + yy - rhoSigma*sy,
	}
}

package affine

import (
	"math"
	"math/rand/v2"
)

// SquareRoot is the diffusion dx = Kappa (Theta - x) dt + Sigma sqrt(x) dW. Kappa is positive.
type SquareRoot struct{ Kappa, Theta, Sigma float64 }

// Step moves x on by so many years, and returns ∫x dt and ∫sqrt(x) dW over the step. The new x has the exact mean and
// variance and is never negative: see Andersen (2008), "Simple and efficient simulation of the Heston stochastic
// volatility model".
func (s SquareRoot) Step(x *float64, years float64, random *rand.Rand) (integral, shock float64) {
	reverted := -math.Expm1(-s.Kappa * years)
	mean := *x + (s.Theta-*x)*reverted
	// spread is the standard deviation of the new x, over Sigma.
	spread := math.Sqrt(reverted / s.Kappa * (*x*(1-reverted) + s.Theta*reverted/2))
	surprise := spread * standardDraw(s.Sigma*spread/mean, random)
	integral = s.Theta*years + (*x-s.Theta)*reverted/s.Kappa + s.Sigma*surprise*years/2
	*x = max(mean+s.Sigma*surprise, 0)
	return max(integral, 0), surprise * (1 + s.Kappa*years/2)
}

// standardDraw returns a draw of mean 0 and variance 1 that is at least -1/ratio.
func standardDraw(ratio float64, random *rand.Rand) float64 {
	switch psi := ratio * ratio; {
	case !(psi > 1e-20):
		return random.NormFloat64()
	case psi <= 1.5:
		squared, z := 2/psi-1+math.Sqrt(2/psi*(2/psi-1)), random.NormFloat64()
		return (2*math.Sqrt(squared)*z + z*z - 1) / math.Sqrt(4*squared+2)
	case random.Float64()*(psi+1) < psi-1:
		return -1 / ratio
	default:
		return (random.ExpFloat64()*(psi+1)/2 - 1) / ratio
	}
}

// Arrivals draws a Poisson count, at a cost that grows with its mean.
func Arrivals(mean float64, random *rand.Rand) (count int) {
	for t := random.ExpFloat64(); t < mean; t += random.ExpFloat64() {
		count++
	}
	return count
}

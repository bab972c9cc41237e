package process

import (
	"math"
	"math/rand/v2"

	"github.com/recal/recal/internal/num/affine"
	"github.com/recal/recal/models"
)

// Heston is the stochastic-volatility process whose variance is a square-root diffusion. Its parameters are v0,
// kappa, theta, sigma and rho. The Feller condition is not imposed: the best fits to real markets break it.
type Heston struct{}

var _ models.Characteristic = Heston{}

// Spec implements [models.Model].
func (Heston) Spec() models.Spec {
	return models.Spec{
		Name:     "heston",
		Summary:  "Stochastic variance that reverts to a mean and is correlated with the price",
		Dynamics: "dF/F = sqrt(v) dW; dv = kappa (theta - v) dt + sigma sqrt(v) dZ; dW dZ = rho dt; v(0) = v0",
		Source: "Heston (1993), A closed-form solution for options with stochastic volatility " +
			"with applications to bond and currency options",
		Caveats: []string{"A single expiry does not pin down kappa and theta."},
		Parameters: []models.Parameter{
			{
				Name: "v0", Meaning: "variance today",
				Lower: 1e-4, Upper: 25, Min: 1e-8, Max: 400, Typical: 0.04, Log: true,
			},
			{
				Name: "kappa", Meaning: "rate at which the variance reverts, per year",
				Lower: 0.01, Upper: 100, Min: 1e-6, Max: 1e4, Typical: 2, Log: true,
			},
			{
				Name: "theta", Meaning: "long-run variance",
				Lower: 1e-4, Upper: 9, Min: 1e-8, Max: 400, Typical: 0.04, Log: true,
			},
			{
				Name: "sigma", Meaning: "volatility of the variance",
				Lower: 0.01, Upper: 30, Min: 1e-8, Max: 200, Typical: 0.6, Log: true,
			},
			{
				Name: "rho", Meaning: "correlation of the price with its variance",
				Lower: -0.999, Upper: 0.999, Min: -1, Max: 1, Typical: -0.6,
			},
		},
	}
}

// Cumulant implements [models.Characteristic]. It is v0 B(T) + kappa theta ∫B dt, where B solves
//
//	B' = z(z - 1)/2 - (kappa - rho sigma z) B + sigma² B²/2,  B(0) = 0.
func (Heston) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return varianceEquation(z, p).Solve(years).Exponent(p[0], p[1], p[2])
}

// hestonSize is the number of Heston's parameters, with which those of every process that extends it begin.
const hestonSize = 5

func varianceEquation(z models.Expr, p []models.Expr) affine.Riccati {
	kappa, sigma, rho := p[1], p[3], p[4]
	return affine.Riccati{C: z.Mul(z.Plus(-1)).Times(0.5), B: kappa.Sub(rho.Mul(sigma).Mul(z)), Sigma: sigma}
}

// Nested implements [models.Nesting].
func (Heston) Nested() []models.Nest {
	return []models.Nest{{Model: Merton{}, At: func(p []float64) map[string]float64 {
		return map[string]float64{"v0": p[0] * p[0], "theta": p[0] * p[0], "sigma": 1e-8, "rho": 0}
	}}}
}

// Start implements [models.Simulator]. The first factor is the variance.
func (Heston) Start(p []float64) models.Path { return models.Path{Factors: [4]float64{p[0]}} }

// Step implements [models.Simulator].
func (Heston) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	path.LogPrice += hestonMove(&path.Factors[0], 1, years, p, random)
}

// hestonMove steps a variance, and returns the change in a log price whose own variance is scale times that.
func hestonMove(variance *float64, scale, years float64, p []float64, random *rand.Rand) float64 {
	integral, shock := squareRootOf(p).Step(variance, years, random)
	rho := p[4]
	return math.Sqrt(scale)*(rho*shock+math.Sqrt((1-rho*rho)*integral)*random.NormFloat64()) - scale*integral/2
}

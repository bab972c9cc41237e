package process

import (
	"math"
	"math/rand/v2"

	"github.com/recal/recal/models"
)

// NIG is the normal inverse Gaussian process: Brownian motion with drift, run on an inverse Gaussian clock. Its
// parameters are sigma, nu and theta. The price has a finite expected value only if nu (2 theta + sigma²) < 1.
type NIG struct{}

// Spec implements [models.Model].
func (NIG) Spec() models.Spec {
	return models.Spec{
		Name:    "nig",
		Summary: "Normal inverse Gaussian: Brownian motion with drift, run on an inverse Gaussian clock",
		Dynamics: "ln F = omega t + theta G + sigma W(G); G is inverse Gaussian with mean t and variance nu t; " +
			"omega makes F a martingale",
		Source:     "Barndorff-Nielsen (1998), Processes of normal inverse Gaussian type",
		Caveats:    []string{caveatLevySmile},
		Parameters: subordinatedParameters(),
	}
}

// Cumulant implements [models.Characteristic]. With c = theta z + sigma² z²/2, a year's is (1 - sqrt(1 - 2 nu c))/nu
// before compensation, which is written so as not to cancel.
func (NIG) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return years.Times(2).Mul(compensated(z, func(z models.Expr) models.Expr {
		c := normalCumulant(z, p[2], p[0])
		return c.Div(p[1].Times(-2).Mul(c).Plus(1).Sqrt().Plus(1))
	}))
}

// IndependentIncrements implements [models.Levy].
func (NIG) IndependentIncrements() {}

// Guess implements [models.SmileGuesser].
func (NIG) Guess(smiles []models.SmileShape) []float64 { return levelGuess(smiles) }

// Nested implements [models.Nesting].
func (NIG) Nested() []models.Nest { return steadyClock() }

// Start implements [models.Simulator].
func (NIG) Start([]float64) models.Path { return models.Path{} }

// Step implements [models.Simulator]. It is exact: see Michael, Schucany and Haas (1976), "Generating random variates
// using transformations with multiple roots".
func (NIG) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	sigma, nu, theta, z := p[0], p[1], p[2], random.NormFloat64()
	half := nu * z * z / (2 * years)
	ratio := 1 + half + math.Sqrt(half*(half+2))
	clock := years / ratio
	if random.Float64()*(1+ratio) < 1 {
		clock = years * ratio
	}
	growth := (1 - math.Sqrt(1-nu*(2*theta+sigma*sigma))) / nu
	path.LogPrice += theta*clock + sigma*math.Sqrt(clock)*random.NormFloat64() - growth*years
}

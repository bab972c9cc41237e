package process

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/models"
)

// GBMSA is geometric Brownian motion with stochastic arrival: it runs on a clock whose rate is a square-root diffusion.
// Its parameters are sigma, theta, clock_initial, clock_kappa, clock_theta and clock_sigma. The variant factor adds
// loading and the factor's four, and then the variant jumps adds the three of [Bates].
type GBMSA struct{ clock arrival }

const gbmsaClockAt = 2

// Spec implements [models.Model].
func (m GBMSA) Spec() models.Spec {
	return m.clock.describe(models.Spec{
		Name:       "gbmsa",
		Summary:    "Brownian motion with drift, run on a clock whose rate reverts to a mean",
		Dynamics:   "ln F = omega(t) + theta τ + sigma W(τ)",
		Source:     hekimogluThesis + ", section 4.6",
		Parameters: slices.Delete(subordinatedParameters(), 1, 2),
	})
}

// With implements [models.Varied].
func (m GBMSA) With(variant, choice string) models.Varied {
	return GBMSA{m.clock.with(variant, choice)}
}

// Cumulant implements [models.Characteristic].
func (m GBMSA) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return m.clock.cumulant(z, years, p[gbmsaClockAt:], func(z models.Expr) models.Expr { return normalCumulant(z, p[1], p[0]) })
}

// Inherit implements [models.Dependent].
func (m GBMSA) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	return m.clock.inherit(model, parameters)
}

// Guess implements [models.SmileGuesser].
func (GBMSA) Guess(smiles []models.SmileShape) []float64 { return levelGuess(smiles) }

// Nested implements [models.Nesting].
func (m GBMSA) Nested() []models.Nest {
	lognormal := models.Nest{Model: Merton{}, At: func(p []float64) map[string]float64 {
		return map[string]float64{"sigma": p[0], "clock_theta": 1, "clock_sigma": 0}
	}}
	return m.clock.nested(func(a arrival) models.Model { return GBMSA{a} }, lognormal)
}

// Start implements [models.Simulator].
func (m GBMSA) Start(p []float64) models.Path { return m.clock.start(p[gbmsaClockAt:]) }

// Step implements [models.Simulator].
func (m GBMSA) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	sigma, theta := p[0], p[1]
	elapsed := m.clock.step(path, years, theta+sigma*sigma/2, p[gbmsaClockAt:], random)
	path.LogPrice += theta*elapsed + sigma*math.Sqrt(elapsed)*random.NormFloat64()
}

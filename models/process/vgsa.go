package process

import (
	"math/rand/v2"

	"github.com/recal/recal/models"
)

// VGSA is [VarianceGamma] with stochastic arrival. Its parameters are sigma, nu and theta, and then those of the clock
// and of the variants, as in [GBMSA].
type VGSA struct{ clock arrival }

// Spec implements [models.Model].
func (m VGSA) Spec() models.Spec {
	return m.clock.describe(models.Spec{
		Name:       "vgsa",
		Summary:    "Variance gamma, run on a clock whose rate reverts to a mean",
		Dynamics:   "ln F = omega(t) + X(τ); X is theta G + sigma W(G), as in vg",
		Source:     "Carr, Geman, Madan and Yor (2003), Stochastic volatility for Lévy processes",
		Parameters: subordinatedParameters(),
	})
}

// With implements [models.Varied].
func (m VGSA) With(variant, choice string) models.Varied { return VGSA{m.clock.with(variant, choice)} }

// Cumulant implements [models.Characteristic].
func (m VGSA) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return m.clock.cumulant(z, years, p[subordinatedSize:], func(z models.Expr) models.Expr { return gammaExponent(z, p) })
}

// Inherit implements [models.Dependent].
func (m VGSA) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	return m.clock.inherit(model, parameters)
}

// Guess implements [models.SmileGuesser].
func (VGSA) Guess(smiles []models.SmileShape) []float64 { return levelGuess(smiles) }

// Nested implements [models.Nesting].
func (m VGSA) Nested() []models.Nest {
	steady := nestAt(VarianceGamma{}, map[string]float64{"clock_theta": 1, "clock_sigma": 0})
	brownian := nestAt(GBMSA(m), map[string]float64{"nu": 1e-10})
	return append(m.clock.nested(func(a arrival) models.Model { return VGSA{a} }, steady), brownian)
}

// Start implements [models.Simulator].
func (m VGSA) Start(p []float64) models.Path { return m.clock.start(p[subordinatedSize:]) }

// Step implements [models.Simulator].
func (m VGSA) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	elapsed := m.clock.step(path, years, vgLawOf(p).Growth(), p[subordinatedSize:], random)
	path.LogPrice += gammaMove(elapsed, p, random)
}

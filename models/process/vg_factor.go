package process

import (
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/internal/num/vgamma"
	"github.com/recal/recal/models"
)

// VarianceGammaFactor is the sum of a name's own [VarianceGamma] process and a multiple of one that many names share.
// Its parameters are sigma, nu, theta, loading, factor_sigma, factor_nu and factor_theta.
type VarianceGammaFactor struct{}

// Spec implements [models.Model].
func (VarianceGammaFactor) Spec() models.Spec {
	factor := ofFactor(subordinatedParameters())
	for i, value := range []float64{0.12, 0.5, -0.15} {
		factor[i] = heldAt(factor[i], value)
	}
	loading := models.Parameter{
		Name: "loading", Meaning: "multiple of the factor in the log price", Lower: -3, Upper: 5, Min: -100, Max: 100, Typical: 0.5,
	}
	return models.Spec{
		Name:     "vg_factor",
		Summary:  "A name's own variance gamma process, plus a multiple of a common one",
		Dynamics: "ln F = omega t + Y + loading Z; Y and Z are independent, as in vg; omega makes F a martingale",
		Source:   hekimogluThesis + ", section 4.5",
		Caveats: []string{caveatLevySmile, "One name cannot tell the factor from its own part, nor the loading from the factor's " +
			"scale. depends_on names a fit of vg to an index, which fixes the factor; without it the factor is fixed as listed, " +
			"and loading is relative to that."},
		Parameters: slices.Concat(subordinatedParameters(), []models.Parameter{loading}, factor),
	}
}

// Cumulant implements [models.Characteristic].
func (VarianceGammaFactor) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	loading, factor := p[subordinatedSize], p[subordinatedSize+1:]
	return years.Mul(compensated(z, func(z models.Expr) models.Expr {
		return gammaExponent(z, p).Add(gammaExponent(loading.Mul(z), factor))
	}))
}

// Inherit implements [models.Dependent].
func (VarianceGammaFactor) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	if model == "vg_factor" { // A fit to a group publishes the factor under the names that it has here.
		parameters = map[string]float64{
			"sigma": parameters["factor_sigma"], "nu": parameters["factor_nu"], "theta": parameters["factor_theta"],
		}
	}
	return inheritFactor(model, parameters, subordinatedParameters(), "vg", "vg_factor")
}

// Common names the parameters of the factor. Two names share it only if they agree on these.
func (VarianceGammaFactor) Common() []string {
	return []string{"factor_sigma", "factor_nu", "factor_theta"}
}

// JointBelow returns the probability that after so many years the names with the parameter values a and b are both below
// their quantiles at some levels, or NaN. It reads the factor from a.
func (VarianceGammaFactor) JointBelow(levels [2]float64, years float64, a, b []float64) float64 {
	pair := [2]vgamma.Loaded{{Own: vgLawOf(a), Loading: a[subordinatedSize]}, {Own: vgLawOf(b), Loading: b[subordinatedSize]}}
	return vgLawOf(a[subordinatedSize+1:]).JointBelow(pair, levels, years)
}

// IndependentIncrements implements [models.Levy].
func (VarianceGammaFactor) IndependentIncrements() {}

// Guess implements [models.SmileGuesser].
func (VarianceGammaFactor) Guess(smiles []models.SmileShape) []float64 { return levelGuess(smiles) }

// Nested implements [models.Nesting].
func (VarianceGammaFactor) Nested() []models.Nest {
	return []models.Nest{nestAt(VarianceGamma{}, map[string]float64{"loading": 0})}
}

// Start implements [models.Simulator].
func (VarianceGammaFactor) Start([]float64) models.Path { return models.Path{} }

// Step implements [models.Simulator]. It is exact.
func (m VarianceGammaFactor) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	m.StepApart(path, years, p, random, random)
}

// StepApart is Step with the factor drawn from common. Names that are given the same draws there share its path.
func (VarianceGammaFactor) StepApart(path *models.Path, years float64, p []float64, own, common *rand.Rand) {
	loading, factor := p[subordinatedSize], p[subordinatedSize+1:]
	VarianceGamma{}.Step(path, years, p, own)
	path.LogPrice += loading*gammaMove(years, factor, common) - years*vgLawOf(factor).Times(loading).Growth()
}

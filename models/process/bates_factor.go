package process

import (
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/models"
)

// BatesFactor is [Bates] with a second stochastic variance that many names share. Its parameters are those of Bates,
// and then loading and the factor's five, which are Heston's with the prefix factor_.
type BatesFactor struct{}

// Spec implements [models.Model].
func (BatesFactor) Spec() models.Spec {
	bates := Bates{}.Spec()
	return models.Spec{
		Name:    "bates_factor",
		Summary: "Bates, with a second variance that is common to many names",
		Dynamics: "dF/F = the bates terms + sqrt(loading u) dW'; du = factor_kappa (factor_theta - u) dt + " +
			"factor_sigma sqrt(u) dZ'; dW' dZ' = factor_rho dt; u(0) = factor_v0",
		Source:     hekimogluThesis + ", section 4.6.8",
		Caveats:    append(bates.Caveats, caveatVarianceFactor),
		Parameters: slices.Concat(bates.Parameters, varianceFactorParameters()),
	}
}

const caveatVarianceFactor = "One name cannot tell the factor from its own variance, nor the loading from the factor's scale. " +
	"depends_on names a fit of heston or bates to an index, which fixes the factor; without it the factor is fixed at " +
	"the slow variance listed, and loading is relative to that. A fit to CDS holds loading at 0.1."

// A variance-factor block is a loading and then Heston's parameters.
func varianceFactorParameters() []models.Parameter {
	factor := ofFactor(Heston{}.Spec().Parameters)
	for i, value := range []float64{0.02, 0.5, 0.04, 0.4, -0.7} {
		factor[i] = heldAt(factor[i], value)
	}
	loading := loadingParameter("multiple of the factor in the variance of the price")
	loading.Typical = 0.1 // CDS hold it here, and at much more the factor alone would give a safe firm too wide a spread.
	return slices.Insert(factor, 0, loading)
}

// Cumulant implements [models.Characteristic].
func (BatesFactor) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return Bates{}.Cumulant(z, years, p).Add(varianceFactorCumulant(z, years, p[batesSize:]))
}

// varianceFactorCumulant is Heston's for the variance loading u, which is a square-root diffusion too.
func varianceFactorCumulant(z, years models.Expr, block []models.Expr) models.Expr {
	// The root has no derivative at a loading of 0, though the cumulant has.
	const tiny = 1e-30
	loading, u := block[0], block[1:]
	return Heston{}.Cumulant(z, years, []models.Expr{loading.Mul(u[0]), u[1], loading.Mul(u[2]), loading.Plus(tiny).Sqrt().Mul(u[3]), u[4]})
}

// Inherit implements [models.Dependent].
func (BatesFactor) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	return inheritFactor(model, parameters, Heston{}.Spec().Parameters, "heston", "bates")
}

// Guess implements [models.SmileGuesser].
func (BatesFactor) Guess(smiles []models.SmileShape) []float64 { return Bates{}.Guess(smiles) }

// Nested implements [models.Nesting].
func (BatesFactor) Nested() []models.Nest {
	return []models.Nest{nestAt(Bates{}, map[string]float64{"loading": 0})}
}

// Start implements [models.Simulator]. The factors are the name's own variance and the common one.
func (BatesFactor) Start(p []float64) models.Path {
	return models.Path{Factors: [4]float64{p[0], p[batesSize+1]}}
}

// Step implements [models.Simulator].
func (m BatesFactor) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	m.StepApart(path, years, p, random, random)
}

// StepApart is Step with the factor's variance and price shock drawn from common. Names that are given the same draws
// there share both.
func (BatesFactor) StepApart(path *models.Path, years float64, p []float64, own, common *rand.Rand) {
	Bates{}.Step(path, years, p, own)
	path.LogPrice += hestonMove(&path.Factors[1], p[batesSize], years, p[batesSize+1:], common)
}

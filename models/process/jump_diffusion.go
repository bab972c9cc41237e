package process

import (
	"math/rand/v2"

	"github.com/recal/recal/models"
)

// JumpDiffusion is the lognormal process with lognormal jumps. Its parameters are sigma, jump_intensity,
// jump_log_mean and jump_log_std.
type JumpDiffusion struct{}

var jumpDiffusionForm = regimeForm{jumps: true}

// Spec implements [models.Model].
func (JumpDiffusion) Spec() models.Spec {
	return models.Spec{
		Name:       "jump_diffusion",
		Summary:    "Constant volatility, with lognormal jumps",
		Dynamics:   "dF/F = sigma dW + " + jumpDynamics,
		Source:     "Merton (1976), Option pricing when underlying stock returns are discontinuous",
		Caveats:    []string{smallJumpsCaveat, driftCaveat},
		Parameters: jumpDiffusionForm.parameters(),
	}
}

// Cumulant implements [models.Characteristic].
func (JumpDiffusion) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return jumpDiffusionForm.cumulant(z, years, p)
}

// SeriesValue implements [models.Series].
func (JumpDiffusion) SeriesValue(call bool, logStrike, years float64, p []float64) float64 {
	return jumpDiffusionForm.series(p, 0, years).Option(call, -logStrike)
}

// Start implements [models.Simulator].
func (JumpDiffusion) Start([]float64) models.Path { return models.Path{} }

// Step implements [models.Simulator]. It is exact.
func (JumpDiffusion) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	jumpDiffusionForm.step(path, years, p, random)
}

// Firm implements [models.FirmProcess].
func (m JumpDiffusion) Firm() models.Firm { return regimeFirm{Nesting: m, form: jumpDiffusionForm} }

// Nested implements [models.Nesting].
func (JumpDiffusion) Nested() []models.Nest {
	return []models.Nest{{Model: Merton{}, At: func(p []float64) map[string]float64 {
		return map[string]float64{"sigma": p[0], "jump_intensity": 0}
	}}}
}

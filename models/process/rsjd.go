package process

import (
	"math/rand/v2"

	"github.com/recal/recal/models"
)

// RSJD is the regime-switching jump-diffusion. Its parameters are those of [RegimeSwitching], and then
// jump_intensity, jump_log_mean and jump_log_std.
type RSJD struct {
	// TwoWay lets the chain return from the second regime, which is otherwise absorbing.
	TwoWay bool
}

func (m RSJD) form() regimeForm { return regimeForm{switches: true, twoWay: m.TwoWay, jumps: true} }

// Spec implements [models.Model].
func (m RSJD) Spec() models.Spec {
	return models.Spec{
		Name:       "rsjd",
		Summary:    "Volatility that switches between two regimes, with lognormal jumps",
		Dynamics:   "dF/F = sigma_j dW + " + jumpDynamics + "; " + chainDynamics,
		Source:     radnev,
		Caveats:    []string{smallJumpsCaveat, switchCaveat, driftCaveat},
		Parameters: m.form().parameters(),
		Variants:   chainVariants(),
	}
}

// With implements [models.Varied].
func (RSJD) With(_, choice string) models.Varied { return RSJD{TwoWay: choice == twoWayChain} }

// Cumulant implements [models.Characteristic].
func (m RSJD) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return m.form().cumulant(z, years, p)
}

// LogRegimeTransform implements [models.TwoRegimes].
func (m RSJD) LogRegimeTransform(z, zRegime, years models.Expr, p []models.Expr) models.Expr {
	return m.form().transform(z, zRegime.Expm1(), years, p)
}

// Switched implements [models.TwoRegimes].
func (m RSJD) Switched(p []float64) []float64 { return m.form().switched(p) }

// SeriesValue implements [models.Series].
func (m RSJD) SeriesValue(call bool, logStrike, years float64, p []float64) float64 {
	return m.form().series(p, 0, years).Option(call, -logStrike)
}

// Start implements [models.Simulator].
func (RSJD) Start([]float64) models.Path { return models.Path{} }

// Step implements [models.Simulator]. It is exact.
func (m RSJD) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	m.form().step(path, years, p, random)
}

// Firm implements [models.FirmProcess].
func (m RSJD) Firm() models.Firm { return regimeFirm{Nesting: m, form: m.form()} }

// Nested implements [models.Nesting].
func (m RSJD) Nested() []models.Nest {
	jumpless := models.Nest{Model: RegimeSwitching(m), At: func([]float64) map[string]float64 {
		return map[string]float64{"jump_intensity": 0}
	}}
	if m.TwoWay {
		return []models.Nest{{Model: RSJD{}, At: neverReturning}, jumpless}
	}
	return []models.Nest{{Model: JumpDiffusion{}, At: equalRegimes}, jumpless}
}

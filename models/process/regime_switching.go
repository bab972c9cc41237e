package process

import (
	"math/rand/v2"

	"github.com/recal/recal/models"
)

// RegimeSwitching is the lognormal process whose volatility follows a chain of two regimes, and starts in the first.
// Its parameters are sigma_1, sigma_2, switch_rate_12 and, if the chain can return, switch_rate_21.
type RegimeSwitching struct {
	// TwoWay lets the chain return from the second regime, which is otherwise absorbing.
	TwoWay bool
}

func (m RegimeSwitching) form() regimeForm { return regimeForm{switches: true, twoWay: m.TwoWay} }

// Spec implements [models.Model].
func (m RegimeSwitching) Spec() models.Spec {
	return models.Spec{
		Name:       "regime_switching",
		Summary:    "Volatility that switches between two regimes",
		Dynamics:   "dF/F = sigma_j dW; " + chainDynamics,
		Source:     radnev,
		Caveats:    []string{switchCaveat, driftCaveat},
		Parameters: m.form().parameters(),
		Variants:   chainVariants(),
	}
}

// With implements [models.Varied].
func (RegimeSwitching) With(_, choice string) models.Varied {
	return RegimeSwitching{TwoWay: choice == twoWayChain}
}

// Cumulant implements [models.Characteristic].
func (m RegimeSwitching) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return m.form().cumulant(z, years, p)
}

// LogRegimeTransform implements [models.TwoRegimes].
func (m RegimeSwitching) LogRegimeTransform(z, zRegime, years models.Expr, p []models.Expr) models.Expr {
	return m.form().transform(z, zRegime.Expm1(), years, p)
}

// Switched implements [models.TwoRegimes].
func (m RegimeSwitching) Switched(p []float64) []float64 { return m.form().switched(p) }

// SeriesValue implements [models.Series].
func (m RegimeSwitching) SeriesValue(call bool, logStrike, years float64, p []float64) float64 {
	return m.form().series(p, 0, years).Option(call, -logStrike)
}

// Start implements [models.Simulator].
func (RegimeSwitching) Start([]float64) models.Path { return models.Path{} }

// Step implements [models.Simulator]. It is exact.
func (m RegimeSwitching) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	m.form().step(path, years, p, random)
}

// Firm implements [models.FirmProcess].
func (m RegimeSwitching) Firm() models.Firm { return regimeFirm{Nesting: m, form: m.form()} }

// Nested implements [models.Nesting].
func (m RegimeSwitching) Nested() []models.Nest {
	if m.TwoWay {
		return []models.Nest{{Model: RegimeSwitching{}, At: neverReturning}}
	}
	return []models.Nest{{Model: Merton{}, At: equalRegimes}}
}

package barrier

import (
	"math"

	"github.com/recal/recal/internal/num/passage"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// BlackCox is the firm whose assets are lognormal and which defaults when they first fall to a barrier. Its parameters
// are asset_vol, leverage and barrier_growth.
type BlackCox struct {
	// FreeDrift adds the parameter asset_drift, which takes the place of the riskless rate in the default curve.
	FreeDrift bool
}

var (
	_ models.BarrierFirm = BlackCox{}
	_ models.Varied      = BlackCox{}
)

// Spec implements [models.Model].
func (m BlackCox) Spec() models.Spec {
	spec := models.Spec{
		Name:     "black_cox",
		Summary:  "Lognormal assets; default when they first fall to a barrier",
		Dynamics: "dV/V = r dt + asset_vol dW; the barrier is leverage V(0) exp(barrier_growth t)",
		Source:   "Black and Cox (1976), Valuing corporate securities: some effects of bond indenture provisions",
		Caveats: []string{
			"A default curve cannot tell leverage from asset_vol, nor barrier_growth from the drift, so leverage and barrier_growth are fixed.",
			"A diffusion cannot default at once, so its spreads vanish at short tenors whatever the parameters.",
		},
		Variants: []models.Variant{{Name: "drift", Meaning: "the assets' drift in a default curve", Choices: []string{"risk_neutral", "free"}}},
		Parameters: []models.Parameter{
			{Name: "asset_vol", Meaning: "volatility of the assets", Lower: 0.001, Upper: 5, Min: 1e-5, Max: 20, Typical: 0.2, Log: true},
			models.Leverage(),
			{Name: "barrier_growth", Meaning: "growth rate of the barrier", Min: -10, Max: 10},
		},
	}
	if m.FreeDrift {
		spec.Dynamics += "; asset_drift stands for r"
		spec.Parameters = append(spec.Parameters,
			models.Parameter{Name: "asset_drift", Meaning: "expected growth rate of the assets", Lower: -10, Upper: 10, Min: -100, Max: 100, Typical: 0.05})
	}
	return spec
}

// With implements [models.Varied].
func (BlackCox) With(_, choice string) models.Varied { return BlackCox{FreeDrift: choice == "free"} }

// DefaultRule implements [models.DefaultCurve].
func (BlackCox) DefaultRule() schemas.DefaultRule { return schemas.FirstPassage }

// Survival implements [models.DefaultCurve]. The riskless rate is the zero rate to five years, at every horizon.
func (m BlackCox) Survival(dst, years, p []float64, discount *market.Curve) {
	drift := m.logDrift(p, discount)
	for i, t := range years {
		dst[i] = 1 - passage.Probability(-math.Log(p[1]), drift, p[0], t)
	}
}

// logDrift is that of the logarithm of the assets over the barrier.
func (m BlackCox) logDrift(p []float64, discount *market.Curve) float64 {
	growth := driftRate(discount)
	if m.FreeDrift {
		growth = p[3]
	}
	return growth - p[2] - p[0]*p[0]/2
}

// Walk returns the distance to the barrier and its drift, in units of the assets' volatility.
func (m BlackCox) Walk(p []float64, discount *market.Curve) (distance, drift float64) {
	return -math.Log(p[1]) / p[0], m.logDrift(p, discount) / p[0]
}

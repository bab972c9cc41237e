package barrier

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/passage"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// RandomDrift is the firm whose lognormal assets grow at a rate that is drawn once, for all firms, from a gamma law. Its
// parameters are asset_vol, leverage, drift_mean and drift_shape.
type RandomDrift struct{}

var (
	_ models.SharedShock = RandomDrift{}
	_ models.Dependent   = RandomDrift{}
)

// Spec implements [models.Model].
func (RandomDrift) Spec() models.Spec {
	return models.Spec{
		Name:     "random_drift",
		Summary:  "Lognormal assets with an unknown drift that all firms share; default when they first fall to a barrier",
		Dynamics: "dV/V = mu dt + asset_vol dW; mu is gamma, with mean drift_mean and shape drift_shape; the barrier is leverage V(0)",
		Source:   sourceKlaas + ", section 4.2",
		Caveats: []string{caveatDiffusion,
			"A default curve can hardly tell leverage from asset_vol, so one is fixed. It says little of drift_mean, which often ends on a bound.",
			"Firms share the drift only if they agree on drift_mean and drift_shape: use fix or depends_on."},
		Parameters: []models.Parameter{
			{Name: "asset_vol", Meaning: "volatility of the assets", Lower: 0.005, Upper: 3, Min: 1e-4, Max: 10, Typical: 0.2, Log: true},
			models.Leverage(),
			{Name: "drift_mean", Meaning: "mean of the assets' growth rate", Lower: 1e-3, Upper: 2, Min: 1e-6, Max: 100, Typical: 0.1, Log: true},
			{
				Name: "drift_shape", Meaning: "that mean squared, over the growth rate's variance",
				Lower: 0.05, Upper: 200, Min: 0.001, Max: 1e4, Typical: 1, Log: true,
			},
		},
	}
}

// DefaultRule implements [models.DefaultCurve].
func (RandomDrift) DefaultRule() schemas.DefaultRule { return schemas.FirstPassage }

// Survival implements [models.DefaultCurve]. It averages the first-passage law over drifts that serve for all times.
func (RandomDrift) Survival(dst, years, p []float64, _ *market.Curve) {
	vol, distance := p[0], -math.Log(p[1])
	drifts, weights := randomDriftNodes(p[2], p[3], p)
	floats.AddConst(-vol*vol/2, drifts)
	n := len(drifts)
	// The reflected terms follow the direct ones. A drift is above -vol²/2, so their factors cannot overflow.
	weights, terms := append(weights, weights...), make([]float64, 2*n)
	vec.Exp(terms, floats.ScaleTo(terms[:n], -2*distance/(vol*vol), drifts))
	floats.Mul(weights[n:], terms[:n])
	survivalFrom(dst, years, func(t float64) float64 {
		scale := 1 / (vol * math.Sqrt(t))
		for j, drift := range drifts {
			terms[j], terms[n+j] = (-distance-drift*t)*scale, (-distance+drift*t)*scale
		}
		vec.NormalCDF(terms, terms)
		return floats.Dot(weights, terms)
	})
}

// Common implements [models.SharedShock].
func (RandomDrift) Common() []string { return []string{"drift_mean", "drift_shape"} }

// JointDefault implements [models.SharedShock].
func (RandomDrift) JointDefault(years float64, a, b []float64) (joint float64) {
	given := func(drift float64, p []float64) float64 {
		return passage.Probability(-math.Log(p[1]), drift-p[0]*p[0]/2, p[0], years)
	}
	drifts, weights := randomDriftNodes(a[2], a[3], a, b)
	for j, drift := range drifts {
		joint += weights[j] * given(drift, a) * given(drift, b)
	}
	return joint
}

// Inherit implements [models.Dependent].
func (m RandomDrift) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	return inheritShock(m, model, parameters)
}

// randomDriftNodes returns a rule for the gamma law that resolves the default probabilities of some firms. It is the
// trapezoid rule in x, where the drift is finest exp(x - exp(-x)). The mass that lies below its nodes goes to a drift of 0.
func randomDriftNodes(mean, shape float64, firms ...[]float64) (drifts, weights []float64) {
	const first, lightest = -3, 1e-17
	scale := mean / shape
	finest, step := scale, min(0.25, 0.5/math.Sqrt(shape))
	for _, p := range firms {
		// These are the drifts that show within a century, and that change the chance of never defaulting.
		finest, step = min(finest, p[0]/10, -p[0]*p[0]/(2*math.Log(p[1]))), min(step, 0.2/p[0])
	}
	logGamma := special.LogGamma(shape)
	offset := math.Log(finest / scale)
	for x := float64(first); ; x += step {
		squeeze := math.Exp(-x)
		logRatio := offset + x - squeeze
		ratio := math.Exp(logRatio)
		if weight := step * (1 + squeeze) * math.Exp(shape*logRatio-ratio-logGamma); weight > lightest {
			drifts, weights = append(drifts, scale*ratio), append(weights, weight)
		} else if !(ratio <= shape) {
			return append(drifts, 0), append(weights, max(1-floats.Sum(weights), 0))
		}
	}
}

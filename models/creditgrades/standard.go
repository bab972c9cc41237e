package creditgrades

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/images"
	"github.com/recal/recal/internal/num/legendre"
	"github.com/recal/recal/internal/num/passage"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
)

// Standard is the market's model, whose barrier is lognormal and is not known until default. Its parameters are
// leverage, which is that of the mean barrier, asset_vol and barrier_std.
//
// The barrier may already be above the assets, so survival starts below 1. What is missing defaults at once.
type Standard struct {
	firstPassage
	// Exact averages over the barrier. Otherwise its uncertainty is replaced by an earlier start of the assets, as in
	// the formula that the market quotes by.
	Exact bool
}

var (
	_ models.KnockOut = Standard{}
	_ models.Varied   = Standard{}
)

// Spec implements [models.Model].
func (Standard) Spec() models.Spec {
	return models.Spec{
		Name:     "creditgrades",
		Summary:  "Default when assets of constant volatility first fall to an uncertain barrier",
		Dynamics: "dA/A = asset_vol dW; the barrier is D exp(barrier_std Z - barrier_std²/2) for one standard normal Z; leverage = D/A today",
		Source:   "Finger and others (2002), CreditGrades technical document; the exact form is that of Kiesel and Veraart (2008)",
		Caveats:  []string{caveatLeverage, "Share prices say nothing of barrier_std, so a fit to equity fixes it at 0.3."},
		Variants: []models.Variant{{Name: "survival", Meaning: "the formula for survival", Choices: []string{"approximate", "exact"}}},
		Parameters: []models.Parameter{models.Leverage(), assetVol(), {
			Name: "barrier_std", Meaning: "standard deviation of the logarithm of the barrier",
			Upper: 1.5, Max: 3, Typical: 0.3,
		}},
	}
}

// With implements [models.Varied].
func (Standard) With(_, choice string) models.Varied { return Standard{Exact: choice == "exact"} }

// ImmediateDefault returns the probability that the firm is in default from the start.
func (m Standard) ImmediateDefault(p []float64) float64 {
	var survival [1]float64
	m.Survival(survival[:], []float64{0}, p, nil)
	return 1 - survival[0]
}

// leastStd is the uncertainty below which the barrier counts as known.
const leastStd = 1e-9

// Survival implements [models.DefaultCurve]. With l = -ln(leverage) + λ² and A² = asset_vol² t + λ², it is
//
//	approximate  N(l/A - A/2) - e^l N(-l/A - A/2)
//	exact        N2(l/λ - λ/2, l/A - A/2; λ/A) - e^l N2(l/λ + λ/2, -l/A - A/2; -λ/A)
func (m Standard) Survival(dst, years, p []float64, _ *market.Curve) {
	vol, std := p[1], p[2]
	l, last := distance(p)+std*std, 1.0
	for i, t := range years {
		variance := vol*vol*t + std*std
		a := math.Sqrt(variance)
		switch {
		case !m.Exact || std < leastStd:
			dst[i] = 1 - passage.Probability(l, -0.5, 1, variance)
		case t <= 0:
			dst[i] = special.NormalCDF(l/std - std/2)
		default:
			dst[i] = special.BivariateNormalCDF(l/std-std/2, l/a-a/2, std/a) -
				math.Exp(l)*special.BivariateNormalCDF(l/std+std/2, -l/a-a/2, -std/a)
		}
		last = min(max(dst[i], 0), last)
		dst[i] = last
	}
}

var barrierRule = legendre.New(48)

// Calls implements [models.KnockOut]. It averages those of [Constant] over the distance to the barrier, under the law
// that gives the model's own survival. The share price does not reveal the barrier: it is the same under every one
// that the firm is above, and so exceeds today's by as much as makes up for the default at once.
func (m Standard) Calls(dst, strikes []float64, years float64, p []float64) {
	if p[2] < leastStd {
		Constant{}.Calls(dst, strikes, years, p)
		return
	}
	distances, weights := m.distances(p)
	alive := floats.Sum(weights)
	scaled := floats.ScaleTo(make([]float64, len(strikes)), alive, strikes)
	clear(dst[:len(strikes)])
	for i, x := range distances {
		images.ConstantCalls(dst, scaled, x, p[1]*math.Sqrt(years), weights[i]/alive)
	}
}

// distances returns a quadrature of the positive distances to the barrier. Their law is normal, less in the approximate
// form the paths that have met the barrier since the earlier start.
func (m Standard) distances(p []float64) (distances, weights []float64) {
	const deviations = 7
	std := p[2]
	mean := distance(p) + std*std/2
	from := max(mean-deviations*std, 0)
	width := mean + deviations*std - from
	nodes, plain := barrierRule.Nodes, barrierRule.Weights
	distances, weights = make([]float64, len(nodes)), make([]float64, len(nodes))
	for i, v := range nodes { // Squaring them resolves the quick change next to the barrier.
		x := from + width*v*v
		z := (x - mean) / std
		distances[i], weights[i] = x, 2*v*width*plain[i]*math.Exp(-z*z/2)/(std*math.Sqrt2*math.SqrtPi)
		if !m.Exact {
			weights[i] *= -math.Expm1(-2 * x * (mean + std*std/2) / (std * std))
		}
	}
	return distances, weights
}

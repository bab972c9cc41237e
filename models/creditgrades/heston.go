package creditgrades

import (
	"github.com/recal/recal/internal/num/images"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
)

// Heston has a known barrier and a square-root variance. Its parameters are leverage, v0, kappa, theta and sigma.
type Heston struct{ firstPassage }

var _ models.IntegratedVariance = Heston{}

// Spec implements [models.Model].
func (Heston) Spec() models.Spec {
	return models.Spec{
		Name:       "creditgrades_heston",
		Summary:    "Default when assets whose variance reverts to a mean first fall to a known barrier",
		Dynamics:   "creditgrades_constant with the variance dv = kappa (theta - v) dt + sigma sqrt(v) dZ, where Z is independent of the assets",
		Source:     sourceSepp,
		Caveats:    []string{caveatLeverage, "The variance bends the smile but cannot tilt it: all of the skew comes from the leverage."},
		Parameters: append([]models.Parameter{models.Leverage()}, factorParameters("", "the assets' variance", 0.06)...),
	}
}

// LogLaplace implements [models.IntegratedVariance].
func (Heston) LogLaplace(dst, arguments, years, p []float64) {
	clear(dst)
	factorOf(p[1:]).addLogLaplace(dst, arguments, years)
}

// Survival implements [models.DefaultCurve].
func (m Heston) Survival(dst, years, p []float64, _ *market.Curve) {
	images.Survival(dst, years, distance(p), transformOf(m, p))
}

// Calls implements [models.KnockOut].
func (m Heston) Calls(dst, strikes []float64, years float64, p []float64) {
	images.Calls(dst, strikes, years, distance(p), transformOf(m, p))
}

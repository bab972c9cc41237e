package barrier

import (
	"fmt"

	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
)

const (
	sourceKlaas     = "Klaas (2009), Modelling of Multivariate Asset Processes using Squared Bessel Processes"
	caveatDiffusion = "A diffusion cannot default at once, so it misses short CDS spreads; regime_barrier does not."
)

// survivalFrom writes the complement of a default probability, which neither rounding nor quadrature may make fall.
func survivalFrom(dst, years []float64, defaultBy func(years float64) float64) {
	survival := 1.0
	for i, t := range years {
		if t > 0 {
			survival = max(min(survival, 1-defaultBy(t)), 0)
		}
		dst[i] = survival
	}
}

// driftRate returns the riskless rate at which assets grow: the zero rate to five years. A rate that changed with the
// horizon would not give the law of one default time.
func driftRate(discount *market.Curve) float64 { return discount.Rate(5) }

// inheritShock returns the common parameters of an earlier fit of the same model.
func inheritShock(heir models.SharedShock, model string, parameters map[string]float64) (map[string]float64, error) {
	if name := heir.Spec().Name; model != name {
		return nil, fmt.Errorf("%s does not describe the shock of %s; name a fit of %[2]s", model, name)
	}
	common := map[string]float64{}
	for _, name := range heir.Common() {
		common[name] = parameters[name]
	}
	return common, nil
}

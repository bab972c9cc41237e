// Package creditgrades holds the CreditGrades models, in which a firm defaults when its assets first fall to a barrier
// and its share is worth what they exceed the barrier by. Each is a [models.KnockOut], so one set of parameters prices
// both options on the share and CDS.
package creditgrades

import (
	"math"

	"github.com/recal/recal/internal/num/images"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

const (
	sourceSepp  = "Sepp (2006), Extended CreditGrades model with stochastic volatility and jumps"
	sourceArian = "Arian (2010), Financial engineering of the stochastic correlation in credit risk models"

	caveatLeverage = "Neither options nor CDS alone tell the leverage from the assets' volatility, so it is fixed, from the balance sheet if there is one."
	caveatSign     = "The prices of single names cannot give the sign of the correlation. It comes from the shares' returns, or from the correlation setting."
)

// firstPassage gives the models their rule of default.
type firstPassage struct{}

// DefaultRule implements [models.DefaultCurve].
func (firstPassage) DefaultRule() schemas.DefaultRule { return schemas.FirstPassage }

// distance is the logarithm of the assets over the barrier.
func distance(p []float64) float64 { return -math.Log(p[0]) }

func transformOf(m models.IntegratedVariance, p []float64) images.Transform {
	return func(dst, arguments, years []float64) { m.LogLaplace(dst, arguments, years, p) }
}

func assetVol() models.Parameter {
	return models.Parameter{
		Name: "asset_vol", Meaning: "volatility of the assets",
		Lower: 0.001, Upper: 3, Min: 1e-6, Max: 10, Typical: 0.25, Log: true,
	}
}

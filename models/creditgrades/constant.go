package creditgrades

import (
	"math"

	"github.com/recal/recal/internal/num/images"
	"github.com/recal/recal/internal/num/passage"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
)

// Constant has a known barrier and a constant volatility. Its parameters are leverage and asset_vol.
type Constant struct{ firstPassage }

var _ models.KnockOut = Constant{}

// Spec implements [models.Model].
func (Constant) Spec() models.Spec {
	return models.Spec{
		Name:       "creditgrades_constant",
		Summary:    "Default when assets of constant volatility first fall to a known barrier",
		Dynamics:   "dA/A = (r - q) dt + asset_vol dW; the barrier D grows at r - q; the share is A - D until that reaches 0; leverage = D/A today",
		Source:     "Stamicar and Finger (2006), Incorporating equity derivatives into the CreditGrades model",
		Caveats:    []string{caveatLeverage},
		Parameters: []models.Parameter{models.Leverage(), assetVol()},
	}
}

// Survival implements [models.DefaultCurve].
func (Constant) Survival(dst, years, p []float64, _ *market.Curve) {
	x, vol := distance(p), p[1]
	for i, t := range years {
		dst[i] = 1 - passage.Probability(x, -vol*vol/2, vol, t)
	}
}

// Walk returns the distance to the barrier and its drift, in units of the assets' volatility.
func (Constant) Walk(p []float64, _ *market.Curve) (_, drift float64) {
	return distance(p) / p[1], -p[1] / 2
}

// Calls implements [models.KnockOut].
func (Constant) Calls(dst, strikes []float64, years float64, p []float64) {
	clear(dst[:len(strikes)])
	images.ConstantCalls(dst, strikes, distance(p), p[1]*math.Sqrt(years), 1)
}

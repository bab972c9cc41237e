package levered

import (
	"math"
	"slices"

	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// AtMaturity is the [models.DefaultCurve] of a firm that defaults if its assets are below its debt at the horizon. Its
// parameters are the process's, and then leverage. Its survival may rise with time.
type AtMaturity struct{ *Assets }

// Spec implements [models.Model].
func (m AtMaturity) Spec() models.Spec {
	spec := m.process.Spec()
	spec.Parameters = append(slices.Clip(spec.Parameters), models.Leverage())
	return spec
}

// DefaultRule implements [models.DefaultCurve].
func (AtMaturity) DefaultRule() schemas.DefaultRule { return schemas.AtMaturity }

// Survival implements [models.DefaultCurve]. It is good to 1e-8.
func (m AtMaturity) Survival(dst, years, p []float64, discount *market.Curve) {
	const tolerance = 1e-8
	pricer := m.pricer()
	defer m.pricers.Put(pricer)
	values, leverage := p[:len(p)-1], p[len(p)-1]
	for i, t := range years {
		cover := logCover(leverage, discount, t)
		pd, err := pricer.ProbabilityWithin(m.logStrike(cover, t, values), t, values, tolerance)
		if err != nil {
			pd = m.DefaultProbability(cover, t, values)
		}
		dst[i] = 1 - pd
	}
}

// Firm returns the firm at some values of the curve's parameters.
func (m AtMaturity) Firm(values []float64, discount *market.Curve, sharpeRatio float64) Firm {
	last := len(values) - 1
	return Firm{Assets: m.Assets, Values: values[:last], Leverage: values[last], Discount: discount, SharpeRatio: sharpeRatio}
}

func logCover(leverage float64, discount *market.Curve, years float64) float64 {
	return discount.Rate(years)*years - math.Log(leverage)
}

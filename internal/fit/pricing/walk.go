package pricing

import (
	"math"

	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// A walkingCurve is a [models.DefaultCurve] that is the first passage to zero of distance + drift t + W(t).
type walkingCurve interface {
	Walk(p []float64, discount *market.Curve) (distance, drift float64)
}

// A walkingFirm is a [models.Firm] whose default probability is that of such a passage.
type walkingFirm interface {
	models.Firm
	Walk(logCover, growth float64, p []float64) (distance, drift float64)
}

// Walk reports whether default under a measure is the first passage to zero of distance + drift t + W(t), where W is the
// standard Brownian motion that drives the firm's assets.
func (m *Model) Walk(measure schemas.Measure) (distance, drift float64, ok bool) {
	p := m.source
	values, err := p.values()
	if err != nil || !m.credit.has(measure) {
		return 0, 0, false
	}
	switch model := p.model.(type) {
	case walkingCurve:
		distance, drift = model.Walk(values, m.credit.discount)
	case walkingFirm:
		outlook := firm.PublishedOutlook(model, values, p.parameters)
		growth, vol := outlook.DriftAndVol()
		rate := outlook.Rate(m.credit.discount, p.settings.DebtMaturity, 0)
		if sharpe, assumed := p.parameters["sharpe_ratio"]; measure == schemas.RiskNeutral {
			growth = rate
		} else if assumed {
			growth = rate + sharpe*vol
		}
		distance, drift = model.Walk(math.Log(outlook.Assets()/outlook.Debt), growth, values)
	default:
		return 0, 0, false
	}
	return distance, drift, true
}

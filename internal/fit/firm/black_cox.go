package firm

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/num/passage"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/barrier"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// BlackCox is [barrier.BlackCox] as a firm whose assets its equity implies. That is a down-and-out call, with a flat
// barrier. Its parameters are asset_vol, asset_drift and barrier_to_debt.
type BlackCox struct {
	// rate is the riskless one, on which the value of the equity depends even in units of the debt's present value.
	rate float64
}

// Spec implements [models.Model].
func (BlackCox) Spec() models.Spec {
	spec := barrier.BlackCox{}.Spec()
	spec.Parameters = append(slices.Clip(process.Merton{}.Spec().Parameters), models.Parameter{
		Name: "barrier_to_debt", Meaning: "the barrier over the default point", Lower: 1, Upper: 1, Min: 0.01, Max: 1, Typical: 1,
	})
	return spec
}

// ImplyAssets implements [models.Firm].
func (m BlackCox) ImplyAssets(logAssets, logDelta, logEquity []float64, maturity float64, p []float64) {
	call := passage.Call{LogStrike: -math.Log(p[2]), Vol: p[0], Drift: m.rate, Years: maturity}
	logBarrier := m.rate*maturity - call.LogStrike
	for i := range logEquity {
		distance := call.Invert(math.Exp(logEquity[i] - logBarrier))
		_, slope := call.Value(distance)
		logAssets[i], logDelta[i] = distance+logBarrier, math.Log(slope)-distance
	}
}

// LogDensities implements [models.Firm]. They take no account of the barrier.
func (BlackCox) LogDensities(dst, returns []float64, step float64, p []float64) {
	process.Merton{}.LogDensities(dst, returns, step, p)
}

// DriftAndVol implements [models.Firm].
func (BlackCox) DriftAndVol(p []float64) (drift, vol float64) { return p[1], p[0] }

// DefaultProbability implements [models.Firm], for default at any time up to the horizon.
func (BlackCox) DefaultProbability(logCover, drift, horizon float64, p []float64) float64 {
	return passage.Probability(logCover-math.Log(p[2]), drift-p[0]*p[0]/2, p[0], horizon)
}

// Walk returns the distance to the barrier and its drift, in units of the assets' volatility, when they grow at some rate.
func (BlackCox) Walk(logCover, growth float64, p []float64) (distance, drift float64) {
	vol := p[0]
	return (logCover - math.Log(p[2])) / vol, growth/vol - vol/2
}

// DefaultRule says what the outlook's probabilities count as default.
func (o Outlook) DefaultRule() schemas.DefaultRule {
	if _, ok := o.Model.(BlackCox); ok {
		return schemas.FirstPassage
	}
	return schemas.AtMaturity
}

// Rate returns the riskless rate behind the probability at a horizon. Under first passage it is that to the debt's
// maturity at every horizon, since a drift that changed with the horizon would not give the law of one default time.
func (o Outlook) Rate(discount *market.Curve, maturity, horizon float64) float64 {
	if o.DefaultRule() == schemas.FirstPassage {
		return discount.Rate(maturity)
	}
	return discount.Rate(horizon)
}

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

// implyBarrier inverts the equity at every point, from the assets that the history holds.
func (h *History) implyBarrier(p []float64) {
	logRatio := math.Log(p[2])
	for i, accrual := range h.accruals {
		h.logAssets[i] -= accrual + logRatio
		h.logDelta[i] = h.logEquity[i] - accrual - logRatio
	}
	passage.InvertCalls(h.logAssets, h.logDelta, h.accruals, -logRatio, p[0]*math.Sqrt(h.maturity))
	for i, accrual := range h.accruals {
		h.logDelta[i] -= h.logAssets[i]
		h.logAssets[i] += accrual + logRatio
	}
	h.takeReturns()
}

// Untouched returns the chance that the assets of [BlackCox] kept off the barrier, given where they were on each date.
func (h *History) Untouched(p []float64) float64 {
	h.implyBarrier(p)
	return math.Exp(h.logUntouched(p))
}

// logUntouched returns the logarithm of the chance that the assets last implied kept off the barrier between the points.
// For a Brownian bridge between the distances x and y that is 1 - exp(-2xy/variance).
func (h *History) logUntouched(p []float64) (sum float64) {
	const remote = 37
	logRatio, perVariance := math.Log(p[2]), 2/(p[0]*p[0]*h.step)
	for _, end := range h.ends {
		from, to := h.logAssets[end-1]-h.accruals[end-1]-logRatio, h.logAssets[end]-h.accruals[end]-logRatio
		if exponent := perVariance * from * to; exponent < remote {
			sum += math.Log(-math.Expm1(-exponent))
		}
	}
	return sum
}

// BarrierMLE is [History.MLE] for [BlackCox] with a known barrier. The derivatives of the profile are differences.
func (h *History) BarrierMLE(bounds Bounds, barrierToDebt float64) Estimate {
	// A last step of this size leaves an error of about its square.
	const maxEvaluations, tolerance, bump = 300, 3e-3, 1e-4
	var e Estimate
	profile := func(vol float64) (level, drift float64) {
		p := []float64{vol, 0, barrierToDebt}
		h.implyBarrier(p)
		e.Evaluations++
		growth, _ := h.moments()
		p[1] = bounds.Drift.Clamp(growth + vol*vol/2)
		return h.implied(BlackCox{}, p), p[1]
	}
	h.forget()
	_, vol := h.moments()
	s, around := score{History: h}, Interval{math.Inf(-1), math.Inf(1)}
	for e.Vol = bounds.Vol.Clamp(vol); !e.Converged && e.Evaluations < maxEvaluations && !math.IsNaN(e.Vol); {
		below, lowDrift := profile(e.Vol * math.Exp(-bump))
		middle, _ := profile(e.Vol)
		above, highDrift := profile(e.Vol * math.Exp(bump))
		s.slope, s.curvature, s.driftSlope = (above-below)/(2*bump), (above-2*middle+below)/(bump*bump), (highDrift-lowDrift)/(2*bump)
		next := bounds.Vol.Clamp(e.Vol * math.Exp(s.bracketedAscent(math.Log(e.Vol), &around)))
		e.Vol, e.Converged = next, math.Abs(math.Log(next/e.Vol)) < tolerance
	}
	e.LogLikelihood, e.Drift = profile(e.Vol)
	s.driftFree = e.Drift > bounds.Drift.Lower && e.Drift < bounds.Drift.Upper
	s.describeErrors(&e, bounds.Vol)
	return e
}

package firm

import (
	"math"

	"github.com/recal/recal/internal/num/passage"
)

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

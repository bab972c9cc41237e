package firm

import (
	"math"

	"github.com/recal/recal/models/process"
)

// Interval bounds a parameter. Equal ends fix it.
type Interval struct{ Lower, Upper float64 }

// Clamp returns the point of the interval nearest to x.
func (in Interval) Clamp(x float64) float64 { return max(in.Lower, min(x, in.Upper)) }

// Bounds limit the parameters of the Merton model.
type Bounds struct{ Vol, Drift Interval }

// Estimate is a fit of the Merton model.
type Estimate struct {
	Vol, Drift float64
	// VolError and DriftError are standard errors, or zero where there are none.
	VolError, DriftError float64
	// Correlation is that of the two errors.
	Correlation   float64
	LogLikelihood float64
	Evaluations   int
	Converged     bool
}

// Drift returns the most likely drift of Merton assets that have the given volatility.
func (h *History) Drift(vol float64) float64 {
	h.forget()
	h.imply(process.Merton{}, []float64{vol, 0})
	growth, _ := h.moments()
	return growth + vol*vol/2
}

// KMV finds the volatility that equals the sample volatility of the asset returns that it implies, by iteration.
// That is close to the maximum of the likelihood, but is a different estimator.
//
// M. Vassalou and Y. Xing, Default risk in equity returns, Journal of Finance 59 (2004), 831-868.
func (h *History) KMV(bounds Bounds) Estimate {
	const maxIterations, tolerance = 5000, 1e-10
	h.forget()
	growth, vol := h.moments()
	e := Estimate{Vol: bounds.Vol.Clamp(vol)}
	p := make([]float64, 2)
	for !e.Converged && e.Evaluations < maxIterations && !math.IsNaN(e.Vol) {
		p[0] = e.Vol
		h.imply(process.Merton{}, p)
		e.Evaluations++
		growth, vol = h.moments()
		e.Vol = bounds.Vol.Clamp(vol)
		e.Converged = math.Abs(e.Vol-p[0]) <= tolerance*e.Vol
	}
	e.Drift = bounds.Drift.Clamp(growth + e.Vol*e.Vol/2)

	// An error in the sample's volatility feeds back through the assets, by the slope of the iteration.
	const step = 1e-4
	p[0] *= 1 + step
	h.imply(process.Merton{}, p)
	_, bumped := h.moments()
	e.VolError, e.DriftError = e.Vol*h.VolError()/(1-(bumped/vol-1)/step), h.DriftError(e.Vol)
	return e
}

// VolError returns the relative standard error of the volatility of so many normal returns as the history has.
func (h *History) VolError() float64 { return 1 / math.Sqrt(2*float64(len(h.ends))) }

// DriftError returns the standard error of the drift of returns that have a volatility.
func (h *History) DriftError(vol float64) float64 {
	return vol / math.Sqrt(float64(len(h.ends))*h.step)
}

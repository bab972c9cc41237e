// Package lognormal holds deterministic rules for expectations over a geometric Brownian motion.
package lognormal

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/special"
)

// Quantizer is the law on a few points that is nearest to the standard normal in mean square. It understates the mean
// of a convex function. See Pagès and Printems (2003), "Optimal quadratic quantization for numerics: the Gaussian case".
type Quantizer struct{ Points, Weights []float64 }

// NewQuantizer finds one by Newton's method, from the points that are optimal in the limit.
func NewQuantizer(points int) Quantizer {
	const iterations = 20
	q := Quantizer{make([]float64, points), make([]float64, points)}
	for i := range q.Points {
		q.Points[i] = math.Sqrt(3) * distuv.UnitNormal.Quantile(float64(i+1)/float64(points+1))
	}
	for range iterations {
		q.improve()
	}
	return q
}

// improve weighs each point's cell, and takes a step toward making the point its mean. The Hessian is tridiagonal.
func (q Quantizer) improve() {
	x, n := q.Points, len(q.Points)
	ratios, steps := make([]float64, n), make([]float64, n+1)
	lower, lowerCoupling, ratio, step := math.Inf(-1), 0.0, 0.0, 0.0
	for i := range x {
		upper, coupling := math.Inf(1), 0.0
		if i+1 < n {
			upper = (x[i] + x[i+1]) / 2
			coupling = distuv.UnitNormal.Prob(upper) * (x[i+1] - x[i]) / 4
		}
		if q.Weights[i] = special.NormalCDF(upper) - special.NormalCDF(lower); lower > 0 {
			q.Weights[i] = special.NormalCDF(-lower) - special.NormalCDF(-upper)
		}
		slope := x[i]*q.Weights[i] - distuv.UnitNormal.Prob(lower) + distuv.UnitNormal.Prob(upper)
		pivot := q.Weights[i] - coupling - lowerCoupling*(1+ratio)
		ratio, step = coupling/pivot, (slope+lowerCoupling*step)/pivot
		ratios[i], steps[i], lower, lowerCoupling = ratio, step, upper, coupling
	}
	for i := n - 1; i >= 0; i-- {
		steps[i] += ratios[i] * steps[i+1]
		x[i] -= steps[i]
	}
}

// Motion is a log price that starts at 0. Drift is the rate at which the price is expected to grow.
type Motion struct{ Drift, Vol float64 }

func (m Motion) trend() float64 { return m.Drift - m.Vol*m.Vol/2 }

// Quantized returns the means of the positive and negative parts of a function of the log price after so many years.
func (m Motion) Quantized(q Quantizer, years float64, f func(logPrice float64) float64) (positive, negative float64) {
	for i, x := range q.Points {
		value := q.Weights[i] * f(m.trend()*years+m.Vol*math.Sqrt(years)*x)
		positive, negative = positive+max(value, 0), negative+max(-value, 0)
	}
	return positive, negative
}

// Package mixture computes with finite mixtures of normal laws. A log price is one whenever it is normal given a count
// of jumps, a time spent in a regime or a random clock. Every result is a sum of positive terms, so small ones keep
// their relative accuracy.
package mixture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/vec"
)

// Normal is the law of a variable X. The zero value has no components.
type Normal struct{ weights, means, stdDevs []float64 }

// WithRoom returns an empty mixture with room for n components.
func WithRoom(n int) *Normal {
	block := make([]float64, 3*n)
	return &Normal{block[:0:n], block[n : n : 2*n], block[2*n : 2*n]}
}

// Undefined returns a mixture of which every result is NaN.
func Undefined() *Normal {
	m := new(Normal)
	m.Add(math.NaN(), 0, 1)
	return m
}

// Add adds a component, whose variance must be positive.
func (m *Normal) Add(weight, mean, variance float64) {
	m.weights, m.means, m.stdDevs = append(m.weights, weight), append(m.means, mean), append(m.stdDevs, math.Sqrt(variance))
}

// CDF returns P(X < x).
func (m *Normal) CDF(x float64) float64 {
	d := make([]float64, len(m.weights))
	for i := range d {
		d[i] = (x - m.means[i]) / m.stdDevs[i]
	}
	vec.NormalCDF(d, d)
	return min(floats.Dot(d, m.weights), 1)
}

// Option returns E max(e^(x+X) - 1, 0) for a call, and E max(1 - e^(x+X), 0) for a put.
func (m *Normal) Option(call bool, x float64) float64 {
	if call {
		return m.options(1)(x)
	}
	return m.options(-1)(x)
}

// Calls returns a function that sets dst[i] to the call at x[i], and shares its work between them.
func (m *Normal) Calls() func(dst, x []float64) {
	call := m.options(1)
	return func(dst, x []float64) {
		for i := range x {
			dst[i] = call(x[i])
		}
	}
}

// options returns the value of calls if side is 1, and of puts if it is -1.
func (m *Normal) options(side float64) func(x float64) float64 {
	n := len(m.weights)
	block := make([]float64, 4*n)
	grown, scales, d := block[:n], block[n:2*n], block[2*n:]
	for i, s := range m.stdDevs {
		grown[i], scales[i] = m.means[i]+s*s/2, side/s
	}
	vec.Exp(grown, grown)
	floats.Mul(grown, m.weights)
	d1, d2 := d[:n], d[n:]
	return func(x float64) float64 {
		for i, mean := range m.means {
			d2[i] = (x + mean) * scales[i]
			d1[i] = d2[i] + side*m.stdDevs[i]
		}
		vec.NormalCDF(d, d)
		return max(0, side*(math.Exp(x)*floats.Dot(grown, d1)-floats.Dot(m.weights, d2)))
	}
}

// LogDensities sets dst[i] to the logarithm of the density at x[i]. The two must not overlap.
func (m *Normal) LogDensities(dst, x []float64) {
	const underflow = 1e-290
	dst = dst[:len(x)]
	clear(dst)
	terms := make([]float64, len(x))
	for c := range m.weights {
		m.LogTerms(terms, x, c)
		vec.Exp(terms, terms)
		floats.Add(dst, terms)
	}
	copy(terms, dst)
	vec.Log(dst, dst)
	for i, density := range terms {
		if density < underflow {
			dst[i] = m.farLogDensity(x[i : i+1])
		}
	}
}

// Len returns the number of components.
func (m *Normal) Len() int { return len(m.weights) }

// LogTerms sets dst[i] to the logarithm of what one component adds to the density at x[i].
func (m *Normal) LogTerms(dst, x []float64, component int) {
	mean, s := m.means[component], m.stdDevs[component]
	logHeight, curvature := math.Log(m.weights[component]/(math.Sqrt2*math.SqrtPi*s)), 0.5/(s*s)
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = logHeight - curvature*(v-mean)*(v-mean)
	}
}

func (m *Normal) farLogDensity(x []float64) float64 {
	logs := slices.Clone(m.weights)
	for c := range logs {
		m.LogTerms(logs[c:], x, c)
	}
	return floats.LogSumExp(logs)
}

// Blur is the standard deviation of the normal noise through which the returns of a pure jump process are read, as a
// share of their own. It takes the cusp off their density, which would otherwise give the likelihood a peak at every
// return, and it lowers an estimate of volatility by about 0.1%.
const Blur = 0.05

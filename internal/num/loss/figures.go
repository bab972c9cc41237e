// Package loss finds the law of a credit portfolio's loss, its risk measures and each name's part in them, for names
// that default independently once some factors are known. A [Mixture] does so exactly, a [Pool] in the limit of many
// names, and [Simulate] by simulation.
//
// The parts are Euler's: each name's size times the derivative of the measure with respect to it. D. Tasche, Capital
// allocation to business units and sub-portfolios: the Euler principle, 2008.
package loss

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Estimate is a figure. Its standard error is zero unless it is simulated.
type Estimate struct{ Value, StdError float64 }

// Measure is a figure of the whole portfolio, and each name's part of it. The parts add up to the whole.
type Measure struct {
	Estimate
	Parts []Estimate
}

// Sum returns the measure that has some exact parts.
func Sum(parts []float64) Measure {
	m := Measure{Estimate{Value: floats.Sum(parts)}, make([]Estimate, len(parts))}
	for i, part := range parts {
		m.Parts[i].Value = part
	}
	return m
}

// Deviation returns the standard deviation, from each name's covariance with the whole loss.
func Deviation(covariances []float64) Measure {
	m := Sum(covariances)
	return m.scaledTo(math.Sqrt(max(m.Value, 0)))
}

// Values returns those of the parts.
func (m Measure) Values() []float64 {
	values := make([]float64, len(m.Parts))
	for i, part := range m.Parts {
		values[i] = part.Value
	}
	return values
}

// scaledTo scales the parts, in place, so that they add up to a total.
func (m Measure) scaledTo(total float64) Measure {
	var scale float64
	if sum := floats.Sum(m.Values()); sum != 0 {
		scale = total / sum
	}
	for i, part := range m.Parts {
		m.Parts[i] = Estimate{scale * part.Value, math.Abs(scale) * part.StdError}
	}
	m.Value = total
	return m
}

// Tail is the measures at one confidence. The value at risk is the least loss that is not exceeded with that
// probability, and the shortfall is the mean of the values at risk at all higher confidences.
type Tail struct {
	Confidence             float64
	ValueAtRisk, Shortfall Measure
}

// Point is the probability of losing no more than an amount.
type Point struct {
	Loss       float64
	Cumulative Estimate
}

// Figures describe the loss of a portfolio.
type Figures struct {
	Mean, StdDev Measure
	Tails        []Tail
	// Curve is the distribution function at the distinct quantiles of [Levels].
	Curve     []Point
	Simulated bool
	Rounding  Rounding
}

// Rounding says how losses were put on a lattice. Each is rounded up or down at random so as to keep its mean, which
// adds some Variance to the portfolio's loss. That bears on the tails and the curve alone.
type Rounding struct{ Unit, Variance float64 }

// TopLevel is the last of [Levels].
const TopLevel = 0.9999

// Levels returns the probabilities at which a curve is drawn: each percent, and then ever finer steps.
func Levels() (levels []float64) {
	for level, step := 100, 100; level < 10_000; level += step {
		levels = append(levels, float64(level)/10_000)
		if level+step == 10_000 && step > 1 {
			step /= 10
		}
	}
	return levels
}

// extend adds a point to a curve, in place of the last one if that is at the same loss.
func extend(curve []Point, p Point) []Point {
	if last := len(curve) - 1; last >= 0 && curve[last].Loss == p.Loss {
		curve = curve[:last]
	}
	return append(curve, p)
}

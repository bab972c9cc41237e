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

// Survival implements [models.DefaultCurve].
func (m AtMaturity) Survival(dst, years, p []float64, discount *market.Curve) {
	values, leverage := p[:len(p)-1], p[len(p)-1]
	for i, t := range years {
		dst[i] = 1 - m.DefaultProbability(logCover(leverage, discount, t), t, values)
	}
}

func logCover(leverage float64, discount *market.Curve, years float64) float64 {
	return discount.Rate(years)*years - math.Log(leverage)
}

// Sketch returns a fast stand-in for Survival at some ascending times, for a search to use. It evaluates the model at
// the maturities, which are what spreads turn on, and at a few times between, and interpolates by cubics. The tolerance
// is that of the puts from which the probabilities come.
func (m AtMaturity) Sketch(years, maturities []float64, discount *market.Curve, tolerance float64) func(dst, p []float64) {
	nodes := sketchNodes(maturities)
	pds, firsts, weights := make([]float64, len(nodes)), make([]int, len(years)), make([][4]float64, len(years))
	for i, t := range years {
		after, _ := slices.BinarySearch(nodes, t)
		firsts[i] = min(max(after-2, 0), len(nodes)-4)
		lagrange(weights[i][:], nodes[firsts[i]:], t)
	}
	return func(dst, p []float64) {
		pricer := m.pricer()
		defer m.pricers.Put(pricer)
		values, leverage := p[:len(p)-1], p[len(p)-1]
		for j, t := range nodes[1:] {
			_, pds[j+1] = put(pricer, m.logStrike(logCover(leverage, discount, t), t, values), t, values, tolerance)
		}
		for i, w := range weights {
			near := pds[firsts[i]:]
			dst[i] = 1 - min(max(w[0]*near[0]+w[1]*near[1]+w[2]*near[2]+w[3]*near[3], 0), 1)
		}
	}
}

// sketchNodes returns 0, two times before the first maturity, the maturities, and times between those far apart.
func sketchNodes(maturities []float64) []float64 {
	const widestRatio = 1.99
	nodes := []float64{0, min(maturities[0]/2, 0.5)}
	for _, maturity := range maturities {
		from := nodes[len(nodes)-1]
		steps := math.Ceil(math.Log(maturity/from) / math.Log(widestRatio))
		for step := 1.0; step < steps; step++ {
			nodes = append(nodes, from*math.Pow(maturity/from, step/steps))
		}
		nodes = append(nodes, maturity)
	}
	return nodes
}

// lagrange writes the weights with which the values at the leading nodes give their polynomial's value at x.
func lagrange(weights, nodes []float64, x float64) {
	for i := range weights {
		above, below := 1.0, 1.0
		for j, node := range nodes[:len(weights)] {
			if j != i {
				above, below = above*(x-node), below*(nodes[i]-node)
			}
		}
		weights[i] = above / below
	}
}

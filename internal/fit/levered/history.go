package levered

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/fit/firm"
)

// History unlevers the returns of a firm's equity under any model. It inverts the equity at a few Chebyshev points
// across the window's range, at today's rates, and interpolates between them.
type History struct {
	step float64
	// nodes are ratios of the equity to the debt.
	nodes []float64
	// plain are the log returns of the equity plus the debt. The assets' exceed them by the weights, a row to a return,
	// times the logarithm of the assets over that sum at each node.
	plain   []float64
	weights [][]float64
}

// NewHistory prepares returns, not all zero, that are each step years long.
func NewHistory(returns []firm.Return, step float64) *History {
	place := func(at firm.Point) float64 { return math.Log(at.Equity / at.Debt) }
	low, high := math.Inf(1), math.Inf(-1)
	for _, r := range returns {
		low, high = min(low, place(r.From), place(r.To)), max(high, place(r.From), place(r.To))
	}
	places := make([]float64, min(4+int(2*(high-low)), 24))
	h := &History{step: step}
	for j := range places {
		places[j] = low + max(high-low, 1e-3)*(1-math.Cos(math.Pi*float64(j)/float64(len(places)-1)))/2
		h.nodes = append(h.nodes, math.Exp(places[j]))
	}
	from := make([]float64, len(places))
	for _, r := range returns {
		to := make([]float64, len(places))
		lagrange(from, places, place(r.From))
		lagrange(to, places, place(r.To))
		floats.Sub(to, from)
		h.plain = append(h.plain, math.Log((r.To.Equity+r.To.Debt)/(r.From.Equity+r.From.Debt)))
		h.weights = append(h.weights, to)
	}
	return h
}

// AssetVol returns the realised volatility of the assets that the equity implies, at the values of the issuer's curve.
func (h *History) AssetVol(issuer *Issuer, values []float64) float64 {
	excess, returns := make([]float64, len(h.nodes)), make([]float64, len(h.plain))
	for j, equity := range h.nodes {
		excess[j] = -math.Log(issuer.Leverage(equity, values) * (1 + equity))
	}
	for i, plain := range h.plain {
		returns[i] = plain + floats.Dot(h.weights[i], excess)
	}
	return stat.PopStdDev(returns, nil) / math.Sqrt(h.step)
}

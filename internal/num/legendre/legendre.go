// Package legendre holds Gauss-Legendre rules on [0, 1].
package legendre

import "gonum.org/v1/gonum/integrate/quad"

// Rule integrates exactly every polynomial whose degree is below twice its number of nodes.
type Rule struct{ Nodes, Weights []float64 }

// New returns the rule of n nodes.
func New(n int) Rule {
	r := Rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.Nodes, r.Weights, 0, 1)
	return r
}

// Integrate applies the rule to f on an interval.
func (r Rule) Integrate(f func(float64) float64, from, to float64) (sum float64) {
	for i, node := range r.Nodes {
		sum += r.Weights[i] * f(from+(to-from)*node)
	}
	return sum * (to - from)
}

// Extend appends the nodes and weights of the rule on an interval.
func (r Rule) Extend(nodes, weights []float64, from, width float64) (_, _ []float64) {
	for i, node := range r.Nodes {
		nodes, weights = append(nodes, from+width*node), append(weights, width*r.Weights[i])
	}
	return nodes, weights
}

package levered

import (
	"math"
	"slices"
)

// Nodes are the few times at which a search evaluates a survival curve, from which cubics give it at many others. They
// take in the maturities, which are what spreads turn on.
type Nodes struct {
	// Years are the nodes' times. The first is the earliest that they were asked to cover.
	Years []float64
	// By time of the full grid: the first of its four nodes, and their weights.
	firsts  []int
	weights [][4]float64
}

// NewNodes returns those from a start on, for a grid of ascending times and some ascending maturities.
func NewNodes(start float64, grid, maturities []float64) *Nodes {
	const widestRatio, fewest = 1.99, 4
	n := &Nodes{Years: []float64{start}, firsts: make([]int, len(grid)), weights: make([][4]float64, len(grid))}
	from := min(maturities[0]/2, 0.5)
	if from > 1.1*start {
		n.Years = append(n.Years, from)
	}
	for _, maturity := range maturities {
		from = n.Years[len(n.Years)-1]
		steps := math.Ceil(math.Log(maturity/from) / math.Log(widestRatio))
		for step := 1.0; step < steps; step++ {
			n.Years = append(n.Years, from*math.Pow(maturity/from, step/steps))
		}
		if maturity > from {
			n.Years = append(n.Years, maturity)
		}
	}
	for len(n.Years) < fewest {
		n.Years = append(n.Years, widestRatio*n.Years[len(n.Years)-1])
	}
	for i, t := range grid {
		after, _ := slices.BinarySearch(n.Years, t)
		n.firsts[i] = min(max(after-2, 0), len(n.Years)-fewest)
		lagrange(n.weights[i][:], n.Years[n.firsts[i]:], t)
	}
	return n
}

// Spread writes the survival on the grid, from that at the nodes.
func (n *Nodes) Spread(dst, survival []float64) {
	for i, w := range n.weights {
		near := survival[n.firsts[i]:]
		dst[i] = min(max(w[0]*near[0]+w[1]*near[1]+w[2]*near[2]+w[3]*near[3], 0), 1)
	}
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

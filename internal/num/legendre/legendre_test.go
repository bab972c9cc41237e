package legendre

import (
	"math"
	"testing"
)

func TestThreeNodesAreExactForAQuintic(t *testing.T) {
	rule, quintic := New(3), func(x float64) float64 { return math.Pow(x, 5) }
	const want = (3*3*3*3*3*3 - 1) / 6.0
	if got := rule.Integrate(quintic, 1, 3); math.Abs(got-want) > 1e-12 {
		t.Errorf("the integral is %g, want %g", got, want)
	}
	nodes, weights := rule.Extend(nil, nil, 1, 0.5)
	nodes, weights = rule.Extend(nodes, weights, 1.5, 1.5)
	var sum float64
	for i, node := range nodes {
		sum += weights[i] * quintic(node)
	}
	if math.Abs(sum-want) > 1e-12 {
		t.Errorf("two panels sum to %g, want %g", sum, want)
	}
}

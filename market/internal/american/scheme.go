package american

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// The largest scheme, which fixes the size of a boundary so that it needs no allocation.
const (
	maxNodes  = 8
	maxPoints = 96
)

// scheme holds the nodes and quadrature points of a boundary, for an expiry of 1.
type scheme struct {
	// roots are the Chebyshev nodes in √τ, rising to 1, without the one at 0 where the boundary is known.
	roots []float64
	// points are perNode for each node's integrals, and then those of the premium's.
	points  []point
	perNode int
}

// point is one term of an integral over u from 0 to τ. With u = τ sin²θ, neither end of it is singular.
type point struct {
	// root is √(τ-u).
	root, inverseRoot, weight float64
	// basis interpolates from the nodes to u.
	basis [maxNodes]float64
}

func newScheme(nodes, perNode, forPremium int) *scheme {
	s := &scheme{perNode: perNode}
	for i := range nodes {
		s.roots = append(s.roots, (1-math.Cos(math.Pi*float64(i+1)/float64(nodes)))/2)
	}
	for _, root := range s.roots {
		s.addIntegral(root, perNode)
	}
	s.addIntegral(1, forPremium)
	return s
}

func (s *scheme) addIntegral(root float64, points int) {
	angles, weights := make([]float64, points), make([]float64, points)
	quad.Legendre{}.FixedLocations(angles, weights, 0, math.Pi/2)
	for k, angle := range angles {
		sin, cos := math.Sincos(angle)
		p := point{root: root * cos, inverseRoot: 1 / (root * cos), weight: weights[k] * root * root * 2 * sin * cos}
		for i, node := range s.roots {
			p.basis[i] = root * sin / node
			for j, other := range s.roots {
				if j != i {
					p.basis[i] *= (root*sin - other) / (node - other)
				}
			}
		}
		s.points = append(s.points, p)
	}
}

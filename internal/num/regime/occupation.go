package regime

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/recal/recal/internal/num/legendre"
	"github.com/recal/recal/internal/num/special"
)

// A spell is a total time spent in the first regime.
type spell struct{ years, probability float64 }

const panelNodes = 32

var panelRule = legendre.New(panelNodes)

// occupation returns a quadrature rule for the time spent in the first regime. It is Gauss-Legendre in t, where that
// time is in proportion to sin² t, which crowds the nodes where one regime has nearly all of it.
func (p Process) occupation(years float64) []spell {
	if p.Switch[0] == 0 {
		return []spell{{years, 1}}
	}
	longest := years
	if p.Switch[1] == 0 {
		const foldings = 40 // No stay outlasts so many times the mean.
		longest = min(years, foldings/p.Switch[0])
	}
	panels := p.panels(years)
	width := math.Pi / 2 / float64(panels)
	spells := append(make([]spell, 0, 1+panels*panelNodes), spell{years, math.Exp(-p.Switch[0] * years)})
	for panel := range panels {
		for i, node := range panelRule.Nodes {
			sin, cos := math.Sincos(width * (float64(panel) + node))
			first := longest * sin * sin
			spells = append(spells, spell{first, p.density(first, years-first) * 2 * longest * sin * cos * width * panelRule.Weights[i]})
		}
	}
	return spells
}

// panels grows as many switches concentrate the density, and as unequal drifts turn the time into a sharp signal.
func (p Process) panels(years float64) int {
	const most = 64
	panels := 1 + math.Abs(p.Drift[0]-p.Drift[1])*math.Sqrt(years)/(8*min(p.Vol[0], p.Vol[1]))
	if p.Switch[1] > 0 {
		panels += 1 + math.Sqrt((p.Switch[0]+p.Switch[1])*years)/4
	}
	if !(panels < most) {
		return most
	}
	return int(panels)
}

// density is that of the time spent in the first regime, on the paths that leave it.
//
// P. Pedler, Occupation times for two state Markov chains, Journal of Applied Probability 8 (1971), 381-390.
func (p Process) density(first, second float64) float64 {
	a, b := p.Switch[0], p.Switch[1]
	decay, z := -a*first-b*second, 2*math.Sqrt(a*b*first*second)
	if z == 0 {
		return a * math.Exp(decay)
	}
	return a*math.Exp(decay+special.LogBesselI(0, z)) + z/(2*second)*math.Exp(decay+special.LogBesselI(1, z))
}

// condense replaces the spells by the Gauss rule of their own law, in the logarithm of the variance. An option's value
// is analytic within π/2 of that axis, which gives the number of nodes that an error calls for.
func (p Process) condense(spells []spell, years, absoluteError float64) []spell {
	from, to := p.variance(years, years), p.variance(0, years)
	span := math.Log(to / from)
	n := math.Ceil(-math.Log(absoluteError) / (2 * math.Asinh(math.Pi/math.Abs(span))))
	if span == 0 {
		return []spell{{years, 1}}
	} else if !(2*n < float64(len(spells))) {
		return spells
	}
	points, weights := make([]float64, len(spells)), make([]float64, len(spells))
	for i, s := range spells {
		points[i], weights[i] = math.Log1p((to/from-1)*(1-s.years/years))/span, s.probability
	}
	points, weights, ok := gaussRule(points, weights, int(n))
	if !ok {
		return spells
	}
	condensed := make([]spell, len(points))
	for i, point := range points {
		condensed[i] = spell{years * (1 - math.Expm1(point*span)/(to/from-1)), weights[i]}
	}
	return condensed
}

// gaussRule returns the n points and weights that have the first 2n moments of a discrete law on [0, 1], by the Lanczos
// recurrence.
//
// G. Golub and J. Welsch, Calculation of Gauss quadrature rules, Mathematics of Computation 23 (1969), 221-230.
func gaussRule(points, weights []float64, n int) (nodes, masses []float64, ok bool) {
	const exhausted = 1e-9
	previous, current := make([]float64, len(points)), make([]float64, len(points))
	for i, w := range weights {
		current[i] = math.Sqrt(w)
	}
	floats.Scale(1/floats.Norm(current, 2), current)
	nodes, links := make([]float64, 0, n), make([]float64, 0, n)
	for link := 0.0; len(nodes) < n && (len(nodes) == 0 || link > exhausted); {
		for i, x := range points {
			previous[i] = x*current[i] - link*previous[i]
		}
		centre := floats.Dot(previous, current)
		floats.AddScaled(previous, -centre, current)
		link = floats.Norm(previous, 2)
		floats.Scale(1/link, previous)
		previous, current = current, previous
		nodes, links = append(nodes, centre), append(links, link)
	}
	n = len(nodes)
	vectors := make([]float64, n*n)
	ok = gonum.Implementation{}.Dsteqr(lapack.EVTridiag, n, nodes, links, vectors, n, make([]float64, 2*n))
	masses = vectors[:n]
	floats.Mul(masses, masses)
	return nodes, masses, ok
}

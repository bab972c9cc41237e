package optimize

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The edge of a new simplex lies between these, in widths of the box.
const simplexSize, leastSimplex = 0.05, 1e-6

// NelderMead is the local method for functions with kinks or noise. Its coefficients adapt to the dimension. Trial
// points are projected onto the bounds, which can flatten the simplex, so it is rebuilt until that gains nothing.
//
// F. Gao and L. Han, Implementing the Nelder-Mead simplex algorithm with adaptive parameters, Computational
// Optimization and Applications 51, 2012.
type NelderMead struct {
	// Tolerance is the spread of the simplex's values, as a share of the best, at which it ends. Zero selects 1e-12.
	Tolerance float64
}

// Search implements [Method].
func (m NelderMead) Search(run *Run, x []float64) (float64, Status) {
	if !(m.Tolerance >= 0) {
		return run.Refuse("the Tolerance of a Nelder-Mead search must not be negative")
	}
	value := run.rescue(x, run.Eval)
	s := newSimplex(run, cmp.Or(m.Tolerance, 1e-12))
	for size := simplexSize; size > leastSimplex && finite(value) && !run.Stopped(); {
		s.build(x, value, size)
		for !run.Stopped() && !s.collapsed() {
			s.iterate()
		}
		gain := value - s.vertices[0].value
		copy(x, s.vertices[0].x)
		if value = s.vertices[0].value; gain <= noiseFactor*s.tolerance*math.Abs(value)+run.rounding {
			if run.poll(x, value) == Converged {
				return value, Converged
			}
			size /= 10 // the minimum may be closer to a bound than the simplex is wide
		}
	}
	return value, Stalled
}

type vertex struct {
	x     []float64
	value float64
}

type simplex struct {
	run              *Run
	tolerance        float64
	vertices         []vertex // best first
	reflected, other vertex
	centroid         []float64 // of all but the worst
}

func newSimplex(run *Run, tolerance float64) *simplex {
	n := len(run.problem.Lower)
	s := &simplex{run: run, tolerance: tolerance, vertices: make([]vertex, n+1), centroid: make([]float64, n)}
	s.reflected.x, s.other.x = make([]float64, n), make([]float64, n)
	for i := range s.vertices {
		s.vertices[i].x = make([]float64, n)
	}
	return s
}

// build puts one vertex at x, and one along each variable toward its farther bound.
func (s *simplex) build(x []float64, value, size float64) {
	lower, upper := s.run.Bounds()
	for i := range x {
		v := &s.vertices[i+1]
		copy(v.x, x)
		v.x[i] += math.Copysign(size*s.run.width(i), (upper[i]-x[i])-(x[i]-lower[i]))
		v.value = s.run.Eval(v.x)
	}
	copy(s.vertices[0].x, x)
	s.vertices[0].value = value
	s.sort()
}

func (s *simplex) sort() {
	slices.SortStableFunc(s.vertices, func(a, b vertex) int { return cmp.Compare(a.value, b.value) })
}

func (s *simplex) collapsed() bool {
	best, worst := s.vertices[0], s.vertices[len(s.vertices)-1]
	size := 0.0
	for _, v := range s.vertices[1:] {
		size = max(size, s.run.relativeStep(best.x, v.x))
	}
	return size <= leastStep || size <= pollStep && worst.value-best.value <= s.tolerance*math.Abs(best.value)
}

func (s *simplex) iterate() {
	n := len(s.centroid)
	clear(s.centroid)
	for _, v := range s.vertices[:n] {
		floats.AddScaled(s.centroid, 1/float64(n), v.x)
	}
	dimension := float64(max(n, 2))
	expansion, contraction, shrinkage := 1+2/dimension, 0.75-0.5/dimension, 1-1/dimension
	best, worst, replacement := &s.vertices[0], &s.vertices[n], &s.reflected
	s.place(&s.reflected, s.centroid, worst.x, -1)
	if s.reflected.value < best.value {
		if s.place(&s.other, s.centroid, worst.x, -expansion); s.other.value < s.reflected.value {
			replacement = &s.other
		}
	} else if s.reflected.value >= s.vertices[n-1].value {
		if s.reflected.value < worst.value {
			contraction = -contraction
		}
		s.place(&s.other, s.centroid, worst.x, contraction)
		replacement = &s.other
	}
	if replacement.value < worst.value && replacement.value <= s.reflected.value {
		*worst, *replacement = *replacement, *worst
	} else {
		for i := 1; i <= n; i++ {
			s.place(&s.vertices[i], best.x, s.vertices[i].x, shrinkage)
		}
	}
	s.sort()
}

// place evaluates v at a share of the way from one point to another.
func (s *simplex) place(v *vertex, from, to []float64, share float64) {
	for i := range v.x {
		v.x[i] = from[i] + share*(to[i]-from[i])
	}
	v.value = s.run.Eval(v.x)
}

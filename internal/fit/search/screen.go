package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/evolutionary"
	"github.com/recal/recal/internal/num/cube"
	"github.com/recal/recal/optimize"
)

// apart is the root-mean-square distance, as a share of the ranges, that makes a start worth trying beside another.
const apart = 0.25

// screen is a method that only looks for starts. It evaluates a Latin hypercube, and puts first the lowest points that
// are apart from its own start and from each other.
type screen struct {
	samples int
	chosen  [][]float64
}

func (s *screen) Search(run *optimize.Run, x []float64) (float64, optimize.Status) {
	box := cube.Of(run, run.Rand)
	taken := [][]float64{box.FromBox(make([]float64, len(x)), x)}
	candidates := latinHypercube(box, s.samples, len(x))
	for len(candidates) > 0 {
		next := max(0, slices.IndexFunc(candidates, func(c evolutionary.Member) bool { return isApart(c.X, taken) }))
		taken = append(taken, candidates[next].X)
		s.chosen = append(s.chosen, box.ToBox(make([]float64, len(x)), candidates[next].X))
		candidates = slices.Delete(candidates, next, next+1)
	}
	return run.Best(x), optimize.Stalled
}

// latinHypercube returns the points of a sample that have a finite value, lowest first.
func latinHypercube(box cube.Cube, size, n int) []evolutionary.Member {
	points := make([]evolutionary.Member, size)
	for range n {
		for i, stratum := range box.Rand.Perm(size) {
			points[i].X = append(points[i].X, (float64(stratum)+box.Rand.Float64())/float64(size))
		}
	}
	for i := range points {
		points[i].Value = box.Eval(points[i].X)
	}
	slices.SortStableFunc(points, func(a, b evolutionary.Member) int { return cmp.Compare(a.Value, b.Value) })
	return slices.DeleteFunc(points, func(p evolutionary.Member) bool { return math.IsInf(p.Value, 1) })
}

func isApart(u []float64, others [][]float64) bool {
	return !slices.ContainsFunc(others, func(other []float64) bool {
		return floats.Distance(u, other, 2) < apart*math.Sqrt(float64(len(u)))
	})
}

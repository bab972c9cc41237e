package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/annealing"
	"github.com/recal/recal/evolutionary"
	"github.com/recal/recal/internal/num/cube"
	"github.com/recal/recal/optimize"
)

const (
	// sameBasin is the distance in every variable, as a share of its range, within which a search is taken to be on its
	// way to a known minimum.
	sameBasin = 0.03
	// sameLevel is the relative difference within which two minima are equally good, as along a flat valley.
	sameLevel = 1e-5
	// apart is the root-mean-square distance, as a share of the ranges, that makes a start worth trying beside another.
	apart = 0.2
	// localEvaluations is the budget per variable of a local search from a screened start. One that needs more is lost
	// on a plateau.
	localEvaluations = 200
)

// auto makes a local search from the start, and then from well-spread points elsewhere, each of which ends as soon as it
// falls into the best basin known. It accepts that basin once enough more of them have reached it than have not, and
// otherwise turns to the global methods.
func auto(ctx context.Context, problem optimize.Problem, seed uint64) (optimize.Result, error) {
	a := &poll{ctx: ctx, problem: problem, seed: seed, best: optimize.Result{Value: math.Inf(1)}}
	a.run(problem.Start, nil, optimize.Settings{})
	if !a.confirm() {
		a.run(a.best.X, evolutionary.DifferentialEvolution{}, optimize.Settings{})
		a.run(a.best.X, annealing.Adaptive{}, optimize.Settings{})
	}
	a.best.Evaluations = a.evaluations
	if a.failure != nil || a.best.X != nil {
		return a.best, a.failure
	}
	return a.best, optimize.ErrNotFinite
}

// poll is a series of searches on one problem.
type poll struct {
	ctx         context.Context
	problem     optimize.Problem
	seed        uint64
	best        optimize.Result
	evaluations int
	// failure is an error that no other search can get past: a refused problem, or the end of the context.
	failure error
}

// run makes one more search, and keeps its result if that is the best.
func (a *poll) run(start []float64, method optimize.Method, settings optimize.Settings) optimize.Result {
	problem := a.problem
	problem.Start, settings.Seed = start, a.seed
	a.seed = a.seed*0x9e3779b97f4a7c15 + 1
	found, err := optimize.Minimize(a.ctx, problem, method, settings)
	if !errors.Is(err, optimize.ErrUnfinished) && !errors.Is(err, optimize.ErrNotFinite) {
		a.failure = cmp.Or(a.failure, err)
	}
	a.evaluations += found.Evaluations
	arrived := found.Status == optimize.Converged && a.best.Status != optimize.Converged
	if level := a.level(found.Value); found.Value < a.best.Value && !level || arrived && level {
		a.best = found
	}
	return found
}

// confirm reports whether searches from elsewhere agree on the best minimum.
func (a *poll) confirm() bool {
	n := len(a.problem.Lower)
	needed := 2 + n/4
	starts := &screen{samples: 8 + 3*n, wanted: 3 * needed}
	a.run(a.best.X, starts, optimize.Settings{})
	lead := 0
	for tried, start := range starts.chosen {
		before := a.best.Value
		found := a.run(start, nil, optimize.Settings{MaxEvaluations: new(localEvaluations * n), Goal: a.inBasin})
		switch {
		case a.best.Value < before && !a.level(before):
			lead = -tried // every earlier search missed this minimum, and the one from the start is offset by this one
		case found.Status == optimize.GoalReached || a.level(found.Value):
			lead++
		default:
			lead--
		}
		if lead >= needed || lead+len(starts.chosen)-tried-1 < needed {
			break
		}
	}
	return lead >= needed && a.best.Status == optimize.Converged
}

func (a *poll) level(value float64) bool {
	return a.best.X != nil && math.Abs(value-a.best.Value) <= sameLevel*math.Abs(a.best.Value)
}

// inBasin reports whether a search that has come to x can be expected to end at the best minimum.
func (a *poll) inBasin(x []float64, value float64) bool {
	if a.best.Status != optimize.Converged || value < a.best.Value {
		return false
	}
	for j, v := range x {
		if math.Abs(v-a.best.X[j]) > sameBasin*(a.problem.Upper[j]-a.problem.Lower[j]) {
			return a.level(value)
		}
	}
	return true
}

// screen is a method that only looks for starts. It evaluates a Latin hypercube, and chooses the lowest points that are
// apart from its own start and from each other, and then the lowest of the rest.
type screen struct {
	samples, wanted int
	chosen          [][]float64
}

func (s *screen) Search(run *optimize.Run, x []float64) (float64, optimize.Status) {
	box := cube.Of(run)
	taken := [][]float64{box.FromBox(make([]float64, len(x)), x)}
	candidates := latinHypercube(box, s.samples, len(x))
	for len(s.chosen) < s.wanted && len(candidates) > 0 {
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

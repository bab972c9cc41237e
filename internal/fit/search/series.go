package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/optimize"
)

const (
	// sameBasin is the distance in every variable, as a share of its range, within which a search is taken to be on its
	// way to a known minimum.
	sameBasin = 0.03
	// localEvaluations is the budget per variable of a local search from a screened start, and roughEvaluations the
	// same on a sketch. One that needs more is lost on a plateau.
	localEvaluations, roughEvaluations = 200, 10
)

// series is a run of searches on one problem.
type series struct {
	ctx     context.Context
	problem optimize.Problem
	seed    uint64
	// local is the method of descend, and budget its evaluations per variable. Nil is the one that suits the problem.
	local  optimize.Method
	budget int
	// sameLevel is the relative difference within which two minima are equally good, as along a flat valley.
	sameLevel float64

	best optimize.Result
	// ends are where each descent ended, unless that was in the basin of the best.
	ends        []optimize.Result
	evaluations int
	// failure is an error that no other search can get past: a refused problem, or the end of the context.
	failure error
}

func newSeries(ctx context.Context, problem optimize.Problem, seed uint64) *series {
	return &series{ctx: ctx, problem: problem, seed: seed, budget: localEvaluations, sameLevel: 1e-5, best: optimize.Result{Value: math.Inf(1)}}
}

func (a *series) result() (optimize.Result, error) {
	a.best.Evaluations = a.evaluations
	if a.failure != nil || a.best.X != nil {
		return a.best, a.failure
	}
	return a.best, optimize.ErrNotFinite
}

// run makes one more search, and keeps its result if that is the best.
func (a *series) run(start []float64, method optimize.Method, settings optimize.Settings) optimize.Result {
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

// descend makes a local search that ends as soon as it falls into the best basin known.
func (a *series) descend(start []float64) optimize.Result {
	found := a.run(start, a.local, optimize.Settings{MaxEvaluations: new(a.budget * len(start)), Goal: a.inBasin})
	if found.X != nil && found.Status != optimize.GoalReached {
		a.ends = append(a.ends, found)
	}
	return found
}

func (a *series) explore(starts [][]float64) {
	for _, start := range starts {
		a.descend(start)
	}
}

// scatter descends from the best point with a third of its variables drawn afresh, until it has spent so many
// evaluations per variable. The rest being right already, that finds far more minima than starts from nowhere do.
func (a *series) scatter(evaluations int) {
	random, n := rand.New(rand.NewPCG(a.seed, 1)), len(a.problem.Lower)
	for limit := a.evaluations + evaluations*n; a.evaluations < limit && a.best.X != nil && a.failure == nil; {
		start := slices.Clone(a.best.X)
		for _, j := range random.Perm(n)[:(n+2)/3] {
			start[j] = a.problem.Lower[j] + random.Float64()*(a.problem.Upper[j]-a.problem.Lower[j])
		}
		a.descend(start)
	}
}

// finalists returns the best point, and then the lowest few distinct ends that are not far above it.
func (a *series) finalists() (points [][]float64) {
	const most, margin = 3, 1.1
	slices.SortStableFunc(a.ends, func(x, y optimize.Result) int { return cmp.Compare(x.Value, y.Value) })
	last := math.Inf(-1)
	for _, end := range a.ends {
		known := slices.ContainsFunc(points, func(x []float64) bool { return a.near(end.X, x) })
		if len(points) < most && end.Value <= margin*a.best.Value && end.Value > last*(1+a.sameLevel) && !known {
			points, last = append(points, end.X), end.Value
		}
	}
	return points
}

func (a *series) level(value float64) bool {
	return a.best.X != nil && math.Abs(value-a.best.Value) <= a.sameLevel*math.Abs(a.best.Value)
}

// inBasin reports whether a search that has come to x can be expected to end at the best minimum.
func (a *series) inBasin(x []float64, value float64) bool {
	return a.best.Status == optimize.Converged && value >= a.best.Value && (a.near(x, a.best.X) || a.level(value))
}

func (a *series) near(x, y []float64) bool {
	for j, v := range x {
		if math.Abs(v-y[j]) > sameBasin*(a.problem.Upper[j]-a.problem.Lower[j]) {
			return false
		}
	}
	return true
}

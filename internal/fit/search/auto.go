package search

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/recal/recal/annealing"
	"github.com/recal/recal/evolutionary"
	"github.com/recal/recal/optimize"
)

const (
	// sameBasin is the distance in every variable, as a share of its range, within which a search is taken to be on its
	// way to a known minimum.
	sameBasin = 0.03
	// sameLevel is the relative difference within which two minima are equally good, as along a flat valley.
	sameLevel = 1e-5
	// localEvaluations is the budget per variable of a local search from a screened start. One that needs more is lost
	// on a plateau.
	localEvaluations = 200
)

// auto makes a local search from the start, and then from well-spread points elsewhere, each of which ends as soon as it
// falls into the best basin known. It accepts that basin once enough more of them have reached it than have not, and
// otherwise turns to the global methods.
func auto(ctx context.Context, problem optimize.Problem, seed uint64) (optimize.Result, error) {
	a := &series{ctx: ctx, problem: problem, seed: seed, best: optimize.Result{Value: math.Inf(1)}}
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

// series is a run of searches on one problem.
type series struct {
	ctx         context.Context
	problem     optimize.Problem
	seed        uint64
	best        optimize.Result
	evaluations int
	// failure is an error that no other search can get past: a refused problem, or the end of the context.
	failure error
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

// confirm reports whether searches from elsewhere agree on the best minimum. A few suffice if none dissents. Once one
// does, the problem has several basins, and those that agree must lead by two more than that.
func (a *series) confirm() bool {
	n := len(a.problem.Lower)
	starts := &screen{samples: 6 + 2*n}
	a.run(a.best.X, starts, optimize.Settings{})
	agree, needed := 0, 2+n/6
	for tried, start := range starts.chosen {
		before := a.best.Value
		found := a.run(start, nil, optimize.Settings{MaxEvaluations: new(localEvaluations * n), Goal: a.inBasin})
		switch {
		case a.best.Value < before && !a.level(before):
			agree = 0 // this search takes the place of the first, and all the others missed
		case found.Status == optimize.GoalReached || a.level(found.Value):
			agree++
		}
		dissent, untried := tried+1-agree, len(starts.chosen)-tried-1
		if dissent == 0 && agree >= needed || agree-dissent >= needed+2 {
			return a.best.Status == optimize.Converged
		}
		if dissent > 0 && agree+untried-dissent < needed+2 {
			break
		}
	}
	return false
}

func (a *series) level(value float64) bool {
	return a.best.X != nil && math.Abs(value-a.best.Value) <= sameLevel*math.Abs(a.best.Value)
}

// inBasin reports whether a search that has come to x can be expected to end at the best minimum.
func (a *series) inBasin(x []float64, value float64) bool {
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

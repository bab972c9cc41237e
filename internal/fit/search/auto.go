package search

import (
	"context"

	"github.com/recal/recal/annealing"
	"github.com/recal/recal/evolutionary"
	"github.com/recal/recal/optimize"
)

const (
	// On a sketch, a local search ends when this share of the loss is left to gain, and two minima are equally good if
	// they differ by less than roughLevel.
	roughTolerance, roughLevel = 1e-4, 2e-3
	// scatterEvaluations is what auto spends per variable on a sketch that has several minima.
	scatterEvaluations = 60
)

// auto makes a local search from the start and from each hint, and then from well-spread points elsewhere, each of which
// ends as soon as it falls into the best basin known. It accepts that basin once enough more of them have reached it
// than have not, and otherwise turns to the global methods.
func auto(ctx context.Context, t task, seed uint64) (optimize.Result, error) {
	if t.sketch != nil {
		return autoOnSketch(ctx, t, seed)
	}
	a := newSeries(ctx, t.Problem, seed)
	a.local = t.local
	a.run(t.Start, a.local, optimize.Settings{})
	a.explore(t.hints)
	if !a.confirm() {
		a.run(a.best.X, evolutionary.DifferentialEvolution{}, optimize.Settings{})
		a.run(a.best.X, annealing.Adaptive{}, optimize.Settings{})
	}
	return a.result()
}

// autoOnSketch explores the sketch, by local searches alone, and then polishes the best of its minima on the problem.
// It descends from the start there too, since a sketch may lack a minimum that the problem has.
func autoOnSketch(ctx context.Context, t task, seed uint64) (optimize.Result, error) {
	rough := newSeries(ctx, t.Problem, seed)
	rough.problem.Residuals, rough.sameLevel = t.sketch(), roughLevel
	rough.local, rough.budget = optimize.LevenbergMarquardt{Tolerance: roughTolerance}, roughEvaluations
	rough.explore(append([][]float64{t.Start}, t.hints...))
	if !rough.confirm() {
		rough.scatter(scatterEvaluations)
	}
	fine := newSeries(ctx, t.Problem, seed)
	fine.local, fine.evaluations, fine.failure = t.local, rough.evaluations, rough.failure
	fine.explore(append(rough.finalists(), t.Start))
	return fine.result()
}

// checkedByDescents runs a global method on residuals, and then checks its minimum as auto does. The method ranks points
// by their values, which say little of where a long, narrow valley leads; a descent from each of several does.
func checkedByDescents(ctx context.Context, problem optimize.Problem, method optimize.Method, seed uint64) (optimize.Result, error) {
	a := newSeries(ctx, problem, seed)
	a.run(problem.Start, method, optimize.Settings{})
	if !a.confirm() {
		a.scatter(localEvaluations)
	}
	return a.result()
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
		found := a.descend(start)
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

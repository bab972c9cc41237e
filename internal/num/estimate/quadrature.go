package estimate

import (
	"context"
	"math"
	"slices"
)

// Rule is a deterministic way to the expectations.
type Rule struct {
	// Mean writes the mean of each E[X] from one time to another, or its value if they are equal. Each level has twice
	// the nodes of the one before. It returns how many it used.
	Mean func(dst []float64, from, to float64, level int) (nodes int)
	// Finest is the last level that is affordable.
	Finest int
}

// usualLevel is the level of a [Rule] when no error is requested.
const usualLevel = 3

// Quadrature integrates a rule, and takes the change from the level before as the bias. If the size has steps, X is
// taken at their ends, and the bias includes the distance from there to the integral.
func (in *Integrals) Quadrature(ctx context.Context, rule Rule, size Size) (Result, error) {
	q := quadrature{Integrals: in, rule: rule}
	level := usualLevel
	if size.Error > 0 {
		level = 2
	}
	for before := q.sum(ctx, size.Steps, level-1); ; level++ {
		result := Result{Figures: make([]Figure, in.Width)}
		sums := q.sum(ctx, size.Steps, level)
		for k, sum := range sums {
			result.Figures[k] = Figure{Value: sum, Bias: math.Abs(sum - before[k])}
		}
		if before = sums; size.Error > 0 && result.Error(in.Judged) > size.Error && level < rule.Finest && ctx.Err() == nil {
			continue
		}
		if result.Steps = q.steps; size.Steps > 0 {
			for k, integral := range q.sum(ctx, 0, usualLevel-1) {
				result.Figures[k].Bias += math.Abs(sums[k] - integral)
			}
		}
		result.Work = q.work
		return result, ctx.Err()
	}
}

type quadrature struct {
	*Integrals
	rule        Rule
	work, steps int
}

func (q *quadrature) sum(ctx context.Context, steps, level int) []float64 {
	g := q.grid(steps)
	if steps == 0 {
		g = q.graded(level)
	}
	sums, means, weights := make([]float64, q.Width), make([]float64, q.Width), q.increments(g)
	for i := 0; i < len(g) && ctx.Err() == nil; i++ {
		from := g[i]
		if steps == 0 {
			from = g.start(i)
		}
		q.work += q.rule.Mean(means, from, g[i], level)
		for k, mean := range means {
			sums[k] += mean * weights[i*q.Width+k]
		}
	}
	q.steps = len(g)
	return sums
}

// graded returns a grid that is even in the root of time, since an exposure starts out in proportion to that.
func (in *Integrals) graded(level int) grid {
	const coarsest = 8
	var roots Integrals
	for _, t := range in.Breaks {
		roots.Breaks = append(roots.Breaks, math.Sqrt(t))
	}
	g := roots.grid(coarsest)
	for range level {
		g = g.halved()
	}
	for i, root := range g {
		if at, isBreak := slices.BinarySearch(roots.Breaks, root); isBreak {
			g[i] = in.Breaks[at]
		} else {
			g[i] = root * root
		}
	}
	return g
}

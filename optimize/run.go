package optimize

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

const (
	// sameValue is the relative difference within which two rounds of a global search found the same minimum.
	sameValue = 1e-6
	// rescueDraws is how many random points per variable a local method tries when its start has no finite value.
	rescueDraws = 100
)

// Run is the problem as a [Method] sees it. It keeps the bounds, the budget and the best point, so that a method holds
// nothing but its algorithm. Only those who write a method need it.
type Run struct {
	// Rand is the only source of randomness that a method may use.
	Rand *rand.Rand

	ctx       context.Context
	problem   Problem
	goal      func(x []float64, value float64) bool
	budget    int
	residuals []float64 // scratch for Eval
	rounding  float64   // a difference in value too small to matter, even near a minimum of zero
	best      Result    // its Status is empty until the run is stopped
	err       error
}

func newRun(ctx context.Context, problem Problem, settings Settings, budget int) *Run {
	run := &Run{
		Rand: rand.New(rand.NewPCG(settings.Seed, 0x9e3779b97f4a7c15)),
		ctx:  ctx, problem: problem, goal: settings.Goal, budget: budget, best: Result{Value: math.Inf(1)},
	}
	if problem.Residuals != nil {
		run.residuals = make([]float64, problem.Residuals.Len)
	}
	return run
}

// Bounds returns the box, which must not be changed.
func (r *Run) Bounds() (lower, upper []float64) { return r.problem.Lower, r.problem.Upper }

// Eval moves x inside the bounds and returns the objective there. It returns +Inf in place of any value that is not
// finite, and without calling the function once the run has stopped.
func (r *Run) Eval(x []float64) float64 {
	if r.problem.Residuals != nil {
		return r.evalResiduals(r.residuals, nil, x)
	}
	if !r.admit(x) {
		return math.Inf(1)
	}
	return r.record(x, r.problem.Func(x))
}

// Remaining is the number of evaluations left in the budget.
func (r *Run) Remaining() int { return r.budget - r.best.Evaluations }

// Best copies the best point so far into x, if there is one, and returns its value.
func (r *Run) Best(x []float64) float64 {
	copy(x, r.best.X)
	return r.best.Value
}

// Stopped reports whether the run is over: its goal reached, its budget spent, or its context ended.
func (r *Run) Stopped() bool { return r.best.Status != "" }

// Refuse stops the run because the method's own fields make no sense. Search should return what it returns.
func (r *Run) Refuse(reason string) (float64, Status) {
	r.stop(Invalid, fmt.Errorf("%w: %s", ErrInvalid, reason))
	return math.Inf(1), Invalid
}

// Polish is the local search that suits the problem, with the contract of [Method.Search]: [LevenbergMarquardt] for
// residuals, and otherwise [QuasiNewton], followed by [NelderMead] if that stalls.
func (r *Run) Polish(x []float64) (float64, Status) {
	if r.problem.Residuals != nil {
		return LevenbergMarquardt{}.Search(r, x)
	}
	value, status := QuasiNewton{}.Search(r, x)
	if status == Stalled && finite(value) && !r.Stopped() {
		return NelderMead{}.Search(r, x)
	}
	return value, status
}

// Repeat runs the rounds of a global search, numbered from zero, until patience of them in a row have found nothing
// better. Each round returns its own value and status. Repeat leaves the best point in x, and returns its value with
// the status of the round that found it.
func (r *Run) Repeat(x []float64, patience int, round func(number int) (float64, Status)) (float64, Status) {
	record, status := math.Inf(1), Stalled
	for number, idle := 0, 0; !r.Stopped() && (number == 0 || idle < patience || r.goal != nil); number++ {
		value, verdict := round(number)
		margin := sameValue*math.Abs(value) + r.rounding
		if idle++; value+margin < record {
			record, status, idle = value, verdict, 0
		} else if verdict == Converged && value-margin <= record {
			status = Converged
		}
	}
	if r.Best(x) < record-sameValue*math.Abs(record)-r.rounding && !r.Stopped() {
		// A point passed on the way is lower than any that a round ended on.
		return r.Polish(x)
	}
	return r.best.Value, status
}

func (r *Run) evalResiduals(residuals []float64, jac *mat.Dense, x []float64) float64 {
	if !r.admit(x) {
		return math.Inf(1)
	}
	r.problem.Residuals.Eval(residuals, jac, x)
	return r.record(x, r.problem.Residuals.loss(residuals))
}

// admit moves x inside the bounds, and reports whether the function may be called.
func (r *Run) admit(x []float64) bool {
	for i, v := range x {
		if !(v >= r.problem.Lower[i]) {
			x[i] = r.problem.Lower[i]
		} else if v > r.problem.Upper[i] {
			x[i] = r.problem.Upper[i]
		}
	}
	switch {
	case r.Stopped():
	case r.ctx.Err() != nil:
		r.stop(Cancelled, r.ctx.Err())
	case r.Remaining() == 0:
		r.stop(BudgetSpent, fmt.Errorf("%w: its %d evaluations are spent", ErrUnfinished, r.budget))
	}
	return !r.Stopped()
}

func (r *Run) record(x []float64, value float64) float64 {
	r.best.Evaluations++
	if !finite(value) {
		return math.Inf(1)
	}
	if value < r.best.Value {
		if r.best.X == nil {
			r.rounding = 1e-14 * min(math.Abs(value), 1)
		}
		r.best.X, r.best.Value = append(r.best.X[:0], x...), value
		if r.goal != nil && r.goal(x, value) {
			r.stop(GoalReached, nil)
		}
	}
	return value
}

func (r *Run) stop(status Status, err error) { r.best.Status, r.err = status, err }

// rescue returns eval(x), after moving x to a random point where that is finite if it is not at x.
func (r *Run) rescue(x []float64, eval func(x []float64) float64) float64 {
	value := eval(x)
	for draws := rescueDraws * len(x); !finite(value) && draws > 0 && !r.Stopped(); draws-- {
		for i := range x {
			x[i] = r.problem.Lower[i] + r.Rand.Float64()*r.width(i)
		}
		value = eval(x)
	}
	return value
}

func (r *Run) width(i int) float64 { return r.problem.Upper[i] - r.problem.Lower[i] }

// unit is the length that counts as one along variable i, when steps in different variables are compared.
func (r *Run) unit(i int) float64 {
	if width := r.width(i); width > 0 {
		return width
	}
	return 1
}

// scale is the size of variable i at the value v. Near zero, where v says nothing, the bounds do.
func (r *Run) scale(i int, v float64) float64 {
	unit := r.unit(i)
	return max(math.Abs(v), min(unit/100, 1), unit*1e-6)
}

// relativeStep is the largest move of a variable from x to y, as a share of its size.
func (r *Run) relativeStep(x, y []float64) (largest float64) {
	for i := range x {
		largest = max(largest, math.Abs(y[i]-x[i])/r.scale(i, x[i]))
	}
	return largest
}

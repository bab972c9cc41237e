package optimize

import (
	"context"
	"fmt"
	"math"
)

// evaluationsPerVariable sets the default budget, which is a safety net: methods stop by their own progress.
const evaluationsPerVariable = 50_000

// Method is an algorithm that [Minimize] can run.
type Method interface {
	// Search starts from x and leaves its best point there. It returns the value at that point and whether it
	// [Converged] or [Stalled]. It must return soon after [Run.Stopped], and then its status is ignored.
	Search(run *Run, x []float64) (float64, Status)
}

// Settings are what every method can be told. The zero value works.
type Settings struct {
	// Seed selects the random numbers.
	Seed uint64
	// MaxEvaluations is the budget of calls to the objective, and must be positive. Nil selects 50,000 per variable.
	MaxEvaluations *int
	// Goal ends the search as soon as it accepts the best point so far. A global method that has a goal does not give
	// up until its budget is spent. Nil leaves the method to judge when it has arrived.
	Goal func(x []float64, value float64) bool
}

// Status says why a search stopped.
type Status string

// The reasons to stop. Only the first two come with a nil error.
const (
	// Converged means that the method's own test of arrival passed.
	Converged Status = "converged"
	// GoalReached means that [Settings.Goal] accepted the point.
	GoalReached Status = "goal_reached"
	// Stalled means that the method can make no progress from a point that it cannot show to be a minimum, as when the
	// derivatives are wrong or the function is not defined just beyond it.
	Stalled Status = "stalled"
	// BudgetSpent means that [Settings.MaxEvaluations] ran out.
	BudgetSpent Status = "budget_spent"
	// Cancelled means that the context ended.
	Cancelled Status = "cancelled"
	// NotFinite means that the function had no finite value at any point tried.
	NotFinite Status = "not_finite"
	// Invalid means that the problem, method or settings were refused.
	Invalid Status = "invalid"
)

// Result is the best point that a search evaluated.
type Result struct {
	// X is nil, and Value is +Inf, if no point had a finite value.
	X     []float64
	Value float64
	// Evaluations counts the calls to Func or Residuals, those for finite differences included.
	Evaluations int
	Status      Status
}

// Minimize runs the method on the problem. A nil method selects the local search of [Run.Polish].
//
// The error is nil if the search finished. Otherwise it matches [ErrInvalid], [ErrNotFinite], [ErrUnfinished] or the
// context's error, and the result still holds the best point so far.
func Minimize(ctx context.Context, problem Problem, method Method, settings Settings) (Result, error) {
	refused := Result{Value: math.Inf(1), Status: Invalid}
	if err := problem.check(); err != nil {
		return refused, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	budget := evaluationsPerVariable * len(problem.Lower)
	if settings.MaxEvaluations != nil {
		budget = *settings.MaxEvaluations
	}
	if budget < 1 {
		return refused, fmt.Errorf("%w: a budget of %d evaluations allows no search", ErrInvalid, budget)
	}
	run, search := newRun(ctx, problem, settings, budget), (*Run).Polish
	if method != nil {
		search = method.Search
	}
	_, status := search(run, problem.start())
	return run.finish(status)
}

// finish turns the method's own verdict into the result of the whole run.
func (r *Run) finish(verdict Status) (Result, error) {
	if r.best.X == nil && r.best.Status != Invalid && r.best.Status != Cancelled {
		r.stop(NotFinite, fmt.Errorf("%w at any of the %d points tried", ErrNotFinite, r.best.Evaluations))
	}
	if !r.Stopped() {
		r.best.Status = verdict
		if verdict != Converged {
			r.err = fmt.Errorf("%w: it stalled after %d evaluations", ErrUnfinished, r.best.Evaluations)
		}
	}
	return r.best, r.err
}

package optimize_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/recal/recal/annealing"
	"github.com/recal/recal/evolutionary"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/optimize"
	"github.com/recal/recal/optimize/internal/testfuncs"
)

// forEveryMethod runs the test once for each method. All but Levenberg-Marquardt, which needs residuals, run it again
// with the problem posed as a plain function.
func forEveryMethod(t *testing.T, test func(t *testing.T, minimize solver)) {
	t.Helper()
	for _, m := range allMethods {
		t.Run(m.name+"/Residuals", func(t *testing.T) { test(t, solver{method: m.Method}) })
		if _, ok := m.Method.(optimize.LevenbergMarquardt); !ok {
			t.Run(m.name+"/Func", func(t *testing.T) { test(t, solver{method: m.Method, plain: true}) })
		}
	}
}

type solver struct {
	method optimize.Method
	plain  bool
}

type reporter interface{ Errorf(string, ...any) }

// run minimises a least-squares problem, and checks what holds of every search: the bounds, the count of evaluations,
// and that the result is the lowest point evaluated.
func (s solver) run(ctx context.Context, t reporter, p optimize.Problem, settings optimize.Settings) (optimize.Result, error) {
	residuals, r := *p.Residuals, make([]float64, p.Residuals.Len)
	calls, lowest := 0, math.Inf(1)
	watched := func(r []float64, _ *mat.Dense, x []float64) {
		for i, v := range x {
			if !(p.Lower[i] <= v && v <= p.Upper[i]) {
				t.Errorf("evaluated out of bounds, at %v", x)
			}
		}
		calls++
		if residuals.Eval(r, nil, x); floats.Dot(r, r) < lowest {
			lowest = floats.Dot(r, r)
		}
	}
	if p.Residuals = (&optimize.Residuals{Len: len(r), Eval: watched}); s.plain {
		p.Residuals, p.Func = nil, func(x []float64) float64 {
			watched(r, nil, x)
			return floats.Dot(r, r)
		}
	}
	result, err := optimize.Minimize(ctx, p, s.method, settings)
	if result.Evaluations != calls {
		t.Errorf("counted %d evaluations, made %d", result.Evaluations, calls)
	}
	if result.X != nil {
		residuals.Eval(r, nil, result.X)
		if at := floats.Dot(r, r); max(math.Abs(at-result.Value), at-lowest) > 1e-14*at {
			t.Errorf("claims %v at %v, where the value is %v; the lowest seen is %v", result.Value, result.X, at, lowest)
		}
	}
	return result, err
}

// squared is the problem of minimising f(x)² in one variable.
func squared(f func(float64) float64, lower, upper, start float64) optimize.Problem {
	return optimize.Problem{
		Residuals: &optimize.Residuals{Len: 1, Eval: func(r []float64, _ *mat.Dense, x []float64) { r[0] = f(x[0]) }},
		Lower:     []float64{lower}, Upper: []float64{upper}, Start: []float64{start},
	}
}

func TestEveryMethodSolvesEveryValleyAndRerunsIdentically(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, s solver) {
		for _, valley := range testfuncs.Valleys() {
			result, err := s.run(t.Context(), t, valley.Problem, optimize.Settings{Seed: 7})
			if err != nil || result.Status != optimize.Converged || math.Abs(result.Value-valley.Least) > 1e-8*valley.Least+1e-12 {
				t.Errorf("%s: got %+v, %v; want %v", valley.Name, result, err, valley.Least)
			}
			if again, _ := s.run(t.Context(), t, valley.Problem, optimize.Settings{Seed: 7}); !reflect.DeepEqual(again, result) {
				t.Errorf("%s: got %+v, and then %+v", valley.Name, result, again)
			}
		}
	})
}

func TestAValueThatIsNotFiniteIsTheWorst(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, s solver) {
		for _, bad := range []float64{math.NaN(), math.Inf(1)} {
			for _, start := range []float64{-4, 0, 5} {
				result, err := s.run(t.Context(), t, squared(func(x float64) float64 {
					if x < 0 {
						return bad
					}
					return x - 1
				}, -5, 5, start), optimize.Settings{})
				if err != nil || math.Abs(result.X[0]-1) > 1e-6 {
					t.Errorf("%v, from %v: got %+v, %v", bad, start, result, err)
				}
			}
		}
	})
}

func TestAFunctionThatIsNeverFiniteFails(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, s solver) {
		result, err := s.run(t.Context(), t, squared(math.Sqrt, -5, -1, -2), optimize.Settings{})
		if !errors.Is(err, optimize.ErrNotFinite) || result.Status != optimize.NotFinite || result.X != nil {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}

func TestTheSquareRootIsMinimisedWithoutLeavingItsDomain(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, s solver) {
		result, err := s.run(t.Context(), t, squared(func(x float64) float64 { return math.Pow(x, 0.25) }, 0, 1, 0.7), optimize.Settings{})
		if err != nil || result.X[0] != 0 {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}

func TestTheEdgeOfTheDomainIsNotCalledAMinimum(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, s solver) {
		result, err := s.run(t.Context(), t, squared(func(x float64) float64 { return x + 1 + 0*math.Sqrt(x) }, -5, 5, 3), optimize.Settings{})
		if !errors.Is(err, optimize.ErrUnfinished) || result.Status != optimize.Stalled || result.X[0] > 1e-3 {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}

func TestImpossibleRequestsAreRefusedAtOnce(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, s solver) {
		for name, c := range map[string]struct {
			lower, upper, start float64
			budget              *int
		}{
			"zero budget":     {0, 1, 0, new(0)},
			"negative budget": {0, 1, 0, new(-1)},
			"infinite bound":  {0, math.Inf(1), 0, nil},
			"reversed bounds": {1, 0, 0, nil},
			"NaN bound":       {math.NaN(), 1, 0, nil},
			"NaN start":       {0, 1, math.NaN(), nil},
		} {
			result, err := s.run(t.Context(), t, squared(math.Sin, c.lower, c.upper, c.start), optimize.Settings{MaxEvaluations: c.budget})
			if !errors.Is(err, optimize.ErrInvalid) || result.Status != optimize.Invalid || result.Evaluations != 0 {
				t.Errorf("%s: got %+v, %v", name, result, err)
			}
		}
	})
}

func TestImpossibleMethodsAreRefusedAtOnce(t *testing.T) {
	for _, method := range []optimize.Method{
		optimize.LevenbergMarquardt{}, // for want of residuals
		optimize.QuasiNewton{Tolerance: -1}, optimize.NelderMead{Tolerance: math.NaN()}, annealing.Adaptive{Sweeps: -1},
		evolutionary.DifferentialEvolution{Population: 3}, evolutionary.CMAES{Population: 1}, evolutionary.Selection{Generations: -1},
	} {
		result, err := solver{method, true}.run(t.Context(), t, squared(math.Sin, 0, 1, 1), optimize.Settings{})
		if !errors.Is(err, optimize.ErrInvalid) || result.Status != optimize.Invalid || result.Evaluations != 0 {
			t.Errorf("%#v: got %+v, %v", method, result, err)
		}
	}
}

func TestASpentBudgetIsKeptToAndReported(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, s solver) {
		problem := testfuncs.Valleys()[0].Problem
		whole, _ := s.run(t.Context(), t, problem, optimize.Settings{})
		for _, budget := range []int{1, 2, 5, whole.Evaluations / 20, whole.Evaluations / 3} {
			result, err := s.run(t.Context(), t, problem, optimize.Settings{MaxEvaluations: &budget})
			if !errors.Is(err, optimize.ErrUnfinished) || result.Status != optimize.BudgetSpent || result.Evaluations != budget {
				t.Errorf("budget %d: got %+v, %v", budget, result, err)
			}
		}
	})
}

func TestCancellingStopsBeforeTheNextEvaluation(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, s solver) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		calls := 0
		result, err := s.run(ctx, t, squared(func(x float64) float64 {
			if calls++; calls == 4 {
				cancel()
			}
			return math.Exp(x) - 2
		}, -9, 9, 8), optimize.Settings{})
		if !errors.Is(err, context.Canceled) || result.Status != optimize.Cancelled || result.Evaluations != 4 {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}

func TestAGoalEndsTheSearchEarly(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, s solver) {
		goal := func(_ []float64, value float64) bool { return value < 0.01 }
		result, err := s.run(t.Context(), t, testfuncs.Valleys()[0].Problem, optimize.Settings{Goal: goal})
		if err != nil || result.Status != optimize.GoalReached || result.Value >= 0.01 {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}

// A convex problem has one minimum, known by its gradient: zero along each variable, or pushing it against a bound.
func TestEveryMethodMeetsTheOptimalityConditionsInAnyBox(t *testing.T) {
	testenv.Check(t, func(rt *rapid.T) {
		n := rapid.IntRange(1, 5).Draw(rt, "n")
		numbers := func(count, lo, hi int) []float64 {
			tenths := rapid.Map(rapid.IntRange(10*lo, 10*hi), func(k int) float64 { return float64(k) / 10 })
			return rapid.SliceOfN(tenths, count, count).Draw(rt, "numbers")
		}
		a, b, lower := mat.NewDense(n+2, n, numbers((n+2)*n, -2, 2)), numbers(n+2, -5, 5), numbers(n, -3, 1)
		eval := func(r []float64, _ *mat.Dense, x []float64) {
			for i := range r {
				r[i] = floats.Dot(a.RawRowView(i), x) - b[i]
			}
		}
		p := optimize.Problem{Residuals: &optimize.Residuals{Len: n + 2, Eval: eval}, Lower: lower, Upper: numbers(n, 0, 4), Start: numbers(n, -5, 5)}
		floats.Add(p.Upper, lower)
		for k, m := range allMethods {
			result, err := solver{m.Method, k > 0}.run(t.Context(), rt, p, optimize.Settings{})
			if err != nil {
				rt.Fatalf("%s: %v", m.name, err)
			}
			r := make([]float64, n+2)
			eval(r, nil, result.X)
			for j, x := range result.X {
				slope := floats.Dot(mat.Col(nil, j, a), r)
				if moved := min(max(x-slope, p.Lower[j]), p.Upper[j]); math.Abs(moved-x) > 1e-3 {
					rt.Fatalf("%s: variable %d of %+v has the slope %v", m.name, j, result, slope)
				}
			}
		}
	})
}

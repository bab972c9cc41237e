package optimize_test

import (
	"slices"
	"testing"

	"github.com/recal/recal/annealing"
	"github.com/recal/recal/evolutionary"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/optimize"
	"github.com/recal/recal/optimize/internal/testfuncs"
)

type namedMethod struct {
	name string
	optimize.Method
}

var (
	localMethods = []namedMethod{
		{"LevenbergMarquardt", optimize.LevenbergMarquardt{}},
		{"QuasiNewton", optimize.QuasiNewton{}},
		{"NelderMead", optimize.NelderMead{}},
	}
	globalMethods = []namedMethod{
		{"Annealing", annealing.Adaptive{}},
		{"DifferentialEvolution", evolutionary.DifferentialEvolution{}},
		{"CMAES", evolutionary.CMAES{}},
		{"Selection", evolutionary.Selection{}},
	}
	allMethods = slices.Concat(localMethods, globalMethods)
)

// problems gives a problem of n variables for each seed.
type problems func(n int, seed uint64) optimize.Problem

// score runs the method from ten seeds in ten dimensions. It returns how often it got within 1e-6 of the minimum in
// 50,000 evaluations, and the median evaluations of those runs.
func score(tb testing.TB, method optimize.Method, problem problems) (successes, median int) {
	var spent []int
	for seed := range uint64(10) {
		result, _ := optimize.Minimize(tb.Context(), problem(10, seed), method, optimize.Settings{
			Seed: seed, MaxEvaluations: new(50_000), Goal: func(_ []float64, value float64) bool { return value <= 1e-6 },
		})
		if result.Status == optimize.GoalReached {
			spent = append(spent, result.Evaluations)
		}
	}
	n := len(spent)
	if n == 0 {
		return 0, 0
	}
	slices.Sort(spent)
	return n, (spent[(n-1)/2] + spent[n/2]) / 2
}

// The figures are those of SciPy 1.10 with its default settings, restarted until the goal or the budget.
func TestGlobalMethodsDoAtLeastAsWellAsSciPy(t *testing.T) {
	differentialSuccesses := []int{0, 10, 10, 10, 0}
	fewestEvaluations := []int{5400, 3598, 6860, 1509, 41696} // by either method; all are dual_annealing's
	for i, landscape := range testfuncs.Landscapes() {
		if successes, median := score(t, annealing.Adaptive{}, landscape.Shifted); successes < 10 || median >= fewestEvaluations[i] {
			t.Errorf("annealing solved %s %d times in 10, in a median of %d evaluations", landscape.Name, successes, median)
		}
		if successes, _ := score(t, evolutionary.DifferentialEvolution{}, landscape.Shifted); successes < differentialSuccesses[i] {
			t.Errorf("differential evolution solved %s %d times in 10", landscape.Name, successes)
		}
	}
}

func TestAnnealingSolvesRotatedLandscapes(t *testing.T) {
	for _, landscape := range testfuncs.Landscapes() {
		if successes, _ := score(t, annealing.Adaptive{}, landscape.Scattered().Rotated); successes < 10 {
			t.Errorf("solved %s %d times in 10", landscape.Name, successes)
		}
	}
}

func TestAnnealingSolvesAHundredOtherShiftsAndRotations(t *testing.T) {
	testenv.Long(t)
	for _, landscape := range testfuncs.Landscapes() {
		for name, problem := range map[string]problems{"plain": landscape.Scattered().Shifted, "rotated": landscape.Scattered().Rotated} {
			for draw := range uint64(10) {
				successes, median := score(t, annealing.Adaptive{}, func(n int, seed uint64) optimize.Problem {
					return problem(n, 10*(draw+1)+seed)
				})
				if successes < 10 {
					t.Errorf("draw %d: solved %s %s %d times in 10, in a median of %d evaluations", draw, name, landscape.Name, successes, median)
				}
			}
		}
	}
}

func TestAnnealingWorksInAnyUnits(t *testing.T) {
	for _, unit := range []float64{1e-9, 1, 1e9} {
		problem := testfuncs.Landscapes()[0].Shifted(6, 1)
		rastrigin := problem.Func
		problem.Func = func(x []float64) float64 { return unit * rastrigin(x) }
		result, err := optimize.Minimize(t.Context(), problem, annealing.Adaptive{}, optimize.Settings{})
		if err != nil || result.Value > 1e-6*unit {
			t.Errorf("in units of %g: got %+v, %v", unit, result, err)
		}
	}
}

func TestAnnealingSolvesManyVariablesWithoutAGoal(t *testing.T) {
	result, err := optimize.Minimize(t.Context(), testfuncs.Landscapes()[3].Shifted(25, 1), annealing.Adaptive{}, optimize.Settings{})
	if err != nil || result.Value > 1e-6 {
		t.Errorf("got %+v, %v", result, err)
	}
}

// With no goal a method cannot know that it has the global minimum, so it may now and then settle in the next well.
func TestGlobalMethodsStopByThemselvesAndMostlyAtTheGlobalMinimum(t *testing.T) {
	for _, m := range globalMethods {
		successes := 0
		for seed := range uint64(10) {
			result, err := optimize.Minimize(t.Context(), testfuncs.Landscapes()[2].Rotated(4, seed), m, optimize.Settings{Seed: seed})
			if err != nil {
				t.Errorf("%s, seed %d: %v", m.name, seed, err)
			} else if result.Value <= 1e-6 {
				successes++
			}
		}
		if successes < 7 {
			t.Errorf("%s solved rotated Ackley %d times in 10", m.name, successes)
		}
	}
}

// The plain problems are those given to SciPy. The others have a random shift for each seed.
func BenchmarkLandscapes(b *testing.B) {
	for _, method := range allMethods[1:] {
		for _, landscape := range testfuncs.Landscapes() {
			b.Run(method.name+"/"+landscape.Name, func(b *testing.B) {
				for b.Loop() {
					for name, problem := range map[string]problems{
						"plain": landscape.Shifted, "scattered": landscape.Scattered().Shifted, "rotated": landscape.Scattered().Rotated,
					} {
						successes, median := score(b, method, problem)
						b.ReportMetric(float64(successes), name+"-successes")
						b.ReportMetric(float64(median), name+"-evals")
					}
				}
			})
		}
	}
}

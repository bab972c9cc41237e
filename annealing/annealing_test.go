package annealing_test

import (
	"testing"

	"github.com/recal/recal/annealing"
	"github.com/recal/recal/internal/num/testfuncs"
	"github.com/recal/recal/optimize"
)

func TestTheUnitsOfTheFunctionDoNotMatter(t *testing.T) {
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

func TestManyVariablesAreSolvedWithoutAGoal(t *testing.T) {
	result, err := optimize.Minimize(t.Context(), testfuncs.Landscapes()[3].Shifted(25, 1), annealing.Adaptive{}, optimize.Settings{})
	if err != nil || result.Value > 1e-6 {
		t.Errorf("got %+v, %v", result, err)
	}
}

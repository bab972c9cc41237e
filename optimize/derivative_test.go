package optimize_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/optimize"
)

// decay fits a·exp(-bt) to 200 points of 2·exp(-0.7t), each moved by noise(i). The Jacobian is multiplied by distortion.
func decay(noise func(i int) float64, distortion float64) optimize.Problem {
	eval := func(r []float64, jac *mat.Dense, x []float64) {
		for i := range r {
			t := float64(i) / 50
			e := math.Exp(-x[1] * t)
			if r[i] = x[0]*e - 2*math.Exp(-0.7*t) - noise(i); jac != nil {
				jac.Set(i, 0, distortion*e)
				jac.Set(i, 1, -distortion*x[0]*t*e)
			}
		}
	}
	return optimize.Problem{
		Residuals: &optimize.Residuals{Len: 200, Eval: eval, HasJacobian: true},
		Lower:     []float64{0, 0}, Upper: []float64{10, 10}, Start: []float64{1, 3},
	}
}

func ripple(i int) float64 { return 0.01 * math.Sin(float64(i*i)) }

func TestAJacobianMakesEachIterationOneEvaluation(t *testing.T) {
	result, err := optimize.Minimize(t.Context(), decay(ripple, 1), optimize.LevenbergMarquardt{}, optimize.Settings{})
	if err != nil || math.Abs(result.X[1]-0.7) > 2e-3 || result.Evaluations > 10 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestAJacobianThatIsNotFiniteIsReplacedByDifferences(t *testing.T) {
	for _, m := range localMethods[:2] {
		result, err := optimize.Minimize(t.Context(), decay(ripple, math.NaN()), m, optimize.Settings{})
		if err != nil || math.Abs(result.X[1]-0.7) > 2e-3 {
			t.Errorf("%s: got %+v, %v", m.name, result, err)
		}
	}
}

func TestAWrongJacobianIsAStallAndNotAnAnswer(t *testing.T) {
	for _, m := range localMethods[:2] {
		result, err := optimize.Minimize(t.Context(), decay(ripple, -1), m, optimize.Settings{})
		if !errors.Is(err, optimize.ErrUnfinished) || result.Status != optimize.Stalled {
			t.Errorf("%s: got %+v, %v", m.name, result, err)
		}
	}
}

func TestAHuberLossDiscountsOutliers(t *testing.T) {
	problem := decay(func(i int) float64 {
		if i%10 == 0 {
			return 3
		}
		return ripple(i)
	}, 1)
	problem.Residuals.HuberAt = 0.003
	check, _ := optimize.Minimize(t.Context(), problem, optimize.NelderMead{}, optimize.Settings{})
	result, err := optimize.Minimize(t.Context(), problem, optimize.LevenbergMarquardt{}, optimize.Settings{})
	if err != nil || math.Abs(result.X[1]-0.7) > 5e-3 || result.Value > check.Value*(1+1e-8) || result.Evaluations > 20 {
		t.Errorf("got %+v, %v; Nelder-Mead finds %+v", result, err, check)
	}
}

func TestQuasiNewtonUsesAGivenGradient(t *testing.T) {
	problem := optimize.Problem{
		Func:  func(x []float64) float64 { return math.Cosh(x[0]-1) + math.Cosh(x[0]-x[1]) },
		Lower: []float64{-5, -5}, Upper: []float64{5, 5}, Start: []float64{-3, 2},
	}
	without, _ := optimize.Minimize(t.Context(), problem, optimize.QuasiNewton{}, optimize.Settings{})
	problem.Grad = func(grad, x []float64) {
		grad[0], grad[1] = math.Sinh(x[0]-1)+math.Sinh(x[0]-x[1]), -math.Sinh(x[0]-x[1])
	}
	with, err := optimize.Minimize(t.Context(), problem, optimize.QuasiNewton{}, optimize.Settings{})
	if err != nil || math.Abs(with.X[1]-1) > 1e-5 || 2*with.Evaluations > without.Evaluations {
		t.Errorf("got %+v, %v; without the gradient, %+v", with, err, without)
	}
}

func TestLocalMethodsDoNotAllocateAsTheyIterate(t *testing.T) {
	problem := decay(ripple, 1)
	for _, m := range localMethods {
		allocations := func(goal float64) float64 {
			settings := optimize.Settings{Goal: func(_ []float64, value float64) bool { return value < goal }}
			return testing.AllocsPerRun(10, func() { _, _ = optimize.Minimize(t.Context(), problem, m, settings) })
		}
		if first, all := allocations(math.Inf(1)), allocations(0); all != first {
			t.Errorf("%s: %v allocations for one evaluation, and %v for the whole search", m.name, first, all)
		}
	}
}

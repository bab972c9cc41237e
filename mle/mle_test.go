package mle_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/annealing"
	"github.com/recal/recal/evolutionary"
	"github.com/recal/recal/mle"
	"github.com/recal/recal/optimize"
)

const size = 400

// normal is the likelihood of the mean and deviation of a sample, in the given unit, with their exact estimates.
func normal(t *testing.T, unit float64) (problem mle.Problem, mean, deviation float64) {
	rng, sample := rand.New(rand.NewPCG(1, 2)), make([]float64, size)
	for i := range sample {
		sample[i] = unit * (1 + 2*rng.NormFloat64())
	}
	problem = mle.Problem{Lower: []float64{-10 * unit, 0}, Upper: []float64{10 * unit, 10 * unit}, Observations: size}
	problem.LogLikelihood = func(x []float64) (sum float64) {
		for i, v := range x {
			if v < problem.Lower[i] || v > problem.Upper[i] {
				t.Errorf("evaluated out of bounds, at %v", x)
			}
		}
		for _, v := range sample {
			sum += distuv.Normal{Mu: x[0], Sigma: x[1]}.LogProb(v)
		}
		return sum
	}
	mean, deviation = stat.PopMeanStdDev(sample, nil)
	return problem, mean, deviation
}

func near(got, want float64) bool { return math.Abs(got/want-1) < 1e-4 }

func TestANormalSampleGivesTheTextbookAnswersInAnyUnit(t *testing.T) {
	for unit, method := range map[float64]optimize.Method{1e-8: nil, 1: annealing.Adaptive{}, 1e8: evolutionary.CMAES{}} {
		problem, mean, deviation := normal(t, unit)
		got, err := mle.Maximize(t.Context(), problem, method, optimize.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		deviance := size * (math.Log(2*math.Pi*deviation*deviation) + 1)
		if !near(got.X[0], mean) || !near(got.X[1], deviation) ||
			!near(got.StandardErrors[0], deviation/math.Sqrt(size)) || !near(got.StandardErrors[1], deviation/math.Sqrt(2*size)) ||
			!near(got.AIC-deviance, 4) || !near(got.BIC-deviance, 2*math.Log(size)) {
			t.Errorf("in units of %g: got %+v; want %v and %v", unit, got, mean, deviation)
		}
	}
}

func TestAParameterThatIsHeldHasNoStandardError(t *testing.T) {
	for lower, counted := range map[float64]float64{-10: 2, 0: 1} {
		problem, _, _ := normal(t, 1)
		problem.Lower[0], problem.Upper[0] = lower, 0
		got, err := mle.Maximize(t.Context(), problem, nil, optimize.Settings{})
		if err != nil || !math.IsNaN(got.StandardErrors[0]) || !near(got.StandardErrors[1], got.X[1]/math.Sqrt(2*size)) ||
			!near(got.AIC+2*got.LogLikelihood, 2*counted) {
			t.Errorf("mean from %g to 0: got %+v, %v", lower, got, err)
		}
	}
}

func TestParametersThatOnlyAppearAsAProductAreUndetermined(t *testing.T) {
	inner, mean, deviation := normal(t, 1)
	errs, err := mle.StandardErrors(t.Context(), mle.Problem{
		LogLikelihood: func(x []float64) float64 { return inner.LogLikelihood([]float64{x[0], x[1] * x[2]}) },
		Lower:         []float64{-5, 1, 1}, Upper: []float64{5, 3, 3},
	}, []float64{mean, 1.25, deviation / 1.25})
	if err != nil || !near(errs[0], deviation/math.Sqrt(size)) || !math.IsInf(errs[1], 1) || !math.IsInf(errs[2], 1) {
		t.Errorf("got %v, %v", errs, err)
	}
}

func TestAnUnfinishedSearchHasNoStandardErrors(t *testing.T) {
	problem, _, _ := normal(t, 1)
	got, err := mle.Maximize(t.Context(), problem, nil, optimize.Settings{MaxEvaluations: new(5)})
	if !errors.Is(err, optimize.ErrUnfinished) || got.Status != optimize.BudgetSpent || got.StandardErrors != nil {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestStandardErrorsRefuseBadPointsAndHeedTheContext(t *testing.T) {
	problem, mean, deviation := normal(t, 1)
	for _, x := range [][]float64{nil, {1}, {1, -1}, {math.NaN(), 1}} {
		if _, err := mle.StandardErrors(t.Context(), problem, x); !errors.Is(err, optimize.ErrInvalid) {
			t.Errorf("at %v: got %v", x, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := mle.StandardErrors(ctx, problem, []float64{mean, deviation}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

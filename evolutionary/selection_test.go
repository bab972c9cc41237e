package evolutionary_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/evolutionary"
	"github.com/recal/recal/optimize"
)

// trough holds its first variable and ignores its second. Its values are negative, as a negated log-likelihood's may be.
var trough = optimize.Problem{
	Func:  func(x []float64) float64 { return (x[0]-2)*(x[0]-2) - 100 },
	Lower: []float64{0, 10}, Upper: []float64{10, 20},
}

func checkPopulation(t *testing.T, population []evolutionary.Member) {
	t.Helper()
	if len(population) != 50 {
		t.Fatalf("got %d members", len(population))
	}
	for i, member := range population {
		if member.Value != trough.Func(member.X) || member.X[1] < 10 || i > 0 && member.Value < population[i-1].Value {
			t.Errorf("member %d, %+v, is misvalued, out of bounds or out of order", i, member)
		}
	}
}

func TestThePopulationSpreadsWhereTheFunctionIsLoose(t *testing.T) {
	result, population, err := evolutionary.Selection{}.Evolve(t.Context(), trough, optimize.Settings{})
	if err != nil || math.Abs(result.X[0]-2) > 1e-5 {
		t.Fatalf("got %+v, %v", result, err)
	}
	checkPopulation(t, population)
	var held, loose []float64
	for _, member := range population {
		held, loose = append(held, member.X[0]), append(loose, member.X[1])
	}
	if tight, wide := stat.StdDev(held, nil), stat.StdDev(loose, nil); wide < 3*tight {
		t.Errorf("the spreads are %v where the function holds and %v where it does not", tight, wide)
	}
}

func TestAnInterruptedSearchReturnsItsLastWholeGeneration(t *testing.T) {
	_, population, err := evolutionary.Selection{}.Evolve(t.Context(), trough, optimize.Settings{MaxEvaluations: new(333)})
	if !errors.Is(err, optimize.ErrUnfinished) {
		t.Fatalf("got %v", err)
	}
	checkPopulation(t, population)
}

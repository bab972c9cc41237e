package montecarlo

import (
	"math"
	"math/rand/v2"
	"testing"
)

func normalAndSquare() func([]float64, *rand.Rand) {
	return func(values []float64, random *rand.Rand) {
		z := random.NormFloat64()
		values[0], values[1] = 5+z, z*z
	}
}

func TestMeansHaveTheirKnownErrorsAtAnyWorkerCount(t *testing.T) {
	const paths = 50_001
	one, _ := Means(t.Context(), Plan{Paths: paths, Seed: 3, Workers: 1}, 2, normalAndSquare)
	many, _ := Means(t.Context(), Plan{Paths: paths, Seed: 3, Workers: 7}, 2, normalAndSquare)
	other, _ := Means(t.Context(), Plan{Paths: paths, Seed: 3, Stream: 1}, 2, normalAndSquare)
	for i, want := range []struct{ mean, variance float64 }{{5, 1}, {1, 2}} {
		stdError := math.Sqrt(want.variance / paths)
		if one[i] != many[i] || one[i] == other[i] {
			t.Errorf("one worker gives %v, seven %v and another stream %v", one[i], many[i], other[i])
		}
		if math.Abs(one[i].Value()-want.mean) > 3*stdError || math.Abs(one[i].StdError()/stdError-1) > 0.03 {
			t.Errorf("got %v ± %v, want %v ± %v", one[i].Value(), one[i].StdError(), want.mean, stdError)
		}
	}
}

func TestAPanicInABlockIsAnError(t *testing.T) {
	if _, err := Run(t.Context(), Plan{Paths: 10}, func(Block) int { panic("no") }); err == nil {
		t.Error("there was no error")
	}
}

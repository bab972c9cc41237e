package resample

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAMemberWithNoChanceIsNeverCopied(t *testing.T) {
	rng, chosen, never := rand.New(rand.NewPCG(1, 2)), make([]int, 4), math.Inf(1)
	for range 100 {
		if Boltzmann(chosen, []float64{never, 3, never, never}, 1, rng); !slices.Equal(chosen, []int{1, 1, 1, 1}) {
			t.Fatalf("got %v", chosen)
		}
	}
	if Boltzmann(chosen, []float64{never, never, never, never}, 1, rng); !slices.Equal(chosen, []int{0, 1, 2, 3}) {
		t.Errorf("with no chance for any, got %v", chosen)
	}
}

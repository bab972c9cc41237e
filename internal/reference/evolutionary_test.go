package reference

import (
	"math/rand/v2"
	"testing"

	"github.com/recal/recal/internal/num/resample"
)

func init() {
	register("evolutionary_algorithm", "expected_copies_after_selection", meanCopiesAfterSelection)
}

type selectionInputs struct {
	Values   []float64 `json:"objective_values"`
	Pressure float64   `json:"selection_pressure"`
	Member   int       `json:"individual_index"`
}

// meanCopiesAfterSelection repeats the selection step of evolutionary.Selection.
func meanCopiesAfterSelection(_ *testing.T, in selectionInputs) (float64, error) {
	const repeats = 200_000
	rng, chosen, copies := rand.New(rand.NewPCG(1, 2)), make([]int, len(in.Values)), 0.0
	for range repeats {
		resample.Boltzmann(chosen, in.Values, in.Pressure, rng)
		for _, member := range chosen {
			if member == in.Member {
				copies++
			}
		}
	}
	return copies / repeats, nil
}

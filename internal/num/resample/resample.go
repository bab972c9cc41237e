// Package resample draws one generation of a population from the last.
package resample

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Boltzmann writes, for each place in a population, the index of the member that fills it after selection. Member i
// keeps its place with probability exp(-pressure·costs[i]). Otherwise the place goes to a copy of a member drawn with
// probability proportional to the same. Costs must not be negative, and may be +Inf. If no member has any chance,
// all keep their places.
func Boltzmann(chosen []int, costs []float64, pressure float64, rng *rand.Rand) {
	fitness := make([]float64, len(costs))
	for i, cost := range costs {
		fitness[i] = math.Exp(-pressure * cost)
	}
	cumulative := floats.CumSum(make([]float64, len(costs)), fitness)
	total := cumulative[len(costs)-1]
	for i := range chosen {
		if chosen[i] = i; total > 0 && rng.Float64() >= fitness[i] {
			chosen[i], _ = slices.BinarySearch(cumulative, (1-rng.Float64())*total)
		}
	}
}

package evolutionary_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/recal/recal/evolutionary"
	"github.com/recal/recal/optimize"
)

func ExampleDifferentialEvolution() {
	// Find the frequency and phase of a wave from twenty samples. Most frequencies are near a local minimum.
	problem := optimize.Problem{
		Func: func(x []float64) (sum float64) {
			for i := range 20 {
				t := float64(i) / 4
				sum += math.Pow(math.Sin(x[0]*t+x[1])-math.Sin(7.3*t+1), 2)
			}
			return sum
		},
		Lower: []float64{0, 0},
		Upper: []float64{10, math.Pi},
	}
	result, err := optimize.Minimize(context.Background(), problem, evolutionary.DifferentialEvolution{}, optimize.Settings{})
	fmt.Printf("%.4f %v\n", result.X, err)
	// Output: [7.3000 1.0000] <nil>
}

func ExampleSelection_Evolve() {
	problem := optimize.Problem{
		Func:  func(x []float64) float64 { return math.Hypot(x[0]-3, x[1]-4) },
		Lower: []float64{0, 0},
		Upper: []float64{10, 10},
	}
	result, population, err := evolutionary.Selection{}.Evolve(context.Background(), problem, optimize.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f, from %d members; the worst is near %.0f\n", result.X, len(population), population[len(population)-1].X)
	// Output: [3.000 4.000], from 50 members; the worst is near [3 4]
}

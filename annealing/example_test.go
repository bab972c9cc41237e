package annealing_test

import (
	"context"
	"fmt"
	"math"

	"github.com/recal/recal/annealing"
	"github.com/recal/recal/optimize"
)

func ExampleAdaptive() {
	// A bowl with about a hundred dimples, the deepest at (1, 2).
	dimple := func(v float64) float64 { return v*v - 10*math.Cos(2*math.Pi*v) }
	problem := optimize.Problem{
		Func:  func(x []float64) float64 { return dimple(x[0]-1) + dimple(x[1]-2) },
		Lower: []float64{-5, -5},
		Upper: []float64{5, 5},
	}
	result, err := optimize.Minimize(context.Background(), problem, annealing.Adaptive{}, optimize.Settings{Seed: 1})
	fmt.Printf("%.4f %v\n", result.X, err)
	// Output: [1.0000 2.0000] <nil>
}

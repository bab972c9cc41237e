package optimize_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/optimize"
)

func ExampleMinimize() {
	// Fit a·exp(-bt) to four points.
	times, observed := []float64{0, 1, 2, 3}, []float64{2.01, 0.99, 0.50, 0.24}
	problem := optimize.Problem{
		Residuals: &optimize.Residuals{Len: len(times), Eval: func(r []float64, _ *mat.Dense, x []float64) {
			for i, t := range times {
				r[i] = x[0]*math.Exp(-x[1]*t) - observed[i]
			}
		}},
		Lower: []float64{0, 0},
		Upper: []float64{10, 5},
	}
	result, err := optimize.Minimize(context.Background(), problem, optimize.LevenbergMarquardt{}, optimize.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.2f\n", result.Status, result.X)
	// Output: converged at [2.01 0.70]
}

func ExampleBrent() {
	// The hazard rate at which half of all firms default within five years.
	excess := func(hazard float64) float64 { return math.Exp(-5*hazard) - 0.5 }
	lo, hi, err := optimize.Bracket(excess, 0, 0.01, math.Inf(1))
	if err != nil {
		log.Fatal(err)
	}
	hazard, err := optimize.Brent(excess, lo, hi, 0)
	fmt.Printf("%.6f %v\n", hazard, err)
	// Output: 0.138629 <nil>
}

package mle_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/recal/recal/mle"
	"github.com/recal/recal/optimize"
)

func ExampleMaximize() {
	// 25 defaults in 1,000 firm-years, at a constant hazard rate.
	problem := mle.Problem{
		LogLikelihood: func(x []float64) float64 { return 25*math.Log(x[0]) - 1000*x[0] },
		Lower:         []float64{0},
		Upper:         []float64{1},
		Observations:  25,
	}
	result, err := mle.Maximize(context.Background(), problem, nil, optimize.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f ± %.4f, AIC %.1f\n", result.X[0], result.StandardErrors[0], result.AIC)
	// Output: 0.0250 ± 0.0050, AIC 236.4
}

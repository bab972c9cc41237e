package barrier_test

import (
	"fmt"

	"github.com/recal/recal/models/barrier"
)

func ExampleBESQFactor_JointDefault() {
	model, firm := barrier.BESQFactor{}, []float64{0.38, 0.8, 1.45, 1.02}
	survival := make([]float64, 1)
	model.Survival(survival, []float64{1}, firm, nil)
	fmt.Printf("within a year, one firm defaults with probability %.4f, and two with %.4f\n", 1-survival[0], model.JointDefault(1, firm, firm))
	// Output: within a year, one firm defaults with probability 0.0846, and two with 0.0437
}

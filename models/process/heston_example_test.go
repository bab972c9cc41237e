package process_test

import (
	"fmt"

	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
)

// A flat term structure of 20% with a downward skew suggests a variance of 0.04 and a negative correlation.
func ExampleHeston_Guess() {
	var heston process.Heston
	guess := heston.Guess([]models.SmileShape{
		{Years: 0.25, Variance: 0.04, Slope: -0.2, Curvature: 0.3},
		{Years: 1, Variance: 0.04, Slope: -0.1, Curvature: 0.1},
	})
	for i, parameter := range heston.Spec().Parameters {
		fmt.Printf("%s %.2f\n", parameter.Name, guess[i])
	}
	// Output:
	// v0 0.04
	// kappa 3.80
	// theta 0.04
	// sigma 0.88
	// rho -0.60
}

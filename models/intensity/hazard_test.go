package intensity_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/models/intensity"
)

func TestSurvivalIntegratesTheSegmentsAndCarriesTheLastOn(t *testing.T) {
	model := intensity.Piecewise{{Tenor: "1Y", Years: 1}, {Tenor: "2Y", Years: 2}, {Tenor: "5Y", Years: 5}}
	got := make([]float64, 5)
	model.Survival(got, []float64{0, 0.5, 1, 3, 10}, []float64{0.1, 0, 0.3}, nil)
	want := []float64{1, math.Exp(-0.05), math.Exp(-0.1), math.Exp(-0.4), math.Exp(-2.5)}
	if !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func ExamplePiecewise() {
	model := intensity.Piecewise{{Tenor: "1Y", Years: 1}, {Tenor: "5Y", Years: 5}}
	for _, parameter := range model.Spec().Parameters {
		fmt.Println(parameter.Name)
	}
	survival := make([]float64, 2)
	model.Survival(survival, []float64{1, 3}, []float64{0.01, 0.02}, nil)
	fmt.Printf("%.4f\n", survival)
	// Output:
	// hazard_1Y
	// hazard_5Y
	// [0.9900 0.9512]
}

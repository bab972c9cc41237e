package models_test

import (
	"fmt"
	"log"

	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/schemas"
)

// One pricer values CDS under any model that has a default curve.
func ExampleDefaultCurve() {
	var model models.DefaultCurve = intensity.Piecewise{{Tenor: "5Y", Years: 5}}
	values := []float64{0.02}

	discount := market.FlatCurve(schemas.NewDate(2024, 3, 11), 0.04)
	pricer, err := market.NewCDSPricer(discount, []schemas.Date{schemas.NewDate(2028, 12, 20)}, nil)
	if err != nil {
		log.Fatal(err)
	}
	survival, legs := make([]float64, len(pricer.Years())), make([]market.CDSLegs, 1)
	model.Survival(survival, pricer.Years(), values, discount)
	pricer.Legs(legs, survival)
	fmt.Printf("%s of %g gives %.0f bp\n", model.Spec().Parameters[0].Name, values[0], 1e4*legs[0].ParSpread(0.4))
	// Output: hazard_5Y of 0.02 gives 119 bp
}

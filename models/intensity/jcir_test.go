package intensity

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheJointDefaultOfTwoNamesMatchesPathsOfOneFactor(t *testing.T) {
	const years, paths, steps = 3, 20_000, 12
	factor := []float64{0.02, 0.3, 0.03, 0.2, 0.2, 0.3}
	own := [][]float64{{0.01, 0.5, 0.02, 0.1, 0.1, 0.04}, {0.03, 0.2, 0.01, 0.1, 0, 0.01}}
	loadings, random := []float64{0.5, 2}, rand.New(rand.NewPCG(1, 2))
	var sum, squares float64
	for range paths {
		path, both := JCIR{}.Start(factor), 1.0
		for range steps {
			JCIR{}.Step(&path, float64(years)/steps, factor, random)
		}
		for i, p := range own {
			survival := []float64{0}
			JCIR{}.Survival(survival, []float64{years}, p, nil)
			both *= 1 - survival[0]*math.Exp(-loadings[i]*path.Interest)
		}
		sum, squares = sum+both/paths, squares+both*both/paths
	}
	got := JCIRFactor{}.JointDefault(years, slices.Concat(own[0], loadings[:1], factor), slices.Concat(own[1], loadings[1:], factor))
	if stdError := math.Sqrt((squares - sum*sum) / paths); math.Abs(got-sum) > 4*stdError {
		t.Errorf("got %v, and simulated %v ± %v", got, sum, stdError)
	}
}

func TestTheFactorIsAnIndexFitOrThatOfAnotherName(t *testing.T) {
	for want, fitted := range map[float64]map[string]float64{0.01: {"r0": 0.01}, 0.02: {"r0": 0.01, "factor_r0": 0.02}} {
		if got, err := (JCIRFactor{}).Inherit("jcir", fitted); err != nil || got["factor_r0"] != want {
			t.Errorf("from %v got %v, %v", fitted, got, err)
		}
	}
	if _, err := (JCIRFactor{}).Inherit("heston", nil); err == nil {
		t.Error("a fit of heston was taken for the factor")
	}
}

func TestVariantsCombineInEitherOrder(t *testing.T) {
	want := JCIRFactor{NoShift: true}
	if a, b := (JCIR{}).With("factor", "on").With("shift", "off"), (JCIR{}).With("shift", "off").With("factor", "on"); a != want || b != want {
		t.Errorf("got %#v and %#v", a, b)
	}
}

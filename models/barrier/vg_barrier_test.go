package barrier_test

import (
	"math"
	"testing"

	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/barrier"
)

func TestAHorizonCurveEndsWhereItsDefaultProbabilityWouldFall(t *testing.T) {
	model, survival := barrier.VarianceGamma{}.With("drift", "horizon").(models.DefaultCurve), make([]float64, 3)
	model.Survival(survival, []float64{1, 3, 10}, []float64{0.2, 0.5, -0.08, 0.9, 0}, market.FlatCurve(0, 0.04))
	if !(survival[1] < survival[0]) || !math.IsNaN(survival[2]) {
		t.Errorf("got %v", survival)
	}
}

func TestOnlyTheFactorFormsInheritAFactor(t *testing.T) {
	index := map[string]float64{"sigma": 0.15, "nu": 0.4, "theta": -0.2}
	for _, model := range []models.Varied{barrier.VarianceGamma{}, barrier.VarianceGammaStochastic{}} {
		if _, err := model.(models.Dependent).Inherit("vg", index); err == nil {
			t.Errorf("%s took a factor that it has no place for", model.Spec().Name)
		}
		factor := model.With("factor", "on")
		inherited, err := factor.(models.Dependent).Inherit("vg", index)
		for _, p := range factor.Spec().Parameters {
			delete(inherited, p.Name)
		}
		if err != nil || inherited == nil || len(inherited) > 0 {
			t.Errorf("%s has no place for %v: %v", model.Spec().Name, inherited, err)
		}
	}
}

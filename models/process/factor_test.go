package process

import (
	"strings"
	"testing"

	"github.com/recal/recal/models"
)

func TestAnEarlierFitFixesExactlyTheCommonPart(t *testing.T) {
	for _, c := range []struct {
		model  models.Model
		source models.Model
	}{
		{BatesFactor{}, Heston{}},
		{BatesFactor{}, Bates{}},
		{BatesSkewNormal{}.With("factor", "on"), Heston{}},
		{VarianceGammaFactor{}, VarianceGamma{}},
		{GBMSA{}.With("factor", "on"), GBMSA{}},
		{VGSA{}.With("jumps", "on").With("factor", "on"), VGSA{}},
	} {
		fitted, name := map[string]float64{"spot": 100}, c.model.Spec().Name
		for i, p := range c.source.Spec().Parameters {
			fitted[p.Name] = float64(i + 1)
		}
		inherited, err := c.model.(models.Dependent).Inherit(c.source.Spec().Name, fitted)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for _, p := range c.model.Spec().Parameters {
			own, common := strings.CutPrefix(p.Name, "factor_")
			want, ofClock := fitted["clock_"+own]
			if !ofClock {
				want = fitted[own]
			}
			if got, fixed := inherited[p.Name]; fixed != common || common && got != want {
				t.Errorf("%s inherits %v from %v", name, inherited, fitted)
			}
		}
	}
}

func TestAnEarlierFitOfNoBearingIsRefusedWithWhatWouldDo(t *testing.T) {
	for want, model := range map[string]models.Dependent{
		"heston or bates": BatesFactor{}, "fit of vg": VarianceGammaFactor{}, "variant.factor": VGSA{}, "cir to rates": SVCJSIJ{},
	} {
		if _, err := model.Inherit("nig", map[string]float64{"sigma": 0.2}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

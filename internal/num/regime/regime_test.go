package regime_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/num/regime"
	"github.com/recal/recal/internal/testenv"
)

func drawProcess(t *rapid.T) regime.Process {
	between := func(name string, low, high float64) float64 { return rapid.Float64Range(low, high).Draw(t, name) }
	return regime.Process{
		Vol:       [2]float64{between("first vol", 0.02, 1), between("second vol", 0.02, 1)},
		Switch:    [2]float64{between("rate", 0.01, 50), rapid.SampledFrom([]float64{0, 0.1, 50}).Draw(t, "rate back")},
		Intensity: between("intensity", 0, 25), JumpMean: between("jump mean", -0.3, 0.3), JumpStd: between("jump std", 0, 0.3),
	}
}

func TestTheSeriesHasAllTheMassAndMeetsPutCallParity(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		years := rapid.Float64Range(0.001, 10).Draw(t, "years")
		law := drawProcess(t).Growing(0.03).Law(years)
		mass, forward := law.CDF(math.Inf(1)), 1+law.Option(true, 0)-law.Option(false, 0)
		if !(math.Abs(mass-1) < 1e-10 && math.Abs(forward-math.Exp(0.03*years)) < 1e-10) {
			t.Fatalf("the mass is %.14g and the forward %.14g", mass, forward)
		}
	})
}

func TestTheShortSeriesPricesAsTheFullOneDoes(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		p, x := drawProcess(t), rapid.Float64Range(-1, 1).Draw(t, "x")
		if short, full := p.PricingLaw(1, 1e-11).Option(true, x), p.Law(1).Option(true, x); !(math.Abs(short-full) < 1e-10) {
			t.Fatalf("got %.14g, want %.14g", short, full)
		}
	})
}

func TestASeriesTooLongToSumIsUndefined(t *testing.T) {
	p := regime.Process{Vol: [2]float64{0.2, 0.3}, Switch: [2]float64{100, 100}, Intensity: 1000, JumpMean: 1}
	if got := p.Law(100).CDF(0); !math.IsNaN(got) {
		t.Errorf("got %g", got)
	}
}

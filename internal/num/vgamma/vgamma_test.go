package vgamma_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/num/vgamma"
	"github.com/recal/recal/internal/testenv"
)

func drawLaw(t *rapid.T) vgamma.Law {
	return vgamma.Law{
		Sigma: rapid.Float64Range(0.05, 0.8).Draw(t, "sigma"), Nu: math.Exp(rapid.Float64Range(-8, 0).Draw(t, "log nu")),
		Theta: rapid.Float64Range(-0.8, 0.3).Draw(t, "theta"),
	}
}

func TestTheClockRuleDifferentiatesToTheBesselDensity(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		law, years := drawLaw(t), rapid.Float64Range(0.01, 5).Draw(t, "years")
		stdDev := math.Sqrt(law.Cumulants().Second * years)
		x, h := min(law.Theta*years, 0)-stdDev*rapid.Float64Range(0.1, 4).Draw(t, "distance"), 1e-4*stdDev
		slope, density := (law.CDF(x+h, years)-law.CDF(x-h, years))/(2*h), math.Exp(law.LogDensity(x, years))
		if !(math.Abs(slope-density)*stdDev < 1e-6) {
			t.Fatalf("the distribution rises by %.10g, but the density is %.10g", slope, density)
		}
	})
}

func TestTheDensityIsContinuousAtZeroUnlessItHasAPole(t *testing.T) {
	law := vgamma.Law{Sigma: 0.2, Nu: 0.5, Theta: -0.1}
	if at, beside := law.LogDensity(0, 1), law.LogDensity(1e-9, 1); !(math.Abs(at-beside) < 1e-7) {
		t.Errorf("%g at zero, and %g beside it", at, beside)
	}
	if got := law.LogDensity(0, 0.2); !math.IsInf(got, 1) {
		t.Errorf("%g at the pole", got)
	}
}

func TestMomentsGiveBackTheLaw(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		const step = 0.004
		want := drawLaw(t)
		skewness, kurtosis := want.Cumulants().Shape(step)
		got, err := vgamma.FromMoments(want.Cumulants().Second*step, skewness, kurtosis, step)
		if err != nil || !(math.Abs(got.Sigma-want.Sigma)+math.Abs(got.Nu-want.Nu)+math.Abs(got.Theta-want.Theta) < 1e-6) {
			t.Fatalf("got %+v (%v), want %+v", got, err, want)
		}
	})
	for _, shape := range [][2]float64{{0, -0.2}, {2, 5}} {
		if law, err := vgamma.FromMoments(1e-4, shape[0], shape[1], 0.004); err == nil {
			t.Errorf("skewness and kurtosis %v give %+v", shape, law)
		}
	}
}

package vgamma

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
)

func TestPassageIsTheClocksTailOverTheBrownianPassageTime(t *testing.T) {
	const distance = 0.5
	// The last laws are on either side of the change of method.
	for _, law := range []Law{{0.2, 1.2, 0.01}, {0.3, 0.02, -0.1}, {0.05, 8, 0.004}, {0.04, 0.5, -0.25}, {0.04, 0.5, -0.26}, {0.04, 0.02, -1}, {0.01, 3, -0.2}} {
		for _, years := range []float64{0.05, 0.5, 2, 10} {
			var want float64
			for from := -8.0; from < 8; from += 0.05 {
				want += quad.Fixed(func(logTime float64) float64 {
					time := math.Exp(logTime)
					z := (distance + law.Theta*time) / (law.Sigma * math.Sqrt(time))
					return distance / law.Sigma * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi*time) * mathext.GammaIncRegComp(years/law.Nu, time/law.Nu)
				}, from, from+0.05, 8, nil, 0)
			}
			if got := law.Passage(distance, years); !(math.Abs(got-want) < 1e-9) {
				t.Errorf("%+v by %g years: got %.12f, want %.12f", law, years, got, want)
			}
		}
	}
}

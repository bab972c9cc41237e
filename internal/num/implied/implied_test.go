package implied_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/num/implied"
	"github.com/recal/recal/internal/num/mixture"
	"github.com/recal/recal/internal/testenv"
)

func TestInvertFindsTheAssetsAndDeltasOfAMixtureOfUnlikeScales(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		narrow, wide := rapid.Float64Range(0.002, 0.3).Draw(t, "narrow"), rapid.Float64Range(0.05, 1.5).Draw(t, "wide")
		share, n := rapid.Float64Range(0.001, 0.9).Draw(t, "share"), rapid.IntRange(1, 40).Draw(t, "dates")
		var law mixture.Normal
		law.Add(share, -wide*wide/2, wide*wide)
		law.Add(1-share, -narrow*narrow/2, narrow*narrow)
		truth, logValues, logAssets, logDelta := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range truth {
			truth[i] = rapid.Float64Range(-3*wide, 3).Draw(t, "log assets")
			logValues[i] = math.Log(law.Option(true, truth[i]))
		}
		implied.Call{Values: law.Calls(), StdDev: max(wide, narrow)}.Invert(logAssets, logDelta, logValues)
		for i, x := range truth {
			// The mean of N(d1) over the components is the distribution function at x.
			if want := math.Log(law.CDF(x)); !(math.Abs(logAssets[i]-x) < 1e-8 && math.Abs(logDelta[i]-want) < 1e-5) {
				t.Fatalf("got %g with log delta %g, want %g with %g", logAssets[i], logDelta[i], x, want)
			}
		}
	})
}

func TestACallThatCannotBePricedImpliesNaN(t *testing.T) {
	logAssets, logDelta := []float64{0}, []float64{0}
	implied.Call{Values: mixture.Undefined().Calls(), StdDev: 0.2}.Invert(logAssets, logDelta, []float64{0})
	if !math.IsNaN(logAssets[0]) || !math.IsNaN(logDelta[0]) {
		t.Errorf("got %g with log delta %g", logAssets[0], logDelta[0])
	}
}

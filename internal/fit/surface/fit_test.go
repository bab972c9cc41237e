package surface

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// The least errors in vol that Heston can reach on the samples. A fit may miss them by a thousandth.
const (
	daxBest = 0.0130544
	spxBest = 0.0096577
)

var index = []float64{0.03, 3, 0.05, 0.9, -0.7}

func fitCold(tb testing.TB, smiles []Smile) search.Estimate {
	target := New(process.Heston{}, smiles)
	estimate, err := search.LeastSquares(tb.Context(), target, search.Request{
		Method: schemas.MethodLeastSquares, Parameters: process.Heston{}.Spec().Parameters, Start: target.Start(),
	})
	if err != nil {
		tb.Fatal(err)
	}
	return estimate
}

// checkFit returns the RMSE of an estimate's published vols, which must be within a thousandth of best, or below it.
func checkFit(tb testing.TB, smiles []Smile, estimate search.Estimate, best float64) float64 {
	tb.Helper()
	vols := modelVols(tb, smiles, estimate.Values)
	rmse := floats.Distance(vols, marketVols(smiles), 2) / math.Sqrt(float64(len(vols)))
	if !estimate.Converged || rmse > 1.001*best {
		tb.Errorf("RMSE %.7g at %.5g (converged: %t), want %.7g", rmse, estimate.Values, estimate.Converged, best)
	}
	return rmse
}

func TestColdFitReachesTheKnownOptimum(t *testing.T) {
	for sample, best := range map[string]float64{daxSample: daxBest, spxSample: spxBest} {
		t.Run(sample, func(t *testing.T) {
			smiles := readSmiles(t, sample)
			estimate := fitCold(t, smiles)
			checkFit(t, smiles, estimate, best)
			checkAgainstPublished(t, smiles, estimate.Values, volTolerance)
		})
	}
}

func TestColdFitRecoversTheParametersOfAnyMarket(t *testing.T) {
	for name, truth := range map[string][]float64{
		"index":    index,
		"calm":     {0.006, 1.5, 0.03, 0.5, -0.8},
		"crash":    {0.9, 9, 0.1, 5, -0.8},
		"currency": {0.008, 1, 0.01, 0.25, 0.1},
		"crypto":   {0.5, 20, 0.9, 9, 0.15},
		"squeeze":  {9, 12, 1.5, 12, 0.5},
	} {
		t.Run(name, func(t *testing.T) {
			estimate := fitCold(t, simulate(t, truth, 11, 2.5))
			if !floats.EqualFunc(estimate.Values, truth, func(got, want float64) bool { return math.Abs(got/want-1) < 1e-4 }) {
				t.Errorf("got %.6g, want %v", estimate.Values, truth)
			}
		})
	}
}

func benchmarkFit(b *testing.B, smiles []Smile, best float64) {
	b.ReportAllocs()
	var estimate search.Estimate
	for b.Loop() {
		estimate = fitCold(b, smiles)
	}
	b.ReportMetric(checkFit(b, smiles, estimate, best), "vol-rmse")
	b.ReportMetric(float64(estimate.Evaluations), "evals")
}

func BenchmarkHestonDAX(b *testing.B) { benchmarkFit(b, readSmiles(b, daxSample), daxBest) }

func BenchmarkHestonSPX(b *testing.B) { benchmarkFit(b, readSmiles(b, spxSample), spxBest) }

// BenchmarkHestonSimulated fits 400 noisy quotes, at least as well as the parameters that made them.
func BenchmarkHestonSimulated(b *testing.B) {
	smiles, random := simulate(b, index, 50, 2.5), rand.New(rand.NewPCG(1, 1))
	var squares, quotes float64
	for _, s := range smiles {
		for i := range s.Vols {
			noise := 0.003 * random.NormFloat64()
			s.Vols[i] += noise
			squares, quotes = squares+noise*noise, quotes+1
		}
	}
	benchmarkFit(b, smiles, math.Sqrt(squares/quotes))
}

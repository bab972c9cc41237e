package macro

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestStandardErrorsMatchTheScatterOfTheEstimates(t *testing.T) {
	const trials, dates, slope = 40, 40, -6
	law, random := Return{Nu: 0.3, Theta: -0.25}, rand.New(rand.NewPCG(1, 2))
	var squares float64
	for range trials {
		covariates, pds := mat.NewDense(dates, 1, nil), make([]float64, dates)
		for i := range pds {
			covariates.Set(i, 0, 0.02+0.03*random.NormFloat64())
			pds[i] = law.PD(-2.2 + slope*covariates.At(i, 0) + 0.05*random.NormFloat64())
		}
		m, err := Fit(t.Context(), law, covariates, pds)
		if err != nil {
			t.Fatal(err)
		}
		value, stdError := m.Coefficient(0)
		miss := (value - slope) / stdError
		squares += miss * miss
	}
	if scatter := math.Sqrt(squares / trials); !(scatter > 0.7 && scatter < 1.4) {
		t.Errorf("the estimates miss by %.2f standard errors", scatter)
	}
}

func TestConditionalProbabilitiesAverageToTheUnconditionalOne(t *testing.T) {
	const cells, index, loading = 400, -1, 0.6
	law, mean := Return{Nu: 0.2, Theta: -0.3}, 0.0
	for i := range cells {
		factor, err := law.Downturn(loading, (float64(i)+0.5)/cells)
		if err != nil {
			t.Fatal(err)
		}
		mean += law.ConditionalPD(index, loading, factor) / cells
	}
	if want := law.PD(index); math.Abs(mean-want) > 1e-4 {
		t.Errorf("got %g, want %g", mean, want)
	}
}

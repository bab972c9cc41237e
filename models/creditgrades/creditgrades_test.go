package creditgrades_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/models"
	"github.com/recal/recal/models/creditgrades"
)

func Example() {
	// A share of 25.86 stands above a barrier of 32.5, and the assets have a volatility of 31.97%.
	p := []float64{32.5 / (32.5 + 25.86), 0.3197}
	survival, calls := make([]float64, 2), make([]float64, 1)
	creditgrades.Constant{}.Survival(survival, []float64{1, 5}, p, nil)
	creditgrades.Constant{}.Calls(calls, []float64{1}, 1, p)
	fmt.Printf("survival %.4f, and a call at the forward is worth %.4f of it\n", survival, calls[0])
	// Output: survival [0.9109 0.4628], and a call at the forward is worth 0.2866 of it
}

var (
	years   = []float64{1.0 / 365, 0.25, 1, 10}
	strikes = []float64{0.01, 0.5, 0.95, 1, 1.3, 4}
)

// prices returns survival at each time, and then the calls of each.
func prices(model models.KnockOut, p []float64) []float64 {
	all := make([]float64, len(years))
	model.Survival(all, years, p, nil)
	for _, t := range years {
		calls := make([]float64, len(strikes))
		model.Calls(calls, strikes, t, p)
		all = append(all, calls...)
	}
	return all
}

func agree(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if gap := floats.Distance(got, want, math.Inf(1)); !(gap <= tolerance) || floats.HasNaN(got) {
		t.Errorf("%s: off by %g\n%v\n%v", what, gap, got, want)
	}
}

func TestEachModelHasTheSimplerOnesAsSpecialCases(t *testing.T) {
	for _, leverage := range []float64{0.01, 0.5, 0.9} {
		constant := prices(creditgrades.Constant{}, []float64{leverage, 0.2})
		agree(t, "a steady variance", prices(creditgrades.Heston{}, []float64{leverage, 0.04, 1, 0.04, 0}), constant, 1e-9)
		agree(t, "a known barrier", prices(creditgrades.Standard{}, []float64{leverage, 0.2, 1e-6}), constant, 1e-8)
		agree(t, "a known barrier, exactly", prices(creditgrades.Standard{Exact: true}, []float64{leverage, 0.2, 1e-6}), constant, 1e-8)

		heston := prices(creditgrades.Heston{}, []float64{leverage, 0.03, 2, 0.05, 0.4})
		agree(t, "one component", prices(creditgrades.PCA{}, []float64{leverage, 0.03, 2, 0.05, 0.4, 1, 1, 1, 1, 0}), heston, 1e-12)
		for _, coupling := range []float64{0, 1e-12} {
			p := []float64{leverage, 0.03, 2, 0.05, coupling, 0.1, 1, 0.1, 0.5, 2.5, 0.3, -0.2}
			agree(t, "no coupling", prices(creditgrades.Wishart{}, p), heston, 1e-10)
		}
	}
}

// A put that is struck at almost nothing pays its strike on default, and otherwise nothing.
func TestOptionsImplyTheModelsOwnSurvival(t *testing.T) {
	const strike = 1e-5
	for model, p := range map[models.KnockOut][]float64{
		creditgrades.Standard{}:            {0.8, 0.1, 0.3},
		creditgrades.Standard{Exact: true}: {0.8, 0.1, 0.3},
		creditgrades.Heston{}:              {0.8, 0.002, 0.3, 0.01, 2},
	} {
		survival, call := []float64{0}, []float64{0}
		model.Survival(survival, []float64{2}, p, nil)
		model.Calls(call, []float64{strike}, 2, p)
		agree(t, fmt.Sprintf("%#v", model), []float64{(1 - call[0]) / strike}, survival, 1e-5)
	}
}

func TestAMirroredPairHasTheSamePricesAndTheOppositeCorrelation(t *testing.T) {
	for model, p := range map[models.FirmPair][]float64{
		creditgrades.PCA{}:     {0.5, 0.15, 2, 0.12, 0.5, 0.02, 1, 0.03, 0.2, 0.6},
		creditgrades.Wishart{}: {0.5, 0.08, 3, 0.05, 0.4, 0.06, 1.8, 0.07, 0.2, 2.5, 0.4, 0.5},
	} {
		mirrored, correlation := model.Mirror(p), model.Correlation(1, p)
		agree(t, "the first firm", prices(model, mirrored), prices(model, p), 1e-12)
		agree(t, "the second firm", prices(model, model.Second(mirrored)), prices(model, model.Second(p)), 1e-12)
		got := []float64{-model.Correlation(1, mirrored), model.Correlation(1, model.Second(p))}
		if agree(t, "the correlation", got, slices.Repeat([]float64{correlation}, 2), 1e-7); correlation < 0.4 {
			t.Errorf("the correlation is %g", correlation)
		}
	}
}

func TestASteadyWishartKeepsItsCorrelation(t *testing.T) {
	p := []float64{0.5, 0.05, 2, 0.05, 0, 0.1, 2, 0.1, 0, 4, -0.35, -0.35}
	agree(t, "the correlation", []float64{creditgrades.Wishart{}.Correlation(3, p)}, []float64{-0.35}, 1e-7)
}

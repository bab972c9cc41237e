package knockout_test

import (
	"testing"

	"github.com/recal/recal/internal/testenv"
)

var thesisFits = []struct {
	name, model string
	entities    []string
	quotes      int64
	// rmse is the least that five bounded least-squares searches of an independent program found.
	rmse float64
}{
	{"constant/GM", "creditgrades_constant", []string{"GM"}, 62, 0.3497},
	{"heston/GM", "creditgrades_heston", []string{"GM"}, 62, 0.3381},
	{"heston/F", "creditgrades_heston", []string{"F"}, 20, 0.0597},
	{"pca/GM", "creditgrades_pca", []string{"GM"}, 62, 0.3377},
	{"pca/pair", "creditgrades_pca", []string{"GM", "F"}, 82, 0.2950},
	{"wishart/pair", "creditgrades_wishart", []string{"GM", "F"}, 82, 0.2962},
}

func fitThesisFrom(t *testing.T, first, last int64) {
	for _, want := range thesisFits {
		t.Run(want.name, func(t *testing.T) {
			t.Parallel()
			c := thesis(t, want.model, want.entities...)
			for c.Seed = first; c.Seed <= last; c.Seed++ {
				result := c.run(t)
				got := parameter(t, result, "price_rmse").Value
				if result.Observations != want.quotes || got > 1.001*want.rmse {
					t.Errorf("seed %d misses %d prices by %.5f, want %d by %.4f", c.Seed, result.Observations, got, want.quotes, want.rmse)
				}
			}
		})
	}
}

func TestGMAndFordFitAsWellAsIsKnown(t *testing.T) { fitThesisFrom(t, 1, 1) }

func TestGMAndFordFitAsWellFromAnySeed(t *testing.T) {
	testenv.Long(t)
	fitThesisFrom(t, 2, 20)
}

func BenchmarkGMAndFord(b *testing.B) {
	for _, fit := range thesisFits {
		b.Run(fit.name, func(b *testing.B) {
			c := thesis(b, fit.model, fit.entities...)
			for b.Loop() {
				c.run(b)
			}
		})
	}
}

package defaultrates_test

import (
	"testing"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
)

func BenchmarkFit(b *testing.B) {
	for _, model := range []string{"hazard", "black_cox", "besq", "cir_first_passage", "besq_factor", "random_drift", "regime_barrier"} {
		b.Run(model, func(b *testing.B) {
			c := fittest.New(b, "B", model, target.DefaultRates, fittest.Monday)
			c.Records.DefaultRates = rates(0, 0.0138, 0.0407, 0.0716, 0.0996, 0.1234, 0.1465, 0.1646, 0.1802, 0.196, 0.2082)
			for b.Loop() {
				c.Fit(b)
			}
		})
	}
}

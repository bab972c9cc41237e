package chisquare_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/recal/recal/internal/num/chisquare"
	"github.com/recal/recal/internal/num/montecarlo"
)

func TestDrawsHaveTheLaplaceTransformOfTheLaw(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, degrees := range []float64{0, 0.01, 0.7, 1, 2.5, 3, 40} {
		for _, noncentrality := range []float64{0, 0.5, 4, 300} {
			law, u := chisquare.New(degrees), 2/(1+degrees+noncentrality)
			var mean montecarlo.Mean
			for range 40_000 {
				mean.Add(math.Exp(-u * law.Draw(noncentrality, random)))
			}
			want := math.Exp(-noncentrality*u/(1+2*u)) * math.Pow(1+2*u, -degrees/2)
			if !(math.Abs(mean.Value()-want) <= 4*mean.StdError()) {
				t.Errorf("%g degrees and %g: got %g ± %g, want %g", degrees, noncentrality, mean.Value(), mean.StdError(), want)
			}
		}
	}
}

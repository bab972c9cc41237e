package creditgrades_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/recal/recal/internal/num/montecarlo"
	"github.com/recal/recal/internal/num/twofirm"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/creditgrades"
)

type steppedPair interface {
	models.FirmPair
	CovarianceStart([]float64) (_, _ [3]float64)
	CovarianceStep(float64, []float64) func(*[3]float64, *rand.Rand) [3]float64
}

func pathsAgreeWithTheTransform(t *testing.T, paths int) {
	horizons := []float64{0.5, 2, 10}
	for model, p := range map[steppedPair][]float64{
		creditgrades.PCA{}:     {0.6, 0.15, 2, 0.08, 0.9, 0.02, 1, 0.04, 0.2, 0.6},
		creditgrades.Wishart{}: {0.6, 0.09, 3, 0.06, 0.4, 0.04, 1, 0.06, 0.2, 1.3, 0.4, 0.5},
	} {
		assets := twofirm.Assets{
			Distances: [2]float64{-math.Log(p[0]), -math.Log(p[0])},
			Step:      func(years float64) twofirm.Step { return model.CovarianceStep(years, p) },
		}
		assets.State, assets.Start = model.CovarianceStart(p)
		plan := montecarlo.Plan{Paths: paths, Seed: 1, Workers: 2}
		samples, err := twofirm.Simulate(t.Context(), plan, assets.Watched(horizons, 36), make([][2]float64, len(horizons)))
		if err != nil {
			t.Fatal(err)
		}
		for firm, values := range [][]float64{p, model.Second(p)} {
			survival := make([]float64, len(horizons))
			model.Survival(survival, horizons, values, nil)
			for h, s := range samples {
				if got := s.Each[firm]; !(math.Abs(got.Value()+survival[h]-1) <= 4*got.StdError()) {
					t.Errorf("%T, firm %d at %g years: got %g ± %g, want %g", model, firm, horizons[h], got.Value(), got.StdError(), 1-survival[h])
				}
			}
		}
	}
}

func TestSimulatedFirmsDefaultAsOftenAsTheTransformSays(t *testing.T) {
	pathsAgreeWithTheTransform(t, 20_000)
}

func TestTheDefaultStepsLeaveNoBiasThatManyPathsShow(t *testing.T) {
	testenv.Long(t)
	pathsAgreeWithTheTransform(t, 400_000)
}

package barrier

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/recal/recal/internal/num/passage"
	"github.com/recal/recal/models"
)

func TestAStraightBarrierIsFoundFromItsLaw(t *testing.T) {
	for _, drift := range []float64{-0.8, 0, 0.1} {
		times, levels := AvellanedaZhu{}.Barrier(func(years float64) float64 { return 1 - passage.Probability(1.5, drift, 1, years) }, 20)
		for i, years := range times {
			if want := -1.5 - drift*years; years > 0.25 && !(math.Abs(levels[i]-want) < 1e-3) {
				t.Errorf("at a drift of %g the barrier at %g years is %v, want %v", drift, years, levels[i], want)
			}
		}
	}
}

func TestTheContinuousBarrierGivesBackItsCurveInSimulation(t *testing.T) {
	const paths, hazard = 40_000, 0.15
	times, levels := AvellanedaZhu{}.Barrier(func(years float64) float64 { return math.Exp(-hazard * years) }, 4)
	random, alive := rand.New(rand.NewPCG(1, 2)), 0.0
	for range paths {
		above, before, level, weight := -levels[0], 0.0, levels[0], 1.0
		for i, years := range times {
			next := max(above+math.Sqrt(years-before)*random.NormFloat64()-(levels[i]-level), 0)
			weight *= -math.Expm1(-2 * above * next / (years - before))
			above, before, level = next, years, levels[i]
		}
		alive += weight / paths
	}
	if want := math.Exp(-4 * hazard); math.Abs(alive-want) > 4*0.5/math.Sqrt(paths) {
		t.Errorf("%v of the paths survive, want %v", alive, want)
	}
}

// A continuous barrier cannot drop at once where defaults stop, so some firms still meet it on its way down.
func TestBarriersFollowACurveThatIsFlatInPlaces(t *testing.T) {
	curve := func(years float64) float64 { return math.Exp(-0.01 * (min(max(years-2, 0), 2) + max(years-6, 0))) }
	for model, tolerance := range map[models.ImpliedBarrier]float64{HullWhite{}: 1e-7, AvellanedaZhu{}: 1e-4} {
		times, levels := model.Barrier(curve, 10)
		for i, got := range model.BarrierSurvival(times, levels) {
			if want := curve(times[i]); !(math.Abs(got-want) < tolerance) {
				t.Errorf("under %T the survival to %g years is %v, want %v", model, times[i], got, want)
			}
		}
	}
}

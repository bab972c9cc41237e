package laws

import (
	"math"
	"testing"

	"github.com/recal/recal/models"
)

// checkImpliedBarrier takes curves whose hazard rate rises or falls, from the safest firm's to one in distress.
func checkImpliedBarrier(t *testing.T, d *dice, model models.ImpliedBarrier) {
	for range trials(4) {
		p := []float64{d.logBetween(1e-4, 1), d.between(0.7, 1.5)}
		curve := func(years float64) float64 { return math.Exp(-p[0] * math.Pow(years, p[1])) }
		times, levels := model.Barrier(curve, 10)
		for i, survival := range model.BarrierSurvival(times, levels) {
			pd := 1 - curve(times[i])
			near(t, "the barrier's default probability", 1-survival, pd, 1e-9+1e-3*pd, p)
		}
	}
}

// checkShiftless holds the paths of an intensity to its survival, both without the shift.
func checkShiftless(t *testing.T, d *dice, model models.Shifted) {
	p, years, survival := d.ordinary(model), d.between(0.5, 3), []float64{0}
	model.Survival(survival, []float64{years}, p, nil)
	simulate(t, d, model, years, p).expects(t, "default probability", 1-survival[0], p, func(end models.Path) float64 {
		return -math.Expm1(-end.Interest)
	})
}

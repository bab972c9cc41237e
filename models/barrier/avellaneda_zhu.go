package barrier

import (
	"math"

	"github.com/recal/recal/models"
)

// AvellanedaZhu lets a firm default at any time, when its credit index meets a barrier. The barrier is flat up to its
// first knot, and straight between knots.
type AvellanedaZhu struct{}

var _ models.ImpliedBarrier = AvellanedaZhu{}

// Spec implements [models.Model].
func (AvellanedaZhu) Spec() models.Spec {
	return models.Spec{
		Name:     "avellaneda_zhu",
		Summary:  "A continuous barrier that reproduces the hazard curve",
		Dynamics: "default when W(t) first meets b(t); W is a standard Brownian motion from 0, so the distance to default has the drift -b'(t)",
		Source:   "Avellaneda and Zhu (2001), Distance to default",
		Caveats:  []string{caveatImplied},
	}
}

// Barrier implements [models.ImpliedBarrier]. A barrier leaves 0 much as the root of the time does, so its knots are
// evenly spaced in that root. The first is at two weeks, before which it is too curved for straight pieces.
func (AvellanedaZhu) Barrier(survival func(years float64) float64, years float64) (times, levels []float64) {
	const first, perRootYear = 4.0, 20
	for i := first; i <= max(first, math.Ceil(perRootYear*math.Sqrt(years))); i++ {
		times = append(times, i*i/(perRootYear*perRootYear))
	}
	return times, impliedLevels(times, survival, true)
}

// BarrierSurvival implements [models.ImpliedBarrier].
func (AvellanedaZhu) BarrierSurvival(times, levels []float64) []float64 {
	return survivalAbove(times, levels, true)
}

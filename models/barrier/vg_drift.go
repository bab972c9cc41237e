package barrier

import (
	"math"

	"github.com/recal/recal/internal/num/vgamma"
)

// A vgDrift says what becomes of a drift in calendar time, for which the law of passage on a clock has no place.
type vgDrift int

const (
	// vgFree leaves it out, so that theta is the whole drift.
	vgFree vgDrift = iota
	// vgHorizon moves the barrier by all that the assets drift up to the horizon.
	vgHorizon
	// vgClock lets it run on the clock.
	vgClock
)

var vgDrifts = [...]string{vgFree: "free", vgHorizon: "horizon", vgClock: "clock"}

// survival writes the chance that a law, with a calendar drift, has not fallen by -ln leverage.
func (d vgDrift) survival(dst, years []float64, law vgamma.Law, leverage, drift float64) {
	// A rise of this size is the error of the quadrature.
	const noise = 1e-8
	switch d {
	case vgFree:
		drift = 0
	case vgClock:
		law.Theta, drift = law.Theta+drift, 0
	case vgHorizon:
	}
	distance, before := -math.Log(leverage), 1.0
	for i, t := range years {
		survival := 1 - law.Passage(distance+drift*t, t)
		if d == vgHorizon && survival > before+noise {
			survival = math.NaN()
		}
		before = min(before, survival)
		dst[i] = before
	}
}

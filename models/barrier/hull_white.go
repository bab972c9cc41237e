package barrier

import (
	"math"
	"math/rand/v2"

	"github.com/recal/recal/models"
)

// caveatImplied holds for any barrier that is read off a curve.
const caveatImplied = "The barrier restates the hazard curve and adds nothing to one firm's default probabilities. It serves to " +
	"simulate several firms, at a correlation that must come from elsewhere."

// HullWhite lets a firm default only on evenly spaced dates, if its credit index is then below that date's barrier.
type HullWhite struct {
	// Months is the time between the dates. Zero selects 3.
	Months int
}

var (
	_ models.ImpliedBarrier = HullWhite{}
	_ models.Varied         = HullWhite{}
)

// Spec implements [models.Model].
func (HullWhite) Spec() models.Spec {
	return models.Spec{
		Name:     "hull_white",
		Summary:  "A barrier for each default date that reproduces the hazard curve",
		Dynamics: "default at the first date t(i) on which W(t(i)) < K(i); W is a standard Brownian motion from 0",
		Source:   "Hull and White (2001), Valuing credit default swaps II: modeling default correlations",
		Caveats:  []string{caveatImplied, "Between the default dates, probabilities and prices are those of the hazard curve."},
		Variants: []models.Variant{{Name: "dates", Meaning: "how often default can occur", Choices: []string{"quarterly", "monthly", "yearly"}}},
	}
}

// With implements [models.Varied].
func (HullWhite) With(_, choice string) models.Varied {
	return HullWhite{Months: map[string]int{"monthly": 1, "yearly": 12}[choice]}
}

// Barrier implements [models.ImpliedBarrier].
func (m HullWhite) Barrier(survival func(years float64) float64, years float64) (times, levels []float64) {
	months := m.Months
	if months <= 0 {
		months = 3
	}
	for i := range int(math.Ceil(12 * years / float64(months))) {
		times = append(times, float64((i+1)*months)/12)
	}
	return times, impliedLevels(times, survival, false)
}

// BarrierSurvival implements [models.ImpliedBarrier].
func (HullWhite) BarrierSurvival(times, levels []float64) []float64 {
	return survivalAbove(times, levels, false)
}

// DrawDefaults simulates two firms whose indices have a correlation, and whose barriers share their times. It returns the
// time at which each defaults, which is +Inf for one that outlives the last.
func (HullWhite) DrawDefaults(times []float64, levels [2][]float64, correlation float64, random *rand.Rand) [2]float64 {
	defaults, own := [2]float64{math.Inf(1), math.Inf(1)}, math.Sqrt(1-correlation*correlation)
	var indices [2]float64
	before := 0.0
	for i, t := range times {
		s, shared := math.Sqrt(t-before), random.NormFloat64()
		indices[0] += s * shared
		indices[1] += s * (correlation*shared + own*random.NormFloat64())
		for firm, index := range indices {
			if index < levels[firm][i] {
				defaults[firm] = min(defaults[firm], t)
			}
		}
		before = t
	}
	return defaults
}

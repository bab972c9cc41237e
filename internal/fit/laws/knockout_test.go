package laws

import (
	"testing"

	"github.com/recal/recal/models"
)

// checkKnockOutCalls wants calls that are convex, that fall no faster than survival allows, and that rise with time.
func checkKnockOutCalls(t *testing.T, d *dice, model models.KnockOut) {
	const slack = 1e-8
	strikes := []float64{0, 0.3, 0.8, 1, 1.2, 2, 5}
	for range trials(10) {
		p, earlier := d.draw(model, 0.6), make([]float64, len(strikes))
		for _, years := range []float64{0.02, 0.5, 5} {
			calls, survival := make([]float64, len(strikes)), []float64{0}
			model.Calls(calls, strikes, years, p)
			model.Survival(survival, []float64{years}, p, nil)
			near(t, "a call struck at nothing", calls[0], 1, slack, p)
			steepest := -survival[0]
			for i := 1; i < len(strikes); i++ {
				slope := (calls[i] - calls[i-1]) / (strikes[i] - strikes[i-1])
				if !(slope >= steepest-slack && slope <= slack && calls[i] >= earlier[i]-slack) {
					t.Errorf("at %v the calls of %g years are %v, after %v, with a survival of %g", p, years, calls, earlier, survival[0])
				}
				steepest = slope
			}
			earlier = calls
		}
	}
}

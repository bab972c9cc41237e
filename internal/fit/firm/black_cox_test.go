package firm

import (
	"math"
	"testing"
)

// The density of the next log equity, with the chance of default before it, must come to 1.
func TestTheBarrierLikelihoodLacksJustTheChanceOfDefault(t *testing.T) {
	const step, width = 1.0 / 52, 0.01
	for _, p := range [][]float64{{0.3, 0.05, 1}, {0.3, -0.2, 0.97}} {
		from, mass := Point{Equity: 3, Debt: 100, Rate: 0.04}, 0.0
		for logEquity := -12.0; logEquity < 5; logEquity += width {
			to := Point{Equity: math.Exp(logEquity), Debt: 100, Rate: 0.04}
			mass += width * math.Exp(NewHistory([]Return{{from, to}}, step, 1).LogLikelihood(BlackCox{}, p))
		}
		pd := BlackCox{}.DefaultProbability(math.Log(from.Assets(BlackCox{}, 1, p)/from.Debt), p[1], step, p)
		if pd < 0.3 || !(math.Abs(mass+pd-1) < 1e-6) {
			t.Errorf("at %v the density comes to %.8f, and default has a chance of %.8f", p, mass, pd)
		}
	}
}

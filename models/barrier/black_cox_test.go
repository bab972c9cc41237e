package barrier_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/barrier"
	"github.com/recal/recal/models/process"
)

func ExampleBlackCox() {
	firm, p := barrier.BlackCox{}, []float64{0.25, 0.7, 0} // asset_vol, leverage, barrier_growth
	survival := make([]float64, 2)
	firm.Survival(survival, []float64{1, 5}, p, market.FlatCurve(0, 0.03))
	equity, _ := firm.Equity(models.Debt{Years: 5, Rate: 0.03}, p)
	fmt.Printf("survival to five years %.4f; equity %.4f of the assets\n", survival[1], equity)
	// Output: survival to five years 0.4728; equity 0.3666 of the assets
}

func TestBlackCoxWithARemoteBarrierHasGeskesOptions(t *testing.T) {
	debt, geske := models.Debt{Face: 0.8, Years: 5, Rate: 0.03}, process.MertonFirm{Assets: 1, Vol: 0.25, Debt: 0.8, Maturity: 5, Rate: 0.03}
	for _, strike := range []float64{0.1, 0.35, 0.4, 1} {
		call, put := barrier.BlackCox{}.EquityOptions(strike, 0.5, debt, []float64{0.25, 0.001, 0.02})
		if wantCall, wantPut := geske.EquityOptions(strike, 0.5); !(math.Abs(call/wantCall-1) < 1e-6 && math.Abs(put/wantPut-1) < 1e-6) {
			t.Errorf("at %g got %g and %g, want %g and %g", strike, call, put, wantCall, wantPut)
		}
	}
}

// The call and the put come from different integrals on the two sides of the forward, and agree there only if the
// equity, the density and the chance of default all belong to one firm.
func TestBlackCoxOptionsAndDeltaBelongToItsEquity(t *testing.T) {
	const expiry, bump = 0.75, 1e-6
	firm := barrier.BlackCox{}
	for _, p := range [][]float64{{0.25, 0.8, 0}, {0.03, 0.96, 0.05}, {0.6, 0.5, -0.04}} {
		for _, face := range []float64{0, 1.1} {
			debt := models.Debt{Face: face, Years: 2, Rate: 0.04}
			equity, delta := firm.Equity(debt, p)
			forward := equity * math.Exp(debt.Rate*expiry)
			_, put := firm.EquityOptions(forward*(1-1e-12), expiry, debt, p)
			call, _ := firm.EquityOptions(forward*(1+1e-12), expiry, debt, p)
			debt.Face /= 1 + bump
			bumped, _ := firm.Equity(debt, []float64{p[0], p[1] / (1 + bump), p[2]})
			if slope := (bumped*(1+bump) - equity) / bump; !(math.Abs(call/put-1) < 1e-7 && math.Abs(delta/slope-1) < 1e-4) {
				t.Errorf("%v with a face of %g: call %g, put %g; delta %g, slope %g", p, face, call, put, delta, slope)
			}
		}
	}
}

package cds

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/barrier"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

func rmseOf(outcome *target.Outcome) (misses float64) {
	for _, r := range outcome.Residuals {
		misses = math.Hypot(misses, r.ModelValue-r.MarketValue)
	}
	return misses / math.Sqrt(float64(len(outcome.Residuals)))
}

// Interpolation alone would leave misses of a good part of a basis point on so steep a curve.
func TestAModelRefitsItsOwnSpreadsExactly(t *testing.T) {
	for _, model := range []models.Model{barrier.VarianceGamma{}, barrier.BlackCox{FreeDrift: true}, process.VarianceGamma{}} {
		var own []float64
		for _, r := range mustFit(t, modelRequest(model, []float64{2600, 2500, 2250, 2050, 1900, 1800, 1650, 1500})).Residuals {
			own = append(own, r.ModelValue)
		}
		if outcome := mustFit(t, modelRequest(model, own)); !(rmseOf(outcome) < 1e-3) {
			t.Errorf("%s misses by %g bp: %+v", model.Spec().Name, rmseOf(outcome), outcome.Parameters)
		}
	}
}

func TestBlackCoxFitsAsWellWithItsVolatilityFixedAsWithItsLeverage(t *testing.T) {
	fit := func(edit func(*target.Request)) *target.Outcome {
		request := requestOn(trade, par("1Y", 40), par("2Y", 55), par("3Y", 70), par("5Y", 100), par("7Y", 120), par("10Y", 135))
		request.Model, request.Settings.Legs = barrier.BlackCox{FreeDrift: true}, target.LegsThesis
		request.Parameters, request.View.Rates = request.Model.Spec().Parameters, []*market.Curve{market.FlatCurve(trade, 0.03)}
		edit(request)
		return mustFit(t, request)
	}
	byLeverage := fit(func(*target.Request) {})
	byVol := fit(func(r *target.Request) { r.Parameters[0].Lower, r.Parameters[0].Upper = 0.2, 0.2 })
	if got := rmseOf(byVol); !(got < 17.5 && math.Abs(got-rmseOf(byLeverage)) < 1e-3) {
		t.Errorf("got %g and %g bp, want 17", got, rmseOf(byLeverage))
	}
	neither := fit(freeLeverage)
	for _, name := range []string{"leverage", "asset_vol"} {
		if got := parameterOf(neither, name); got.State != schemas.StateUnidentified {
			t.Errorf("with neither fixed, got %+v", got)
		}
	}
}

func freeLeverage(r *target.Request) {
	r.Settings.Bounds = map[string][2]float64{"leverage": {0.01, 0.99}}
	r.Parameters[1].Lower, r.Parameters[1].Upper = 0.01, 0.99
}

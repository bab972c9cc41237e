package options

import (
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// score works an objective out afresh from the published vols.
func score(residuals []schemas.Residual, in target.Errors, loss target.Loss) (sum float64) {
	for i := range residuals {
		r := &residuals[i]
		model, market := r.ModelValue, r.MarketValue
		if in == target.ErrorsPrice {
			model, market = europeanOf(r).Price(model), europeanOf(r).Price(market)
		}
		miss := math.Abs(model - market)
		sum += map[target.Loss]float64{target.LossSquared: miss * miss, target.LossAbsolute: miss, target.LossRelative: miss / market}[loss]
	}
	return sum
}

func TestEachObjectiveIsLeastAtItsOwnFit(t *testing.T) {
	type objective struct {
		in   target.Errors
		loss target.Loss
	}
	fits := map[objective][]schemas.Residual{}
	for _, in := range []target.Errors{target.ErrorsVol, target.ErrorsPrice} {
		for _, loss := range []target.Loss{target.LossSquared, target.LossAbsolute, target.LossRelative} {
			request := hestonRequest(schemas.Records{VolSurface: trueSurface(t, 30, 180, 720)})
			request.Model, request.Parameters = process.NIG{}, process.NIG{}.Spec().Parameters
			request.Settings.Errors, request.Settings.Loss = in, loss
			outcome := mustFit(t, request)
			if fits[objective{in, loss}] = outcome.Residuals; slices.Contains(outcome.Flags, target.FlagNotConverged) {
				t.Errorf("%s errors in %s: %v", loss, in, outcome.Doubts)
			}
		}
	}
	for own := range fits {
		for other := range fits {
			// An absolute loss has a rounded corner, and its minimum may be shared.
			if least, rival := score(fits[own], own.in, own.loss), score(fits[other], own.in, own.loss); least > 1.001*rival {
				t.Errorf("%v is %g at its own fit, and %g at that of %v", own, least, rival, other)
			}
		}
	}
}

func TestRootBidAskDividesSquaredPriceErrorsByTheSpread(t *testing.T) {
	request := hestonRequest(schemas.Records{Options: trueChain(t, 30, 180, 720)})
	request.Settings.Errors, request.Settings.Weights, request.Settings.MinWidth = target.ErrorsPrice, target.WeightsRootBidAsk, 1e-6
	outcome := mustFit(t, request)
	wantTruth(t, outcome, 1e-3)
	for _, r := range outcome.Residuals {
		if perPrice := r.Weight / europeanOf(&r).Vega(r.MarketValue); math.Abs(perPrice*perPrice*0.02-1) > 1e-6 {
			t.Fatalf("the squared error in the price of %s is divided by %g", r.QuoteID, 1/(perPrice*perPrice))
		}
	}
}

func TestTheBidAskTestPassesTheTrueModelAndFailsAWrongOne(t *testing.T) {
	request := hestonRequest(schemas.Records{Options: trueChain(t, 30, 180, 720)})
	if flags := mustFit(t, request).Flags; !slices.Contains(flags, flagAccepted) || slices.Contains(flags, flagNotAccepted) {
		t.Errorf("heston has the flags %v", flags)
	}
	request.Model, request.Parameters = process.Merton{}, process.Merton{}.Spec().Parameters
	if flags := mustFit(t, request).Flags; slices.Contains(flags, flagAccepted) || !slices.Contains(flags, flagNotAccepted) {
		t.Errorf("merton has the flags %v", flags)
	}
	flags := mustFit(t, hestonRequest(schemas.Records{VolSurface: trueSurface(t, 30, 180)})).Flags
	if slices.Contains(flags, flagAccepted) || slices.Contains(flags, flagNotAccepted) {
		t.Errorf("a surface, which has no widths, has the flags %v", flags)
	}
}

func TestADriftIsNotPublishedAndAWarmStartNeedsNone(t *testing.T) {
	request := hestonRequest(schemas.Records{VolSurface: trueSurface(t, 180, 360)})
	request.Model, request.Parameters, request.Prior = process.Merton{}, process.Merton{}.Spec().Parameters, map[string]float64{"asset_vol": 0.2}
	outcome := mustFit(t, request)
	if p := outcome.Parameters; len(p) != 2 || p[0].Name != "asset_vol" || p[0].State != schemas.StateFree || p[1].Name != "spot" || !outcome.Warm {
		t.Errorf("got %+v, warm %t", p, outcome.Warm)
	}
}

func TestAPriceTooSmallToResolveDoesNotSinkTheFit(t *testing.T) {
	points := trueSurface(t, 7, 180, 360)
	points[0].Strike, points[0].ImpliedVol = 5, 1
	request := hestonRequest(schemas.Records{VolSurface: points})
	request.Model, request.Parameters = process.Merton{}, process.Merton{}.Spec().Parameters
	outcome := mustFit(t, request)
	if vol := outcome.Parameters[0].Value; !slices.Contains(outcome.Flags, flagUnresolved) || outcome.Residuals[0].ModelValue < vol ||
		math.Abs(outcome.Residuals[1].ModelValue-vol) > 1e-8 {
		t.Errorf("the vol is %g, with %v and the flags %v", vol, outcome.Residuals[:2], outcome.Flags)
	}
}

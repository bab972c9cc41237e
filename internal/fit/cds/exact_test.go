package cds

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/barrier"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/schemas"
)

var matching = []models.Model{barrier.HullWhite{}, barrier.AvellanedaZhu{}, intensity.JCIR{}, intensity.JCIRFactor{}}

// longCurves run from 6 months to 30 years.
var longCurves = map[string][]float64{
	"safe":       {5, 7, 12, 18, 24, 31, 43, 54, 60, 63, 66},
	"inverted":   {1500, 1450, 1300, 1180, 1100, 1040, 980, 930, 890, 870, 850},
	"distressed": {1200, 1700, 2200, 2400, 2480, 2500, 2480, 2450, 2440, 2440, 2440},
}

func longRequest(model models.Model, spreads []float64) *target.Request {
	var quotes []schemas.CDSQuote
	for i, tenor := range []schemas.Tenor{"6M", "1Y", "2Y", "3Y", "4Y", "5Y", "7Y", "10Y", "15Y", "20Y", "30Y"} {
		quotes = append(quotes, par(tenor, spreads[i]))
	}
	return asking(model, requestOn(trade, quotes...))
}

func asking(model models.Model, request *target.Request) *target.Request {
	request.Model, request.Parameters = model, model.Spec().Parameters
	return request
}

func TestModelsThatMatchEveryQuoteHaveTheDefaultProbabilitiesOfHazard(t *testing.T) {
	for name, spreads := range longCurves {
		want := mustFit(t, longRequest(intensity.Hazard{}, spreads))
		for _, model := range matching {
			got := mustFit(t, longRequest(model, spreads))
			same := slices.EqualFunc(got.DefaultProbabilities, want.DefaultProbabilities, func(a, b schemas.DefaultProbability) bool { return a.PD == b.PD })
			if !same || len(got.Doubts) > 0 {
				t.Errorf("%T on the %s curve gives %+v, with the doubts %q", model, name, got.DefaultProbabilities, got.Doubts)
			}
		}
	}
}

func TestModelsThatMatchEveryQuoteStopWhereTheCurveIsImpossible(t *testing.T) {
	for _, model := range matching {
		outcome := mustFit(t, asking(model, requestOn(trade, par("1Y", 1500), par("3Y", 400))))
		if len(outcome.Doubts) != 1 || !strings.Contains(outcome.Doubts[0], "impossible at 3Y") {
			t.Errorf("%T has the doubts %q", model, outcome.Doubts)
		}
		for _, knot := range outcome.Curves {
			if knot.Kind != schemas.CurveDiscount && knot.Date > *outcome.Residuals[0].Expiry {
				t.Errorf("%T publishes %+v", model, knot)
			}
		}
	}
}

// sagging is a barrier that is put too low.
type sagging struct{ barrier.HullWhite }

func (m sagging) Barrier(survival func(float64) float64, years float64) (times, levels []float64) {
	times, levels = m.HullWhite.Barrier(survival, years)
	levels[7] -= 0.05
	return times, levels
}

func TestABarrierThatMissesItsCurveIsSuspect(t *testing.T) {
	good, bad := mustFit(t, modelRequest(barrier.HullWhite{}, eni)), mustFit(t, modelRequest(sagging{}, eni))
	if miss := parameterOf(good, "barrier_error").Value; !(miss > 0 && miss < 1e-6) {
		t.Errorf("the barrier misses by %g", miss)
	}
	if len(bad.Doubts) != 1 || !strings.Contains(bad.Doubts[0], "at 2 years") || parameterOf(bad, "barrier_error").Value < 1e-4 {
		t.Errorf("got the doubts %q and %+v", bad.Doubts, parameterOf(bad, "barrier_error"))
	}
}

func TestThePublishedShiftTakesTheProcessToTheCurve(t *testing.T) {
	request := modelRequest(intensity.JCIRFactor{}, deutscheBank)
	outcome := mustFit(t, request)
	var values []float64
	for _, p := range request.Parameters {
		values = append(values, parameterOf(outcome, p.Name).Value)
	}
	var start, integral float64
	for i, r := range outcome.Residuals {
		integral += parameterOf(outcome, "shift_"+r.QuoteID).Value * (r.ExpiryYears - start)
		start = r.ExpiryYears
		got := fallingSurvival(intensity.JCIRFactor{}, []float64{start}, values, nil)[0] * math.Exp(-integral)
		if want := outcome.Curves[i].Value; math.Abs(got-want) > 1e-12 {
			t.Errorf("the survival to %s is %v, want %v", r.QuoteID, got, want)
		}
	}
}

func TestOnlyAShiftThatGoesBelowZeroIsFlagged(t *testing.T) {
	for level, want := range map[float64]bool{0.001: false, 0.05: true} {
		request := modelRequest(intensity.JCIR{}, eni)
		for i, value := range []float64{level, 0.5, level} {
			request.Parameters[i].Lower, request.Parameters[i].Upper = value, value
		}
		if outcome := mustFit(t, request); slices.Contains(outcome.Flags, flagNegativeShift) != want {
			t.Errorf("at the level %g the flags are %v, with %+v", level, outcome.Flags, parameterOf(outcome, "lowest_shift"))
		}
	}
}

func TestTheCreditBarrierFollowsASteepCurveWithItsClock(t *testing.T) {
	request := asking(barrier.CreditBarrier{},
		requestOn(trade, par("1Y", 40), par("2Y", 55), par("3Y", 70), par("5Y", 100), par("7Y", 120), par("10Y", 135)))
	request.View.Rates, request.Settings.Legs = []*market.Curve{market.FlatCurve(trade, 0.03)}, target.LegsThesis
	outcome, misses := mustFit(t, request), 0.0
	for _, r := range outcome.Residuals {
		misses = math.Hypot(misses, r.ModelValue-r.MarketValue)
	}
	if rmse := misses / math.Sqrt(6); !(rmse < 0.65) || len(outcome.Doubts) > 0 {
		t.Errorf("the fit misses by %.3f bp, want 0.6: %q", rmse, outcome.Doubts)
	}
}

// BenchmarkLongCurve starts a warm fit from that of spreads 2% lower.
func BenchmarkLongCurve(b *testing.B) {
	for name, model := range map[string]models.Model{
		"hull_white": matching[0], "avellaneda_zhu": matching[1], "jcir": matching[2], "jcir factor": matching[3], "credit_barrier": barrier.CreditBarrier{},
	} {
		for curve, spreads := range longCurves {
			before, prior := longRequest(model, spreads), map[string]float64{}
			for _, q := range before.View.CDS {
				*q.SpreadBP *= 0.98
			}
			for _, p := range mustFit(b, before).Parameters {
				prior[p.Name] = p.Value
			}
			for start, prior := range map[string]map[string]float64{"cold": nil, "warm": prior} {
				b.Run(name+"/"+curve+"/"+start, func(b *testing.B) {
					request := longRequest(model, spreads)
					for request.Prior = prior; b.Loop(); {
						mustFit(b, request)
					}
				})
			}
		}
	}
}

package rates

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

type simulated interface {
	models.ShortRate
	models.Simulator
}

// history simulates so many working days of a model, each with its curve at the tenors. With none, the curve is flat at
// the short rate.
func history(tb testing.TB, model simulated, p []float64, days int, tenors ...schemas.Tenor) *target.Request {
	tb.Helper()
	view, path, random := &target.View{Date: schemas.NewDate(2020, 1, 1)}, model.Start(p), rand.New(rand.NewPCG(1, 2))
	for len(view.Rates) < days {
		if view.Date++; view.Date.Weekday() == time.Saturday || view.Date.Weekday() == time.Sunday {
			continue
		}
		model.Step(&path, 1.0/261, p, random)
		curve := market.FlatCurve(view.Date, path.Factors[0])
		var pillars []market.Pillar
		for _, tenor := range tenors {
			date, logBond := tenor.From(view.Date), []float64{0}
			model.LogBonds(logBond, []float64{view.Date.YearsTo(date)}, append([]float64{path.Factors[0]}, p[1:]...))
			pillars = append(pillars, market.Pillar{Date: date, Value: math.Exp(logBond[0])})
			curve, _ = market.NewCurve(view.Date, pillars)
		}
		view.Rates = append(view.Rates, curve)
	}
	return &target.Request{Model: model, Parameters: model.Spec().Parameters, Settings: new(target.Defaults()), View: view}
}

var tenors = []schemas.Tenor{"3M", "1Y", "2Y", "5Y", "10Y", "30Y"}

func mustFit(t *testing.T, request *target.Request) *target.Outcome {
	t.Helper()
	outcome := new(target.Outcome)
	if err := (Target{}).Fit(t.Context(), request, outcome); err != nil || len(outcome.Doubts) > 0 {
		t.Fatal(err, outcome.Doubts)
	}
	return outcome
}

func TestAHistoryGivesBackItsParametersWithinTheirErrors(t *testing.T) {
	for model, truth := range map[simulated][]float64{
		intensity.Vasicek{}: {0.01, 3, 0.02, 0.02}, intensity.CIR{}: {0.03, 3, 0.04, 0.2}, intensity.CIR{Jumps: true}: {0.03, 3, 0.03, 0.1, 8, 0.01},
	} {
		outcome := mustFit(t, history(t, model, truth, 1500))
		for i, p := range outcome.Parameters[kappa:] {
			if p.StdError == nil || !(math.Abs(p.Value-truth[kappa+i]) < 3**p.StdError) {
				t.Errorf("%#v: got %+v, want %g", model, p, truth[kappa+i])
			}
		}
		if outcome.LogLikelihood == nil || !slices.Contains(outcome.Flags, FlagHistorical) {
			t.Errorf("%#v: got %+v", model, outcome)
		}
	}
}

func TestACurveIsFittedWithTheSigmaOfItsHistory(t *testing.T) {
	for model, truth := range map[simulated][]float64{intensity.Vasicek{}: {0.01, 0.4, 0.04, 0.02}, intensity.CIR{}: {0.02, 0.4, 0.05, 0.15}} {
		outcome := mustFit(t, history(t, model, truth, 800, tenors...))
		for i := kappa; i <= sigma; i++ {
			if p := outcome.Parameters[i]; !(math.Abs(p.Value/truth[i]-1) < 0.1) || (p.State == schemas.StateFixed) != (i == sigma) {
				t.Errorf("%#v: got %+v, want %g", model, p, truth[i])
			}
		}
		for i, r := range outcome.Residuals {
			knot := outcome.Curves[i]
			if *r.Tenor != tenors[i] || !(math.Abs(r.ModelValue-r.MarketValue) < 1) || math.Abs(-1e4*math.Log(knot.Value)/knot.Years-r.MarketValue) > 1e-8 {
				t.Errorf("%#v: got %+v and %+v", model, r, knot)
			}
		}
		if alone := mustFit(t, history(t, model, truth, 1, tenors...)); !slices.Contains(alone.Flags, FlagDefaultSigma) {
			t.Errorf("%#v: one day's curve has the flags %v", model, alone.Flags)
		}
	}
}

func TestWhatCannotBeFittedIsRefusedWithAdvice(t *testing.T) {
	negative := func(days int, tenors ...schemas.Tenor) *target.Request {
		request := history(t, intensity.Vasicek{}, []float64{-0.01, 1, -0.005, 0.002}, days, tenors...)
		request.Model, request.Parameters = intensity.CIR{}, intensity.CIR{}.Spec().Parameters
		return request
	}
	flat, mixed := negative(100), negative(100)
	flat.Settings.RatesFrom = target.RatesCurve
	mixed.Settings.RatesFrom, mixed.Settings.Method = target.RatesCurve, schemas.MethodMLE
	for words, request := range map[string]*target.Request{
		"--model vasicek, or a longer rate_tenor": negative(100), "lowest zero rate": negative(1, tenors...),
		"give a longer history": negative(10), "rates_from=history": flat, "does not suit": mixed,
	} {
		if err := (Target{}).Fit(t.Context(), request, new(target.Outcome)); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestARatesBlockFollowsTheCurveButNotOverTheUsersOwnValues(t *testing.T) {
	request := history(t, intensity.Vasicek{}, []float64{0.01, 0.4, 0.04, 0.01}, 1, tenors...)
	request.Settings.Fix = map[string]float64{"rate_sigma": 0.02}
	block, err := Block(t.Context(), process.MertonVasicek{}, request, new(target.Outcome))
	if _, overruled := block["rate_sigma"]; err != nil || overruled || !(math.Abs(block["rate_kappa"]-0.4)+math.Abs(block["rate_theta"]-0.04) < 1e-5) {
		t.Errorf("got %v, %v", block, err)
	}
}

package options

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func TestChainGivesBackItsModelAndAccountsForEveryQuote(t *testing.T) {
	quotes := trueChain(t, 3, 30, 91, 365, 730)
	request := hestonRequest(schemas.Records{Options: quotes})
	outcome := mustFit(t, request)
	wantTruth(t, outcome, 1e-4)
	if len(outcome.Doubts) > 0 || !outcome.DataAsOf.Equal(request.View.Session.Close(today)) {
		t.Errorf("got the doubts %q and data as of %s", outcome.Doubts, outcome.DataAsOf)
	}
	if spot := outcome.Parameters[len(truth)]; spot != (schemas.Parameter{Name: "spot", Value: 100, State: schemas.StateFixed}) {
		t.Errorf("got %+v", spot)
	}
	if len(outcome.Residuals) != outcome.Observations || outcome.Observations+len(outcome.Rejects) != len(quotes) {
		t.Errorf("%d quotes gave %d residuals and %d rejects", len(quotes), len(outcome.Residuals), len(outcome.Rejects))
	}
	if first := outcome.Rejects[0]; first.Reason != market.DropTooShort || *first.Line != 2 || !strings.HasPrefix(first.Detail, "2025-05-17 97.3") {
		t.Errorf("the first reject is %+v", first)
	}
}

func TestPublishedCurvesAndVolsRepriceTheQuotes(t *testing.T) {
	quotes := trueChain(t, 30, 91, 365)
	outcome := mustFit(t, hestonRequest(schemas.Records{Options: quotes}))
	for _, r := range outcome.Residuals {
		knot := func(kind schemas.CurveKind) float64 {
			return outcome.Curves[slices.IndexFunc(outcome.Curves, func(k schemas.Knot) bool { return k.Kind == kind && k.Years == r.ExpiryYears })].Value
		}
		q := quotes[slices.IndexFunc(quotes, func(q schemas.OptionQuote) bool { return contractName(&q) == r.QuoteID })]
		option := market.European{Type: q.Type, Forward: knot(schemas.CurveForward), Strike: *r.Strike, Years: r.ExpiryYears, Discount: knot(schemas.CurveDiscount)}
		if price := option.Price(r.ModelValue); math.Abs(price-(*q.Bid+*q.Ask)/2) > 1e-4 {
			t.Errorf("%s: the model gives %g, and the market is %g to %g", r.QuoteID, price, *q.Bid, *q.Ask)
		}
	}
}

func TestSurfaceIsFittedAsGiven(t *testing.T) {
	points := trueSurface(t, 2, 30, 365)
	slices.Reverse(points)
	before := slices.Clone(points)
	outcome := mustFit(t, hestonRequest(schemas.Records{VolSurface: points}))
	wantTruth(t, outcome, 1e-4)
	if outcome.Observations != len(points) || slices.ContainsFunc(outcome.Residuals, func(r schemas.Residual) bool { return r.Weight != 1 }) {
		t.Errorf("%d of %d points were fitted, or some with a weight", outcome.Observations, len(points))
	}
	if len(outcome.Doubts) > 0 || !reflect.DeepEqual(points, before) {
		t.Errorf("got the doubts %q, or the view was changed", outcome.Doubts)
	}
	points[0].Forward *= 1.01
	if outcome = mustFit(t, hestonRequest(schemas.Records{VolSurface: points})); !slices.Contains(outcome.Flags, flagMixedForwards) {
		t.Errorf("two forwards for one expiry gave the flags %v", outcome.Flags)
	}
}

func TestWeightsAndLossLimitThePullOfABadQuote(t *testing.T) {
	pull := func(bid, ask float64, weights target.Weights, loss target.Loss) float64 {
		quotes := trueChain(t, 30, 91, 365)
		q := &quotes[len(quotes)-8]
		q.Bid, q.Ask = new(*q.Bid+bid), new(*q.Ask+ask)
		request := hestonRequest(schemas.Records{Options: quotes})
		request.Settings.Weights, request.Settings.Loss, request.Settings.MinWidth = weights, loss, 1e-3
		others := slices.DeleteFunc(mustFit(t, request).Residuals, func(r schemas.Residual) bool { return r.QuoteID == contractName(q) })
		return target.RMSE(others)
	}
	if weighted, equal := pull(0, 1, target.WeightsBidAsk, target.LossSquared), pull(0, 1, target.WeightsEqual, target.LossSquared); weighted > equal/20 {
		t.Errorf("a wide market moves the rest by %g when weighted and %g when not", weighted, equal)
	}
	if huber, squared := pull(0.15, 0.15, target.WeightsBidAsk, target.LossHuber), pull(0.15, 0.15, target.WeightsBidAsk, target.LossSquared); huber > squared/2 {
		t.Errorf("a wrong market moves the rest by %g under Huber's loss and %g under squares", huber, squared)
	}
}

func TestSingleExpiryDoesNotPinDownKappaAndTheta(t *testing.T) {
	for _, days := range []int{14, 182, 1000} {
		request := hestonRequest(schemas.Records{Options: trueChain(t, days)})
		outcome := mustFit(t, request)
		for _, p := range outcome.Parameters[1:3] {
			if p.State != schemas.StateUnidentified || p.StdError != nil || !strings.Contains(strings.Join(outcome.Doubts, " "), p.Name) {
				t.Errorf("%d days: got %+v and the doubts %q", days, p, outcome.Doubts)
			}
		}
	}
	request := hestonRequest(schemas.Records{Options: trueChain(t, 182)})
	for _, i := range []int{1, 2} {
		request.Parameters[i].Lower, request.Parameters[i].Upper = truth[i], truth[i]
	}
	outcome := mustFit(t, request)
	if wantTruth(t, outcome, 1e-3); len(outcome.Doubts) > 0 {
		t.Errorf("with kappa and theta fixed, got the doubts %q", outcome.Doubts)
	}
}

func TestPoorFitIsJudgedRelativeToTheLevelOfVol(t *testing.T) {
	for zigzag, wantPoor := range map[float64]bool{0.05: false, 0.2: true} {
		for _, level := range []float64{0.5, 4} {
			points := trueSurface(t, 30, 91, 365)
			for i := range points {
				p := &points[i]
				p.Strike = p.Forward * math.Pow(p.Strike/p.Forward, level)
				p.ImpliedVol *= level * (1 + zigzag*float64(2*(i%2)-1))
			}
			flags := mustFit(t, hestonRequest(schemas.Records{VolSurface: points})).Flags
			if slices.Contains(flags, target.FlagPoorFit) != wantPoor {
				t.Errorf("errors of %g at %g times the vol gave the flags %v", zigzag, level, flags)
			}
		}
	}
}

func TestChainThatContradictsItselfIsDoubted(t *testing.T) {
	quotes := trueChain(t, 30, 91, 365)
	for i := range quotes {
		if q := &quotes[i]; i/2%2 == 0 { // Every other strike is from a day of much higher vol.
			q.Bid, q.Ask = new(*q.Bid+1), new(*q.Ask+1)
		}
	}
	if outcome := mustFit(t, hestonRequest(schemas.Records{Options: quotes})); !slices.Contains(outcome.Flags, flagInconsistent) {
		t.Errorf("got the flags %v", outcome.Flags)
	}
}

func TestBoundIsADoubtUnlessTheUserChoseIt(t *testing.T) {
	for _, chosen := range []bool{false, true} {
		request := hestonRequest(schemas.Records{VolSurface: trueSurface(t, 30, 91, 365)})
		request.Parameters[1].Upper = 2
		if chosen {
			request.Settings.Bounds = map[string][2]float64{"kappa": {0.01, 2}}
		}
		if outcome := mustFit(t, request); !slices.Contains(outcome.Flags, target.FlagAtBound) || (len(outcome.Doubts) == 0) != chosen {
			t.Errorf("chosen %v: got the flags %v and the doubts %q", chosen, outcome.Flags, outcome.Doubts)
		}
	}
}

func TestRefusalNamesTheSettingThatResolvesIt(t *testing.T) {
	calls := slices.DeleteFunc(trueChain(t, 30, 91, 365), func(q schemas.OptionQuote) bool { return q.Type == schemas.Put })
	for setting, c := range map[string]struct {
		quotes  []schemas.OptionQuote
		resolve func(r *target.Request)
	}{
		"min_days":   {trueChain(t, 4), func(r *target.Request) { r.Settings.MinDays = 0 }},
		"min_quotes": {trueChain(t, 91)[:14], func(r *target.Request) { r.Settings.Gates.Failed.MinQuotes = new(7) }},
		"dividend_yield": {calls, func(r *target.Request) {
			r.Settings.DividendYield, r.View.Rates = new(trueYield), []*market.Curve{market.FlatCurve(today, trueRate)}
		}},
	} {
		request := hestonRequest(schemas.Records{Options: c.quotes})
		var outcome target.Outcome
		err := Target{}.Fit(t.Context(), request, &outcome)
		if err == nil || !strings.Contains(err.Error(), setting) || !slices.Contains(outcome.Flags, target.FlagNoData) || len(outcome.Rejects) == 0 {
			t.Errorf("%s: got %v, the flags %v and %d rejects", setting, err, outcome.Flags, len(outcome.Rejects))
		}
		c.resolve(request)
		if got := target.RMSE(mustFit(t, request).Residuals); got > 1e-3 {
			t.Errorf("%s: once resolved, the error is %g", setting, got)
		}
	}
}

func TestDeclaredDividendReplacesTheExpectedOne(t *testing.T) {
	view := hestonRequest(schemas.Records{
		Options: trueChain(t, 250),
		Events: []schemas.Event{
			{Stamp: schemas.Stamp{Date: today - 70}, Type: schemas.Dividend, Value: new(0.5)},
			{Stamp: schemas.Stamp{Date: today + 20}, Type: schemas.Dividend, Value: new(0.6)},
			{Stamp: schemas.Stamp{Date: today + 30}, Type: schemas.Split, Value: new(2.0)},
		},
	}).View
	view.Facts.Dividends = []target.Dividend{
		{Date: schemas.NewDate(2024, 8, 31), Amount: 0.5, Every: "3M"}, {Date: today + 100, Amount: 3},
	}
	want := []market.Dividend{
		{Date: today + 20, Amount: 0.6}, {Date: schemas.NewDate(2025, 8, 31), Amount: 0.5},
		{Date: schemas.NewDate(2025, 11, 30), Amount: 0.5}, {Date: today + 100, Amount: 3},
	}
	if got := expectedDividends(view); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

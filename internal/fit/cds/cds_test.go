package cds

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/schemas"
)

var trade = schemas.NewDate(2025, 5, 14)

func par(tenor schemas.Tenor, bp float64) schemas.CDSQuote {
	return schemas.CDSQuote{Tenor: tenor, SpreadBP: &bp, QuoteType: schemas.ParSpread}
}

func quoted(tenor schemas.Tenor, bp, couponBP float64) schemas.CDSQuote {
	return schemas.CDSQuote{Tenor: tenor, SpreadBP: &bp, CouponBP: &couponBP, QuoteType: schemas.QuotedSpread}
}

func points(tenor schemas.Tenor, upfront, couponBP float64) schemas.CDSQuote {
	return schemas.CDSQuote{Tenor: tenor, Upfront: &upfront, CouponBP: &couponBP, QuoteType: schemas.PointsUpfront}
}

func with(q schemas.CDSQuote, edit func(*schemas.CDSQuote)) schemas.CDSQuote {
	edit(&q)
	return q
}

func recovering(q schemas.CDSQuote, recovery float64) schemas.CDSQuote {
	q.Recovery = &recovery
	return q
}

// requestOn dates the quotes, numbers their lines from 1, and discounts at 4%.
func requestOn(date schemas.Date, quotes ...schemas.CDSQuote) *target.Request {
	view := &target.View{Date: date, Rates: []*market.Curve{market.FlatCurve(date, 0.04)}}
	for i, q := range quotes {
		q.Date, q.Line = date, int32(i+1)
		view.CDS = append(view.CDS, q)
	}
	return &target.Request{Model: intensity.Hazard{}, Settings: new(target.Defaults()), View: view}
}

func mustFit(tb testing.TB, request *target.Request) *target.Outcome {
	tb.Helper()
	outcome := new(target.Outcome)
	if err := (Target{}).Fit(tb.Context(), request, outcome); err != nil {
		tb.Fatal(err)
	}
	return outcome
}

func reasons(outcome *target.Outcome) (list []schemas.Reason) {
	for _, reject := range outcome.Rejects {
		list = append(list, reject.Reason)
	}
	return list
}

func mixedCurve() *target.Request {
	return requestOn(trade, par("10Y", 420), par("1Y", 200), quoted("3Y", 300, 100), points("5Y", -0.05, 500))
}

func rebuild(t *testing.T, outcome *target.Outcome, kind schemas.CurveKind) *market.Curve {
	t.Helper()
	var pillars []market.Pillar
	for _, knot := range outcome.Curves {
		if knot.Kind == kind {
			pillars = append(pillars, market.Pillar{Date: knot.Date, Value: knot.Value})
		}
	}
	curve, err := market.NewCurve(trade, pillars)
	if err != nil {
		t.Fatal(err)
	}
	return curve
}

func TestPublishedKnotsRepriceTheQuotesAndMatchTheParameters(t *testing.T) {
	outcome := mustFit(t, mixedCurve())
	survival := rebuild(t, outcome, schemas.CurveSurvival)
	legs, err := market.PriceCDS(rebuild(t, outcome, schemas.CurveDiscount), survival,
		schemas.NewDate(2026, 6, 20), schemas.NewDate(2030, 6, 20))
	if err != nil {
		t.Fatal(err)
	}
	if spread, upfront := legs[0].ParSpread(0.4), legs[1].Upfront(0.05, 0.4).Clean; math.Abs(spread-0.02)+math.Abs(upfront+0.05) > 1e-13 {
		t.Errorf("1Y reprices at a spread of %g and 5Y at an upfront of %g", spread, upfront)
	}
	values := append(survival.Forwards(), 0.4)
	for i, name := range []string{"hazard_1Y", "hazard_3Y", "hazard_5Y", "hazard_10Y", "recovery"} {
		if p := outcome.Parameters[i]; p.Name != name || math.Abs(p.Value-values[i]) > 1e-14 || (p.State == schemas.StateFixed) != (i == 4) {
			t.Errorf("got %+v, want %s = %g", p, name, values[i])
		}
	}
	for _, r := range outcome.Residuals {
		if !(math.Abs(r.ModelValue-r.MarketValue) < 1e-8) || (r.CouponBP != nil) != (r.QuoteID == "3Y" || r.QuoteID == "5Y") {
			t.Errorf("residual %+v", r)
		}
	}
	for _, row := range outcome.DefaultProbabilities {
		if want := 1 - survival.At(row.HorizonYears); math.Abs(row.PD-want) > 1e-14 {
			t.Errorf("the PD at %g years is %g, want %g", row.HorizonYears, row.PD, want)
		}
	}
	if outcome.Method != schemas.MethodBootstrap || outcome.Observations != 4 || len(outcome.DefaultProbabilities) != 7 || outcome.Doubts != nil {
		t.Errorf("got %+v", outcome)
	}
}

func TestHorizonSpreadIsThatOfTheStandardContract(t *testing.T) {
	request := requestOn(trade, par("1Y", 200), par("5Y", 400))
	request.Settings.Horizons = []float64{1, 2.1, 5}
	rows := mustFit(t, request).DefaultProbabilities
	one, between, five := *rows[0].ParSpreadBP, *rows[1].ParSpreadBP, *rows[2].ParSpreadBP
	if math.Abs(one-200) > 1e-9 || math.Abs(five-400) > 1e-9 || between < 300 || between > 350 {
		t.Errorf("the spreads are %g, %g and %g", one, between, five)
	}
}

func TestResidualStatesCleanAccruedAndCash(t *testing.T) {
	r := mustFit(t, requestOn(trade, quoted("5Y", 300, 100))).Residuals[0]
	clean, accrued, cash := 1e7**r.CleanUpfront, 1e7**r.Accrued, 1e7**r.CashSettlement
	if max(math.Abs(clean-825_238.84), math.Abs(accrued-15_555.56), math.Abs(cash-809_683.28)) > 0.01 {
		t.Errorf("clean %.2f, accrued %.2f, cash %.2f", clean, accrued, cash)
	}
}

func TestUnusableQuotesAreRejectedAndTheRestKept(t *testing.T) {
	outcome := mustFit(t, requestOn(schemas.NewDate(2025, 7, 1),
		par("0M", 50), par("1M", 50), par("6M", 0), par("1Y", math.NaN()),
		with(par("2Y", 60), func(q *schemas.CDSQuote) { q.SpreadBP = nil }),
		with(par("3Y", 70), func(q *schemas.CDSQuote) { q.BidBP, q.AskBP = new(75.0), new(65.0) }),
		with(points("4Y", 0.01, 100), func(q *schemas.CDSQuote) { q.CouponBP = nil }),
		par("5Y", 100), par("5Y", 100),
		with(par("7Y", 0), func(q *schemas.CDSQuote) { q.SpreadBP, q.BidBP, q.AskBP = nil, new(110.0), new(130.0) }),
	))
	want := []schemas.Reason{
		reasonExpired, reasonNonstandardTenor, reasonBadPrice, reasonBadPrice, reasonNoPrice, reasonCrossed, reasonNoCoupon,
		reasonDuplicate,
	}
	if got := reasons(outcome); !slices.Equal(got, want) || *outcome.Rejects[7].Line != 8 {
		t.Errorf("rejected for %v, want %v", got, want)
	}
	if r := outcome.Residuals; len(r) != 2 || r[0].MarketValue != 100 || math.Abs(r[1].MarketValue-120) > 1e-12 || outcome.Doubts != nil {
		t.Errorf("kept %+v with the doubts %q", r, outcome.Doubts)
	}
}

func TestImpossibleCurveHasNoPDPastTheLastGoodMaturity(t *testing.T) {
	for cause, bp := range map[string][2]float64{"negative hazard": {1500, 400}, "out of reach": {150, 6000}} {
		outcome := mustFit(t, requestOn(trade, par("1Y", bp[0]), par("3Y", bp[1]), par("5Y", 1000)))
		if len(outcome.Doubts) != 1 || !strings.Contains(outcome.Doubts[0], "at 3Y") || !strings.Contains(outcome.Doubts[0], cause) {
			t.Errorf("got the doubts %q, want 3Y and %q", outcome.Doubts, cause)
		}
		if rows := outcome.DefaultProbabilities; len(rows) != 2 || rows[1].HorizonYears != 1 || len(outcome.Parameters) != 2 {
			t.Errorf("published %+v and %+v", rows, outcome.Parameters)
		}
		if got := reasons(outcome); !slices.Equal(got, []schemas.Reason{reasonInfeasible, reasonAfterInfeasible}) {
			t.Errorf("rejected for %v", got)
		}
	}
}

func TestFitFailsWithNothingToPublish(t *testing.T) {
	for words, quotes := range map[string][]schemas.CDSQuote{
		"no CDS quotes":           nil,
		"5Y: the spread is -1 bp": {par("5Y", -1)},
		"at 1Y (35 points":        {recovering(points("1Y", 0.35, 500), 0.7), par("5Y", 500)},
		"makes default certain":   {par("5Y", 1e6)},
	} {
		var outcome target.Outcome
		err := Target{}.Fit(t.Context(), requestOn(trade, quotes...), &outcome)
		if err == nil || !strings.Contains(err.Error(), words) || len(outcome.Rejects) != len(quotes) {
			t.Errorf("got %v and %d rejects, want %q and %d", err, len(outcome.Rejects), words, len(quotes))
		}
	}
}

func TestFlagsAndDoubts(t *testing.T) {
	for _, c := range []struct {
		flag    schemas.Flag
		suspect bool
		quotes  []schemas.CDSQuote
	}{
		{flagDefaultRecovery, false, []schemas.CDSQuote{par("5Y", 100)}},
		{flagSingleTenor, false, []schemas.CDSQuote{par("5Y", 100)}},
		{target.FlagExtrapolated, false, []schemas.CDSQuote{par("1Y", 30), par("5Y", 250)}},
		{flagAssumedCoupon, false, []schemas.CDSQuote{with(quoted("5Y", 700, 0), func(q *schemas.CDSQuote) { q.CouponBP = nil })}},
		{target.FlagUnidentified, false, []schemas.CDSQuote{par("10Y", 16000), par("20Y", 16000), par("30Y", 16000)}},
		{flagImplausibleSpread, true, []schemas.CDSQuote{par("1Y", 0.005), par("5Y", 0.0105)}},
		{flagImplausibleSpread, true, []schemas.CDSQuote{par("1Y", 80_000)}},
		{flagImplausibleShape, true, []schemas.CDSQuote{par("3Y", 80), par("5Y", 1050)}},
		{flagDoubtfulRecovery, true, []schemas.CDSQuote{recovering(par("5Y", 100), 40)}},
		{flagDoubtfulRecovery, true, []schemas.CDSQuote{recovering(par("1Y", 90), 0.4), recovering(par("5Y", 100), 0.2)}},
		{flagInconsistentQuote, true, []schemas.CDSQuote{with(par("5Y", 100), func(q *schemas.CDSQuote) { q.BidBP, q.AskBP = new(9.0), new(11.0) })}},
		{flagInconsistentQuote, true, []schemas.CDSQuote{with(quoted("5Y", 300, 100), func(q *schemas.CDSQuote) { q.Upfront = new(-0.0825) })}},
	} {
		outcome := mustFit(t, requestOn(trade, c.quotes...))
		if !slices.Contains(outcome.Flags, c.flag) || (outcome.Doubts != nil) != c.suspect {
			t.Errorf("%s: got the flags %v and the doubts %q", c.flag, outcome.Flags, outcome.Doubts)
		}
	}
	if clean := mustFit(t, requestOn(trade, recovering(par("1Y", 50), 0.4), par("10Y", 130))); clean.Flags != nil {
		t.Errorf("an ordinary curve has the flags %v", clean.Flags)
	}
}

func TestSettingsComeBeforeQuotesAndDates(t *testing.T) {
	request := requestOn(schemas.NewDate(2025, 7, 1), recovering(par("5Y", 100), 0.25))
	byDefault := mustFit(t, request)
	request.Settings.Recovery, request.Settings.Roll = new(0.5), market.RollQuarterly
	set := mustFit(t, request)
	if byDefault.Parameters[1].Value != 0.25 || *byDefault.Residuals[0].Expiry != schemas.NewDate(2030, 6, 20) {
		t.Errorf("by default: %+v to %s", byDefault.Parameters, byDefault.Residuals[0].Expiry)
	}
	if set.Parameters[1].Value != 0.5 || *set.Residuals[0].Expiry != schemas.NewDate(2030, 9, 20) {
		t.Errorf("as set: %+v to %s", set.Parameters, set.Residuals[0].Expiry)
	}
}

func TestMissingRatesAreZeroAndFlagged(t *testing.T) {
	request := requestOn(trade, par("5Y", 100))
	request.View.Rates = nil
	outcome := mustFit(t, request)
	if !slices.Contains(outcome.Flags, target.FlagZeroRate) || rebuild(t, outcome, schemas.CurveDiscount).At(5) != 1 {
		t.Errorf("got the flags %v and the curves %v", outcome.Flags, outcome.Curves)
	}
}

func TestAgeRunsFromTheNewestQuoteUsed(t *testing.T) {
	friday := schemas.NewDate(2025, 9, 19)
	request := requestOn(friday, par("1Y", 50), par("5Y", 100), par("7Y", 1))
	for i := range request.View.CDS {
		request.View.CDS[i].Time = new(request.View.Session.At(friday, time.Duration(10+i)*time.Hour))
	}
	request.View.Date = friday + 3
	outcome := mustFit(t, request)
	if want := *request.View.CDS[1].Time; !outcome.DataAsOf.Equal(want) || !slices.Contains(outcome.Flags, flagRolled) {
		t.Errorf("the data are as of %s with the flags %v, want %s and %s", outcome.DataAsOf, outcome.Flags, want, flagRolled)
	}
}

func TestEveryMethodFindsTheBootstrappedCurve(t *testing.T) {
	want := mustFit(t, mixedCurve()).Parameters
	for _, method := range (Target{}).Methods(intensity.Hazard{}) {
		request := mixedCurve()
		request.Settings.Method = method
		got := mustFit(t, request)
		same := func(a, b schemas.Parameter) bool { return a.Name == b.Name && math.Abs(a.Value/b.Value-1) < 1e-7 }
		if !slices.EqualFunc(got.Parameters, want, same) || got.Doubts != nil || got.Evaluations == 0 {
			t.Errorf("%s: got %v with the doubts %q, want %v", method, got.Parameters, got.Doubts, want)
		}
	}
}

func TestSearchStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	request := mixedCurve()
	request.Settings.Method = schemas.MethodAnnealing
	if err := (Target{}).Fit(ctx, request, new(target.Outcome)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAnyQuotesAreAccountedForAndPublishOnlyNumbers(t *testing.T) {
	tenors := rapid.SampledFrom([]schemas.Tenor{"0M", "1M", "3M", "6M", "1Y", "3Y", "5Y", "10Y", "30Y", "100Y"})
	spreads := rapid.OneOf(rapid.Float64Range(50, 300), rapid.Float64Range(0, 30_000), rapid.Float64())
	record := rapid.Custom(func(t *rapid.T) schemas.CDSQuote {
		tenor, bp := tenors.Draw(t, "tenor"), spreads.Draw(t, "bp")
		return rapid.SampledFrom([]schemas.CDSQuote{par(tenor, bp), quoted(tenor, bp, 500), points(tenor, bp/1e4-0.02, 100)}).Draw(t, "type")
	})
	testenv.Check(t, func(t *rapid.T) {
		quotes := rapid.SliceOfN(record, 1, 6).Draw(t, "quotes")
		var outcome target.Outcome
		err := Target{}.Fit(t.Context(), requestOn(trade+schemas.Date(rapid.IntRange(0, 365).Draw(t, "day")), quotes...), &outcome)
		if len(outcome.Residuals)+len(outcome.Rejects) != len(quotes) || (err == nil) != (len(outcome.Residuals) > 0) {
			t.Fatalf("%d residuals and %d rejects for %d quotes (%v)", len(outcome.Residuals), len(outcome.Rejects), len(quotes), err)
		}
		if _, err := json.Marshal(outcome); err != nil {
			t.Fatal(err)
		}
		previous := 0.0
		for _, row := range outcome.DefaultProbabilities {
			if row.PD < previous || row.PD > 1 {
				t.Fatalf("a PD of %v follows %v", row.PD, previous)
			}
			previous = row.PD
		}
	})
}

func BenchmarkFit(b *testing.B) {
	var quotes []schemas.CDSQuote
	for i, tenor := range []schemas.Tenor{"6M", "1Y", "2Y", "3Y", "4Y", "5Y", "7Y", "10Y", "15Y", "20Y", "30Y"} {
		quotes = append(quotes, par(tenor, 100+15*float64(i)))
	}
	request := requestOn(trade, quotes...)
	b.ReportAllocs()
	for b.Loop() {
		mustFit(b, request)
	}
}

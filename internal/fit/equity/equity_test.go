package equity

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

func TestFitRecoversASimulatedFirm(t *testing.T) {
	r := fitAfter(t, unchanged)
	r.expectVerdict("")
	r.expect("asset_vol", trueVol, 2**r.parameter("asset_vol").StdError/trueVol)
	r.expect("default_point", debt, 1e-15)
	r.expect("asset_drift", rate+0.25*r.value("asset_vol"), 1e-15)
	if r.Method != schemas.MethodMLE || r.Observations != 252 || *r.AIC != 4-2**r.LogLikelihood {
		t.Errorf("method %s, %d observations, AIC %g", r.Method, r.Observations, *r.AIC)
	}
	if s := newScene(); !r.DataAsOf.Equal(s.Session.Close(s.Date)) {
		t.Errorf("data as of %s", r.DataAsOf)
	}
}

func TestPublishedParametersAndKnotsRebuildTheResult(t *testing.T) {
	var today schemas.Date
	r := fitAfter(t, func(s *scene) {
		today, s.DebtMaturity = s.Date, 2
		s.Rates[lastBar], _ = market.NewCurve(today, []market.Pillar{{Date: today + 365, Value: 0.97}, {Date: today + 1825, Value: 0.78}})
	})
	firm := process.MertonFirm{
		Assets: r.value("asset_value"), Vol: r.value("asset_vol"), Debt: r.value("default_point"),
		Maturity: r.value("debt_maturity"), Rate: r.value("rate"),
	}
	r.expect("equity_value", firm.EquityValue(), 1e-12)
	r.expect("distance_to_default", firm.DistanceToDefault(r.value("asset_drift")), 1e-12)

	var pillars []market.Pillar
	for _, knot := range r.Curves {
		pillars = append(pillars, market.Pillar{Date: knot.Date, Value: knot.Value})
	}
	discount, err := market.NewCurve(today, pillars)
	if err != nil || len(r.DefaultProbabilities) != 14 {
		t.Fatal(err, r.DefaultProbabilities)
	}
	for _, p := range r.DefaultProbabilities {
		drift := discount.Rate(p.HorizonYears)
		if p.Measure == schemas.Physical {
			drift += r.value("sharpe_ratio") * firm.Vol
		}
		firm.Maturity = p.HorizonYears
		if want := firm.DefaultProbability(drift); math.Abs(p.PD/want-1) > 1e-10 {
			t.Errorf("%+v, want %g", p, want)
		}
	}
}

// otherFirm is a model that the target knows only by its capability.
type otherFirm struct{ process.Merton }

func TestEveryLikelihoodMethodFindsTheSameMaximumForAnyFirm(t *testing.T) {
	want := fitAfter(t, unchanged)
	for _, method := range (Target{}).Methods(otherFirm{}) {
		t.Run(string(method), func(t *testing.T) {
			r := fitAfter(t, func(s *scene) { s.model, s.Method = otherFirm{}, method })
			r.expectVerdict("")
			r.expectSameFirm(want, 1e-5)
			if got, want := *r.parameter("asset_vol").StdError, *want.parameter("asset_vol").StdError; math.Abs(got/want-1) > 1e-3 {
				t.Errorf("standard error %g, want %g", got, want)
			}
		})
	}
	if got := (Target{}).Methods(otherFirm{}); !slices.Equal(got, search.LikelihoodMethods()) {
		t.Errorf("methods %v", got)
	}
}

func TestMertonMethodsHonourFixAndBounds(t *testing.T) {
	for _, method := range []schemas.Method{"mle", "annealing", "kmv", "two_equation", "naive"} {
		t.Run(string(method), func(t *testing.T) {
			fixed := fitAfter(t, func(s *scene) {
				s.Method = method
				s.parameters[0].Lower, s.parameters[0].Upper, s.parameters[1].Lower, s.parameters[1].Upper = 0.3, 0.3, 0.07, 0.07
			})
			fixed.expectVerdict("")
			for name, value := range map[string]float64{"asset_vol": 0.3, "asset_drift": 0.07} {
				if got := fixed.parameter(name); got.Value != value || got.State != schemas.StateFixed {
					t.Errorf("%+v, want it fixed at %g", got, value)
				}
			}
			bounded := fitAfter(t, func(s *scene) { s.Method, s.parameters[0].Upper = method, 0.05 })
			bounded.expect("asset_vol", 0.05, 1e-6)
			bounded.expectVerdict("bounds.asset_vol", target.FlagAtBound)
		})
	}
}

func TestOtherEstimatorsFollowTheirDefinitions(t *testing.T) {
	mle := fitAfter(t, unchanged)
	fitAfter(t, func(s *scene) { s.Method = schemas.MethodKMV }).expectSameFirm(mle, 1e-3)
	fitAfter(t, func(s *scene) { s.Method = schemas.MethodTwoEquation }).expectSameFirm(mle, 0.2)

	naive, prices := fitAfter(t, func(s *scene) { s.Method = schemas.MethodNaive }), newScene().Equity
	naive.expect("asset_value", naive.value("equity_value")+debt, 1e-15)
	naive.expect("asset_drift", *prices[lastBar].Close / *prices[lastBar-252].Close - 1, 1e-12)
}

func TestEstimatedDriftIsUsedOnlyOnRequest(t *testing.T) {
	r := fitAfter(t, func(s *scene) { s.Drift = target.DriftEstimated })
	if got, want := r.parameter("asset_drift"), fitAfter(t, unchanged).parameter("estimated_drift"); got.Value != want.Value || got.StdError == nil {
		t.Errorf("%+v, want %+v", got, want)
	}
}

func TestFitSaysWhenItsInputsAreInDoubt(t *testing.T) {
	noRates := fitAfter(t, func(s *scene) { s.Rates = nil })
	noRates.expectVerdict("", target.FlagZeroRate)
	noRates.expect("rate", 0, 0)

	fitAfter(t, func(s *scene) { s.Step = 1.0 / 52 }).expectVerdict("set step to", flagStepMismatch)
	fitAfter(t, func(s *scene) { s.scalePrices(0, bars, 1e6) }).expectVerdict("whole units", flagLeverage)
	fitAfter(t, func(s *scene) { s.Equity = s.Equity[200:] }).expectVerdict("", flagShortWindow)
}

func TestAVolatilityThatTheReturnsDoNotDetermineIsUnidentified(t *testing.T) {
	r := fitAfter(t, func(s *scene) { s.Window = 5 })
	r.expectVerdict("do not determine asset_vol", target.FlagUnidentified)
	if state := r.parameter("asset_vol").State; state != schemas.StateUnidentified {
		t.Errorf("asset_vol is %s", state)
	}
}

func TestTooLittleDataFailsWithWhatWouldWork(t *testing.T) {
	for advice, change := range map[string]func(s *scene){
		"daily history of close": func(s *scene) { s.Equity = nil },
		"lower min_returns":      func(s *scene) { s.Equity = s.Equity[bars-60:] },
		"give one with":          func(s *scene) { s.BalanceSheets = nil },
		"has not moved": func(s *scene) {
			s.giveVolumes()
			s.eachBar(func(_ int, bar *schemas.EquityBar) { *bar.Close = 5 })
		},
		"give shares_outstanding": func(s *scene) { s.BalanceSheets, s.BalanceSheets[0].SharesOutstanding = s.BalanceSheets[:1], nil },
		"cannot default": func(s *scene) {
			s.BalanceSheets = []schemas.BalanceSheet{{SharesOutstanding: new(shares), LongTermDebt: new(0.0)}}
		},
		"set step": func(s *scene) {
			s.eachBar(func(i int, bar *schemas.EquityBar) { bar.Date = s.Date - schemas.Date(30*(lastBar-i)) })
		},
	} {
		s, outcome := newScene(), target.Outcome{}
		change(s)
		err := Target{}.Fit(t.Context(), s.request(), &outcome)
		if err == nil || !strings.Contains(err.Error(), advice) || !slices.Contains(outcome.Flags, target.FlagNoData) {
			t.Errorf("got %v with flags %v, want %q", err, outcome.Flags, advice)
		}
	}
}

func TestDamagedDataNeverGiveABadNumberOrChangeTheView(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		odd := rapid.SampledFrom([]*float64{nil, new(0.0), new(-1.0), new(1e-9), new(0.5), new(1.0), new(2.0), new(1e15), new(math.Inf(1))})
		type damage struct {
			bar, field int
			value      *float64
		}
		damages := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) damage {
			return damage{lastBar - rapid.IntRange(0, lastBar).Draw(t, "bar"), rapid.IntRange(0, 10).Draw(t, "field"), odd.Draw(t, "value")}
		}), 1, 30).Draw(t, "damages")
		build := func() *scene {
			s := newScene()
			for _, d := range damages {
				bar, sheet := &s.Equity[d.bar], &s.BalanceSheets[d.bar%len(s.BalanceSheets)]
				s.declareSplit(d.bar, 1)
				*[]**float64{
					&bar.Close, &bar.AdjustedClose, &bar.MarketCap, &bar.SharesOutstanding, &bar.Return, &bar.Volume, &s.Events[len(s.Events)-1].Value,
					&sheet.SharesOutstanding, &sheet.ShortTermDebt, &sheet.LongTermDebt, &sheet.TotalLiabilities,
				}[d.field] = d.value
			}
			return s
		}
		s, outcome := build(), target.Outcome{}
		s.Method = rapid.SampledFrom([]schemas.Method{"mle", "two_equation", "naive"}).Draw(t, "method")
		if err := (Target{}).Fit(t.Context(), s.request(), &outcome); err == nil {
			for _, p := range outcome.Parameters {
				if math.IsNaN(p.Value) || math.IsInf(p.Value, 0) {
					t.Fatalf("%+v", p)
				}
			}
		}
		if diff := cmp.Diff(build().Records, s.Records); diff != "" {
			t.Fatal(diff)
		}
	})
}

// BenchmarkFit covers cleaning, estimation and publishing, for a firm whose debt is 30 times its equity.
func BenchmarkFit(b *testing.B) {
	s := newScene()
	s.scalePrices(0, bars, 0.06)
	request := s.request()
	b.ReportAllocs()
	for b.Loop() {
		if err := (Target{}).Fit(b.Context(), request, &target.Outcome{}); err != nil {
			b.Fatal(err)
		}
	}
}

package cds

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/simulate"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// These are the curves of 26 June 2014 in table 4.2 of Hekimoglu (2018).
var (
	deutscheBank = []float64{44.23, 57.83, 89.07, 116.37, 143.73, 164.43, 177.15, 186.25}
	eni          = []float64{27.39, 40.71, 77.00, 101.89, 125.11, 142.28, 148.53, 151.79}
)

func modelRequest(model models.Model, spreads []float64) *target.Request {
	var quotes []schemas.CDSQuote
	for i, tenor := range []schemas.Tenor{"6M", "1Y", "2Y", "3Y", "4Y", "5Y", "7Y", "10Y"}[:len(spreads)] {
		quotes = append(quotes, par(tenor, spreads[i]))
	}
	request := requestOn(trade, quotes...)
	request.Model, request.Parameters = model, model.Spec().Parameters
	request.View.Rates = []*market.Curve{market.FlatCurve(trade, 0.0045)}
	return request
}

func parameterOf(outcome *target.Outcome, name string) schemas.Parameter {
	if i := slices.IndexFunc(outcome.Parameters, func(p schemas.Parameter) bool { return p.Name == name }); i >= 0 {
		return outcome.Parameters[i]
	}
	return schemas.Parameter{}
}

func TestTheErrorsOfHekimoglusCurvesAreReachedUnderItsLegs(t *testing.T) {
	for _, c := range []struct {
		model   models.Model
		spreads []float64
		want    float64
	}{
		{process.VarianceGamma{}, deutscheBank, 2.25}, {process.VarianceGamma{}, eni, 2.55},
		{intensity.CIR{}, deutscheBank, 4.79}, {intensity.CIR{}, eni, 4.91},
	} {
		request := modelRequest(c.model, c.spreads)
		request.Settings.Legs = target.LegsThesis
		outcome := mustFit(t, request)
		if got := rmseOf(outcome); !(got < c.want+0.005) || len(outcome.Doubts) > 0 {
			t.Errorf("%s misses by %.4f bp, want %g: %+v %q", c.model.Spec().Name, got, c.want, outcome.Parameters, outcome.Doubts)
		}
	}
}

func TestLeverageComesFromTheSettingOrElseTheBalanceSheetOrElseTheDefault(t *testing.T) {
	firm := simulate.NewFirm("A", trade, 1)
	history := firm.Equity(5)
	price := *history.Equity[4].Close
	for want, edit := range map[float64]func(*target.Request){
		0.5: func(*target.Request) {},
		0.3: func(r *target.Request) { r.View.Equity, r.Settings.Leverage = history.Equity, new(0.3) },
		firm.Debt / (firm.Debt + price): func(r *target.Request) {
			r.View.Equity, r.View.BalanceSheets, r.View.AsOf = history.Equity, history.BalanceSheets, r.View.Session.End(trade)
		},
	} {
		request := modelRequest(process.Merton{}, eni)
		edit(request)
		outcome := mustFit(t, request)
		got := parameterOf(outcome, "leverage")
		if !(math.Abs(got.Value-want) < 1e-9) || got.State != schemas.StateFixed || slices.Contains(outcome.Flags, target.FlagDefaultLeverage) != (want == 0.5) {
			t.Errorf("got %+v with %v, want %g", got, outcome.Flags, want)
		}
		if !slices.Contains(outcome.Flags, target.FlagPoorFit) || parameterOf(outcome, "asset_drift").Name != "" {
			t.Errorf("lognormal assets cannot give short spreads, and show no drift, but got %v and %+v", outcome.Flags, outcome.Parameters)
		}
	}
}

func TestPhysicalProbabilitiesNeedADeterminedAssetVolatility(t *testing.T) {
	for _, c := range []struct {
		model     models.Model
		leverage  *float64
		published bool
	}{{process.Merton{}, new(0.3), true}, {process.Merton{}, nil, false}, {process.Heston{}, new(0.3), false}} {
		request := modelRequest(c.model, []float64{60, 70, 90, 110, 130, 150})
		request.Settings.Leverage = c.leverage
		outcome := mustFit(t, request)
		physical := slices.ContainsFunc(outcome.DefaultProbabilities, func(row schemas.DefaultProbability) bool { return row.Measure == schemas.Physical })
		if physical != c.published || slices.Contains(outcome.Flags, FlagNoPhysical) == c.published {
			t.Errorf("%s: physical is %t, with %v and %+v", c.model.Spec().Name, physical, outcome.Flags, outcome.Parameters)
		}
	}
}

func TestAParameterOnABoundIsFlaggedEvenIfItIsUnidentified(t *testing.T) {
	request := modelRequest(process.Heston{}, eni)
	request.Parameters[1].Upper = 10 // This curve wants a far higher kappa.
	outcome := mustFit(t, request)
	onBound := slices.ContainsFunc(request.Parameters, func(p models.Parameter) bool {
		got := parameterOf(outcome, p.Name)
		return got.State == schemas.StateUnidentified && min(got.Value-p.Lower, p.Upper-got.Value) < 1e-6
	})
	if !onBound || !slices.Contains(outcome.Flags, target.FlagAtBound) {
		t.Errorf("%+v has the flags %v", outcome.Parameters, outcome.Flags)
	}
}

func TestNoMoreParametersAreFittedThanTheCurveCanDetermine(t *testing.T) {
	for want, spreads := range map[string][]float64{"v0 theta sigma rho jump_intensity": eni, "v0 theta": eni[:2]} {
		request := modelRequest(process.Bates{}, spreads)
		request.Settings.Method = schemas.MethodLeastSquares
		var free []string
		for _, p := range mustFit(t, request).Parameters {
			if p.State != schemas.StateFixed && p.State != schemas.StateDerived {
				free = append(free, p.Name)
			}
		}
		if got := strings.Join(free, " "); got != want {
			t.Errorf("%d quotes freed %q, want %q", len(spreads), got, want)
		}
	}
}

func TestAModelPublishesNothingPastAnImpossibleQuote(t *testing.T) {
	outcome := mustFit(t, modelRequest(process.Merton{}, []float64{1500, 1500, 1400, 300}))
	end := *outcome.Residuals[2].Expiry
	if !slices.Contains(outcome.Flags, FlagInfeasible) ||
		slices.ContainsFunc(outcome.DefaultProbabilities, func(row schemas.DefaultProbability) bool { return row.HorizonYears > 2 }) ||
		slices.ContainsFunc(outcome.Curves, func(k schemas.Knot) bool { return k.Kind == schemas.CurveSurvival && k.Date > end }) {
		t.Errorf("got %+v", outcome)
	}
}

func TestACurveThatNeedsAnInfiniteMeanSaysSo(t *testing.T) {
	outcome := mustFit(t, modelRequest(process.NIG{}, []float64{60, 120, 300, 480, 620, 720, 800, 820}))
	if len(outcome.Doubts) == 0 || !strings.Contains(outcome.Doubts[0], "finite mean") {
		t.Errorf("the doubts are %q, at %+v", outcome.Doubts, outcome.Parameters)
	}
}

func TestOneCurveNeverMeasuresALoading(t *testing.T) {
	outcome := mustFit(t, modelRequest(process.VarianceGammaFactor{}, deutscheBank))
	if loading := parameterOf(outcome, "loading"); loading.State != schemas.StateUnidentified || loading.StdError != nil {
		t.Errorf("got %+v", loading)
	}
}

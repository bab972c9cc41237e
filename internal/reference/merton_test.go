package reference

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"iter"
	"math"
	"os"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// mertonInputs holds each input under every name that a thesis gives it. A case sets one name of each.
type mertonInputs struct {
	AssetValue float64 `json:"asset_value"`
	Spot       float64 `json:"spot"`

	DebtFace  float64 `json:"debt_face"`
	Debt      float64 `json:"debt"`
	Threshold float64 `json:"default_threshold"`

	AssetVol float64 `json:"asset_vol"`
	Sigma    float64 `json:"sigma_1"`

	Maturity      float64 `json:"maturity"`
	MaturityYears float64 `json:"maturity_years"`
	Horizon       float64 `json:"horizon"`
	HorizonYears  float64 `json:"horizon_years"`

	AssetDrift *float64 `json:"asset_drift"`
	Drift      *float64 `json:"drift"`
	Mu         *float64 `json:"mu_1"`

	EquityVol        float64 `json:"equity_vol"`
	EquityVolatility float64 `json:"equity_volatility"`

	TimeStep float64 `json:"time_step"`
	DtYears  float64 `json:"dt_years"`

	Rate              float64   `json:"rate"`
	DividendYield     float64   `json:"dividend_yield"`
	Strike            float64   `json:"strike"`
	OptionExpiry      float64   `json:"option_expiry"`
	Recovery          float64   `json:"recovery"`
	PaymentsPerYear   int       `json:"payments_per_year"`
	PhysicalPD        float64   `json:"physical_pd"`
	SharpeRatio       float64   `json:"sharpe_ratio"`
	EquityValue       float64   `json:"equity_value"`
	PastReturn        float64   `json:"past_year_equity_return"`
	EquityValues      []float64 `json:"equity_values"`
	Thresholds        []float64 `json:"default_thresholds"`
	Dataset           string    `json:"dataset"`
	ThresholdFraction float64   `json:"threshold_fraction"`
}

func (in *mertonInputs) maturity() float64 {
	return cmp.Or(in.Maturity, in.MaturityYears, in.Horizon, in.HorizonYears)
}

func (in *mertonInputs) drift() float64 { return *cmp.Or(in.AssetDrift, in.Drift, in.Mu, &in.Rate) }

func (in *mertonInputs) point() firm.Point {
	return firm.Point{Equity: in.EquityValue, Debt: cmp.Or(in.DebtFace, in.Debt, in.Threshold, in.Strike), Rate: in.Rate}
}

// firm returns the firm that the case describes, either outright or by its equity's value and volatility.
func (in *mertonInputs) firm() (process.MertonFirm, error) {
	if in.EquityValue != 0 {
		solved, _, err := in.point().TwoEquation(cmp.Or(in.EquityVol, in.EquityVolatility), in.maturity())
		return solved, err
	}
	return process.MertonFirm{
		Assets: cmp.Or(in.AssetValue, in.Spot) * math.Exp(-in.DividendYield*in.maturity()), Vol: cmp.Or(in.AssetVol, in.Sigma),
		Debt: in.point().Debt, Maturity: in.maturity(), Rate: in.Rate,
	}, nil
}

func (in *mertonInputs) history() *firm.History {
	at := func(i int) firm.Point {
		point := firm.Point{Equity: in.EquityValues[i], Debt: in.DebtFace, Rate: in.Rate}
		if in.Thresholds != nil {
			point.Debt = in.Thresholds[i]
		}
		return point
	}
	returns := make([]firm.Return, len(in.EquityValues)-1)
	for i := range returns {
		returns[i] = firm.Return{From: at(i), To: at(i + 1)}
	}
	return firm.NewHistory(returns, cmp.Or(in.TimeStep, in.DtYears), in.maturity())
}

func init() {
	registerMertonFirm()
	registerMertonEstimators()
	register("merton", "risk_neutral_pd_from_physical", func(_ *testing.T, in mertonInputs) (float64, error) {
		// Any firm with that physical probability will do. This one has a volatility of 1 and a rate of 0.
		years := in.maturity()
		logCover := -mathext.NormalQuantile(in.PhysicalPD)*math.Sqrt(years) - (in.SharpeRatio-0.5)*years
		return process.MertonFirm{Assets: math.Exp(logCover), Vol: 1, Debt: 1, Maturity: years}.DefaultProbability(0), nil
	})
	register("merton_naive", "distance_to_default", func(_ *testing.T, in mertonInputs) (float64, error) {
		return in.point().Naive(in.EquityVol, in.maturity()).DistanceToDefault(in.PastReturn), nil
	})
	register("merton", "equity_log_likelihood", func(_ *testing.T, in mertonInputs) (float64, error) {
		return in.history().LogLikelihood(process.Merton{}, []float64{in.Sigma, in.drift()}), nil
	})
	register("merton", "max_equity_log_likelihood", mertonOnDataset)
}

func registerMertonFirm() {
	type mertonFirm = process.MertonFirm
	add := func(value func(f mertonFirm, in *mertonInputs) float64, quantities ...string) {
		evaluate := func(_ *testing.T, in mertonInputs) (float64, error) {
			f, err := in.firm()
			return value(f, &in), err
		}
		for _, quantity := range quantities {
			register("merton", quantity, evaluate)
			register("merton_two_equation", quantity, evaluate)
		}
	}
	add(func(f mertonFirm, _ *mertonInputs) float64 { return f.Assets }, "asset_value")
	add(func(f mertonFirm, _ *mertonInputs) float64 { return f.Vol }, "asset_vol", "asset_volatility")
	add(func(f mertonFirm, _ *mertonInputs) float64 { return f.EquityValue() }, "equity_value")
	add(func(f mertonFirm, _ *mertonInputs) float64 { return f.DebtValue() }, "debt_value")
	add(func(f mertonFirm, _ *mertonInputs) float64 { return f.CreditSpread() }, "credit_spread")
	add(func(f mertonFirm, _ *mertonInputs) float64 { return f.DefaultProbability(f.Rate) }, "risk_neutral_pd")
	add(func(f mertonFirm, in *mertonInputs) float64 { return f.DefaultProbability(in.drift()) },
		"physical_pd", "default_probability", "default_probability_real_world")
	add(func(f mertonFirm, in *mertonInputs) float64 { return f.DistanceToDefault(in.drift()) }, "distance_to_default")
	add(func(f mertonFirm, in *mertonInputs) float64 { return f.LossGivenDefault(in.drift()) }, "expected_lgd")
	add(func(f mertonFirm, _ *mertonInputs) float64 { // A put on the assets is the debt's expected loss.
		return f.Debt * math.Exp(-f.Rate*f.Maturity) * f.DefaultProbability(f.Rate) * f.LossGivenDefault(f.Rate)
	}, "put_price")
	add(func(f mertonFirm, in *mertonInputs) float64 {
		return f.TerminalCDSSpread(in.Recovery, in.PaymentsPerYear)
	}, "terminal_cds_par_spread")
	add(func(f mertonFirm, in *mertonInputs) float64 {
		call, _ := f.EquityOptions(in.Strike, in.OptionExpiry)
		return call
	}, "equity_call")
	add(func(f mertonFirm, in *mertonInputs) float64 {
		_, put := f.EquityOptions(in.Strike, in.OptionExpiry)
		return put
	}, "equity_put")
}

func registerMertonEstimators() {
	p := process.Merton{}.Spec().Parameters
	bounds := firm.Bounds{
		Vol: firm.Interval{Lower: p[0].Lower, Upper: p[0].Upper}, Drift: firm.Interval{Lower: p[1].Lower, Upper: p[1].Upper},
	}
	add := func(model, quantity string, value func(h *firm.History) float64) {
		register(model, quantity, func(_ *testing.T, in mertonInputs) (float64, error) { return value(in.history()), nil })
	}
	add("merton_kmv", "asset_vol", func(h *firm.History) float64 { return h.KMV(bounds).Vol })
	add("merton_kmv", "asset_drift", func(h *firm.History) float64 { return h.KMV(bounds).Drift })
	add("merton_duan_mle", "asset_vol", func(h *firm.History) float64 { return h.MLE(bounds).Vol })
	add("merton_duan_mle", "asset_drift", func(h *firm.History) float64 { return h.MLE(bounds).Drift })
	add("merton_duan_mle", "asset_vol_std_error", func(h *firm.History) float64 { return h.MLE(bounds).VolError })
	add("merton_duan_mle", "asset_drift_std_error", func(h *firm.History) float64 { return h.MLE(bounds).DriftError })
	register("merton_duan_mle", "max_log_likelihood", func(_ *testing.T, in mertonInputs) (float64, error) {
		// This thesis gives the density of the equity values, and recal that of their logarithms.
		logLikelihood := in.history().MLE(bounds).LogLikelihood
		for _, value := range in.EquityValues[1:] {
			logLikelihood -= math.Log(value)
		}
		return logLikelihood, nil
	})
}

func mertonOnDataset(t *testing.T, in mertonInputs) (*float64, error) {
	var outcome target.Outcome
	err := equity.Target{}.Fit(t.Context(), datasetRequest(t, &in, process.Merton{}), &outcome)
	return outcome.LogLikelihood, err
}

// datasetRequest asks for a fit to a folder of prices and balance sheets, with the settings of a thesis.
func datasetRequest(t *testing.T, in *mertonInputs, model models.Firm) *target.Request {
	t.Helper()
	var view target.View
	for stamp, figures := range datedFigures(t, in.Dataset+"/prices.csv") {
		view.Equity, view.Date = append(view.Equity, schemas.EquityBar{Stamp: stamp, Close: &figures[0]}), stamp.Date
	}
	for stamp, figures := range datedFigures(t, in.Dataset+"/balance_sheet.csv") {
		view.BalanceSheets = append(view.BalanceSheets,
			schemas.BalanceSheet{Stamp: stamp, SharesOutstanding: &figures[0], TotalLiabilities: &figures[1]})
	}
	view.Rates = []*market.Curve{market.FlatCurve(view.Date, in.Rate)}
	settings := target.Defaults()
	settings.BalanceSheet, settings.LiabilitiesWeight = target.SheetInterpolate, in.ThresholdFraction
	settings.Step, settings.DebtMaturity = in.DtYears, in.maturity()
	return &target.Request{Model: model, Parameters: model.Spec().Parameters, Settings: &settings, View: &view}
}

// datedFigures yields the rows of a sample whose columns are a date and then numbers.
func datedFigures(t *testing.T, name string) iter.Seq2[schemas.Stamp, []float64] {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
	}
	text, err := os.ReadFile(testenv.Sample(t, name))
	must(err)
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	must(err)
	return func(yield func(schemas.Stamp, []float64) bool) {
		for _, row := range rows[1:] {
			date, err := schemas.ParseDate(row[0])
			must(err)
			figures := make([]float64, len(row)-1)
			for i := range figures {
				figures[i], err = strconv.ParseFloat(row[i+1], 64)
				must(err)
			}
			if !yield(schemas.Stamp{Date: date}, figures) {
				return
			}
		}
	}
}

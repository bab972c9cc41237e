package reference

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/num/carrmadan"
	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/internal/num/regime"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

type regimeInputs struct {
	mertonInputs
	Sigma2        float64 `json:"sigma_2"`
	Switch12      float64 `json:"switch_rate_12"`
	Switch21      float64 `json:"switch_rate_21"`
	Intensity     float64 `json:"jump_intensity"`
	JumpMean      float64 `json:"jump_log_mean"`
	JumpStd       float64 `json:"jump_log_std"`
	Mu2           float64 `json:"mu_2"`
	InitialRegime int     `json:"initial_regime"`

	UReal float64 `json:"u_real"`
	UImag float64 `json:"u_imag"`
	Alpha float64 `json:"alpha"`
	UMax  float64 `json:"u_max"`
	Size  int     `json:"fft_size"`
	Node  int     `json:"node_index"`

	LogReturns []float64             `json:"log_returns"`
	PDHorizon  float64               `json:"pd_horizon_years"`
	Date       schemas.Date          `json:"date"`
	Bounds     map[string][2]float64 `json:"bounds"`

	model regimeModel
}

type regimeModel interface {
	models.Characteristic
	models.FirmProcess
	models.Series
}

// form returns the model as a firm, and its values with the regimes numbered from the initial one.
func (in *regimeInputs) form() (firm.Switching, []float64) {
	form := in.model.Firm().(firm.Switching)
	return form, form.Values(regime.Process{
		Vol: [2]float64{in.Sigma, in.Sigma2}, Drift: [2]float64{in.drift(), in.Mu2}, Switch: [2]float64{in.Switch12, in.Switch21},
		Intensity: in.Intensity, JumpMean: in.JumpMean, JumpStd: in.JumpStd,
	}.From(in.InitialRegime - 1))
}

// values leaves out the drifts.
func (in *regimeInputs) values() []float64 {
	_, values := in.form()
	return values[:len(in.model.Spec().Parameters)]
}

func (in *regimeInputs) discount() float64 { return math.Exp(-in.Rate * in.maturity()) }

func (in *regimeInputs) forward() float64 {
	return in.Spot * math.Exp((in.Rate-in.DividendYield)*in.maturity())
}

// option prices by the series, and holds the Fourier pricer to the same value.
func (in *regimeInputs) option(t *testing.T, call bool) float64 {
	t.Helper()
	values := in.values()
	series := in.Strike * in.model.SeriesValue(call, math.Log(in.Strike/in.forward()), in.maturity(), values)
	integral, err := fourier.New(in.model.Cumulant, len(values)).Price(call, in.forward(), in.Strike, in.maturity(), values)
	if err != nil || math.Abs(integral-series) > 1e-10*in.Spot {
		t.Errorf("the series gives %.14g, and the Fourier integral %.14g (%v)", series, integral, err)
	}
	return in.discount() * series
}

func (in *regimeInputs) outlook() firm.Outlook {
	form, values := in.form()
	states := []firm.State{{Probability: 1, Assets: in.AssetValue}, {Assets: in.AssetValue}}
	return firm.Outlook{Model: form, Values: values, Debt: in.point().Debt, States: states[:len(form.Regimes())]}
}

func (in *regimeInputs) spread() float64 {
	spread, _ := in.outlook().CreditSpread(in.Rate, in.maturity())
	return spread
}

func (in *regimeInputs) characteristic() complex128 {
	z := 1i * complex(in.UReal, in.UImag)
	cumulant := formula.Value(func(z models.Expr, p []models.Expr) models.Expr {
		return in.model.Cumulant(z, z.Constant(in.maturity()), p)
	}, z, in.values())
	return cmplx.Exp(cumulant + z*complex(in.Rate*in.maturity(), 0))
}

// history is that of the equity values. Observed returns are those of a firm whose debt is too small to matter.
func (in *regimeInputs) history() *firm.History {
	if in.LogReturns != nil {
		in.EquityValues, in.DebtFace, in.Maturity = []float64{1}, 1e-15, 1
		for i, r := range in.LogReturns {
			in.EquityValues = append(in.EquityValues, in.EquityValues[i]*math.Exp(r))
		}
	}
	return in.mertonInputs.history()
}

// filtered returns the firm at the end of its equity values.
func (in *regimeInputs) filtered() firm.Outlook {
	form, values := in.form()
	last := len(in.EquityValues) - 1
	at := firm.Point{Equity: in.EquityValues[last], Debt: in.Thresholds[last], Rate: in.Rate}
	return at.Outlook(form, in.maturity(), values, in.history().Occupancies(form, values))
}

var regimeModels = map[string]regimeModel{
	"jdm": process.JumpDiffusion{}, "rsm": process.RegimeSwitching{}, "rsjd": process.RSJD{},
	"rsm_two_way": process.RegimeSwitching{TwoWay: true}, "rsjd_two_way": process.RSJD{TwoWay: true},
}

func registerRegimes(quantity string, value func(t *testing.T, in *regimeInputs) float64) {
	for name, model := range regimeModels {
		register(name, quantity, func(t *testing.T, in regimeInputs) (float64, error) {
			if in.model = model; in.InitialRegime == 2 && in.Switch21 == 0 {
				in.model = process.JumpDiffusion{} // The chain has been absorbed.
			}
			return value(t, &in), nil
		})
	}
}

func init() {
	registerRegimePrices()
	registerRegimeFirms()
	registerRegimeHistories()
	registerRegimeDatasets()
}

func registerRegimePrices() {
	registerRegimes("call_price", func(t *testing.T, in *regimeInputs) float64 { return in.option(t, true) })
	registerRegimes("put_price", func(t *testing.T, in *regimeInputs) float64 { return in.option(t, false) })
	registerRegimes("implied_volatility", func(t *testing.T, in *regimeInputs) float64 {
		timeValue := in.option(t, in.Strike > in.forward()) / (in.discount() * math.Sqrt(in.forward()*in.Strike))
		return black.TotalVol(math.Log(in.Strike/in.forward()), timeValue) / math.Sqrt(in.maturity())
	})
	registerRegimes("characteristic_function_real", func(_ *testing.T, in *regimeInputs) float64 { return real(in.characteristic()) })
	registerRegimes("characteristic_function_imag", func(_ *testing.T, in *regimeInputs) float64 { return imag(in.characteristic()) })
	for quantity, transform := range map[string]func(carrmadan.Grid, carrmadan.Price) ([]float64, error){
		"carr_madan_call_at_node": carrmadan.Grid.Calls, "sinh_fft_otm_at_node": carrmadan.Grid.OutOfTheMoney,
	} {
		registerRegimes(quantity, func(t *testing.T, in *regimeInputs) float64 {
			values, err := transform(carrmadan.Grid{Alpha: in.Alpha, Reach: in.UMax, Size: in.Size, Middle: -math.Log(in.Spot)},
				carrmadan.Price{Cumulant: in.model.Cumulant, Values: in.values(), Years: in.maturity(), Carry: math.Log(in.forward() / in.Spot)})
			if err != nil {
				t.Fatal(err)
			}
			return in.discount() * in.Spot * values[in.Node]
		})
	}
}

func registerRegimeFirms() {
	registerRegimes("credit_spread", func(_ *testing.T, in *regimeInputs) float64 { return in.spread() })
	registerRegimes("debt_value", func(_ *testing.T, in *regimeInputs) float64 {
		return in.DebtFace * math.Exp(-(in.Rate+in.spread())*in.maturity())
	})
	registerRegimes("default_probability_risk_neutral", func(_ *testing.T, in *regimeInputs) float64 {
		return in.outlook().DefaultProbability(in.Rate, in.maturity())
	})
	registerRegimes("default_probability_real_world", func(_ *testing.T, in *regimeInputs) float64 {
		return in.outlook().FittedDefaultProbability(in.maturity())
	})
	registerRegimes("implied_asset_value", func(_ *testing.T, in *regimeInputs) float64 {
		form, values := in.form()
		return in.point().Assets(form, in.maturity(), values)
	})
	registerRegimes("equity_delta", func(_ *testing.T, in *regimeInputs) float64 {
		form, values := in.form()
		logDelta := []float64{0}
		form.ImplyAssets([]float64{0}, logDelta, []float64{math.Log(in.EquityValue / (in.Threshold * in.discount()))}, in.maturity(), values)
		return math.Exp(logDelta[0])
	})
}

func registerRegimeHistories() {
	for _, quantity := range []string{"equity_log_likelihood", "return_log_likelihood"} {
		registerRegimes(quantity, func(t *testing.T, in *regimeInputs) float64 {
			if in.Dataset != "" {
				return *in.onDataset(t, true).LogLikelihood
			}
			return in.history().LogLikelihood(in.form())
		})
	}
	registerRegimes("last_filtered_probability_regime_2", func(_ *testing.T, in *regimeInputs) float64 {
		return in.filtered().States[1].Probability
	})
	registerRegimes("last_filtered_default_probability", func(_ *testing.T, in *regimeInputs) float64 {
		return in.filtered().FittedDefaultProbability(in.PDHorizon)
	})
	unbounded := process.RSJD{TwoWay: true}.Firm().Spec().Parameters
	for i := range unbounded {
		p := &unbounded[i]
		p.Lower, p.Upper = p.Min, p.Max
		registerRegimes("em_step_"+p.Name, func(_ *testing.T, in *regimeInputs) float64 {
			form, values := in.form()
			return in.history().Reestimate(form, values, unbounded, regime.Penalty{})[i]
		})
	}
}

func registerRegimeDatasets() {
	registerRegimes("max_equity_log_likelihood", func(t *testing.T, in *regimeInputs) float64 {
		return *in.onDataset(t, false).LogLikelihood
	})
	registerRegimes("filtered_default_probability", func(t *testing.T, in *regimeInputs) float64 {
		physical := in.onDataset(t, true).DefaultProbabilities[1]
		return physical.PD
	})
}

// onDataset fits through the equity target, within the case's bounds or fixed at its values.
func (in *regimeInputs) onDataset(t *testing.T, fixed bool) *target.Outcome {
	t.Helper()
	request := datasetRequest(t, &in.mertonInputs, in.model.Firm())
	request.Settings.Horizons = []float64{cmp.Or(in.PDHorizon, 1)}
	if view := request.View; in.Date != 0 {
		view.Date, view.Equity = in.Date, slices.DeleteFunc(view.Equity, func(bar schemas.EquityBar) bool { return bar.Date > in.Date })
	}
	for i := range request.Parameters {
		p := &request.Parameters[i]
		if p.Lower, p.Upper = in.Bounds[p.Name][0], in.Bounds[p.Name][1]; fixed {
			_, values := in.form()
			p.Lower, p.Upper = values[i], values[i]
		}
	}
	outcome := new(target.Outcome)
	if err := (equity.Target{}).Fit(t.Context(), request, outcome); err != nil {
		t.Fatal(err)
	}
	return outcome
}

package reference

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/num/vgamma"
	"github.com/recal/recal/models/process"
)

// vgLawInputs are all numbers, but for the returns.
type vgLawInputs map[string]any

func (in vgLawInputs) number(name string) float64 {
	value, _ := in[name].(float64)
	return value
}

func (in vgLawInputs) law(prefix string) vgamma.Law {
	return vgamma.Law{Sigma: in.number(prefix + "sigma"), Nu: in.number(prefix + "nu"), Theta: in.number(prefix + "theta")}
}

// firm returns the law and the value of the assets, from the equity where the case gives that instead.
func (in vgLawInputs) firm() (law vgamma.Law, outlook firm.Outlook, err error) {
	at, maturity := firm.Point{Equity: in.number("equity_value"), Debt: in.number("debt"), Rate: in.number("rate")}, in.number("maturity")
	if law = in.law(""); law.Sigma == 0 {
		law, err = at.Unlever(in.law("equity_"), maturity)
	}
	model, values, assets := process.VarianceGamma{}.Firm(), []float64{law.Sigma, law.Nu, law.Theta, 0}, in.number("asset_value")
	if assets == 0 {
		assets = at.Assets(model, maturity, values) * math.Exp(in.number("dividend_yield")*maturity)
	}
	return law, firm.Outlook{Model: model, Values: values, Debt: at.Debt, States: []firm.State{{Probability: 1, Assets: assets}}}, err
}

func init() {
	add := func(model, quantity string, value func(in vgLawInputs) float64) {
		register(model, quantity, func(_ *testing.T, in vgLawInputs) (float64, error) { return value(in), nil })
	}
	add("special", "log_bessel_i", func(in vgLawInputs) float64 { return special.LogBesselI(in.number("order"), in.number("argument")) })
	add("special", "log_bessel_k", func(in vgLawInputs) float64 { return special.LogBesselK(in.number("order"), in.number("argument")) })
	add("vg", "pdf", func(in vgLawInputs) float64 {
		return math.Exp(in.law("").LogDensity(in.number("x"), in.number("maturity")))
	})
	add("vg", "cdf", func(in vgLawInputs) float64 { return in.law("").CDF(in.number("x"), in.number("maturity")) })
	add("vg", "log_likelihood", func(in vgLawInputs) float64 {
		var returns []float64
		for _, r := range in["log_returns"].([]any) {
			returns = append(returns, r.(float64))
		}
		return firm.VGLogLikelihood(in.law(""), in.number("location"), returns, in.number("time_step"))
	})
	add("vg_factor", "correlation", func(in vgLawInputs) float64 {
		factor := in.law("factor_")
		return in.law("first_").FactorCorrelation(factor, in.number("loading_1")) * in.law("second_").FactorCorrelation(factor, in.number("loading_2"))
	})
	for i, name := range []string{"sigma", "nu", "theta"} {
		register("vg_moments", name, func(_ *testing.T, in vgLawInputs) (float64, error) {
			law, err := vgamma.FromMoments(in.number("variance"), in.number("skewness"), in.number("excess_kurtosis"), in.number("time_step"))
			return []float64{law.Sigma, law.Nu, law.Theta}[i], err
		})
	}
	registerVGFirms()
}

func registerVGFirms() {
	for _, model := range []string{"vg_merton", "vg_merton_from_equity"} {
		for i, quantity := range []string{"asset_sigma", "asset_value", "default_probability"} {
			register(model, quantity, func(_ *testing.T, in vgLawInputs) (float64, error) {
				law, outlook, err := in.firm()
				pd := outlook.DefaultProbability(in.number("rate")-in.number("dividend_yield"), in.number("maturity"))
				return []float64{law.Sigma, outlook.Assets(), pd}[i], err
			})
		}
	}
}

package barrier

import (
	"errors"
	"slices"

	"github.com/recal/recal/internal/num/vgamma"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// VarianceGamma is the firm whose log assets are a Brownian motion on a gamma clock, and which defaults when the clock
// passes the time at which that motion reaches a flat barrier. Its parameters are sigma, nu, theta and leverage.
//
// The variant factor adds loading, factor_sigma, factor_nu and factor_theta. A drift other than free adds payout last.
type VarianceGamma struct{ form vgForm }

// VarianceGammaStochastic is [VarianceGamma] with a barrier that is itself a variance gamma process, on the same clock.
// After leverage it has the parameters debt_sigma, debt_theta and rho, and then those of its variants.
type VarianceGammaStochastic struct{ form vgForm }

var (
	_ models.DefaultCurve = VarianceGamma{}
	_ models.Dependent    = VarianceGamma{}
	_ models.DefaultCurve = VarianceGammaStochastic{}
	_ models.Dependent    = VarianceGammaStochastic{}
)

// Spec implements [models.Model].
func (m VarianceGamma) Spec() models.Spec {
	return m.form.complete(models.Spec{
		Name:     "vg_barrier",
		Summary:  "Variance gamma assets; default when they first fall to a barrier, even within a jump",
		Dynamics: "ln V = theta G + sigma W(G), with G gamma of mean t and variance nu t; the barrier is leverage V(0)",
	})
}

// With implements [models.Varied].
func (m VarianceGamma) With(variant, choice string) models.Varied {
	return VarianceGamma{m.form.with(variant, choice)}
}

// Inherit implements [models.Dependent].
func (m VarianceGamma) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	return m.form.inherit(model, parameters)
}

// DefaultRule implements [models.DefaultCurve].
func (VarianceGamma) DefaultRule() schemas.DefaultRule { return schemas.FirstPassage }

// Survival implements [models.DefaultCurve]. Under the drift horizon it is NaN from where it would rise.
func (m VarianceGamma) Survival(dst, years, p []float64, discount *market.Curve) {
	assets, excess := m.form.assets(p, p[4:])
	m.form.drift.survival(dst, years, assets, p[3], driftRate(discount)+excess)
}

// Spec implements [models.Model].
func (m VarianceGammaStochastic) Spec() models.Spec {
	return m.form.complete(models.Spec{
		Name:    "vg_stochastic_barrier",
		Summary: "Variance gamma assets and debt on one clock; default when the assets first fall to the debt",
		Dynamics: "ln V = theta G + sigma W(G), with G gamma of mean t and variance nu t; " +
			"the barrier is leverage V(0) exp(debt_theta G + debt_sigma B(G)); corr(W, B) = rho",
		Caveats: []string{"A default curve shows only the assets over the debt, so debt_sigma, debt_theta and rho are fixed."},
		Parameters: []models.Parameter{
			{Name: "debt_sigma", Meaning: "volatility of the debt per unit of the clock", Lower: 0.02, Upper: 0.02, Max: 20, Typical: 0.02},
			{Name: "debt_theta", Meaning: "drift of the debt per unit of the clock", Min: -100, Max: 100},
			{Name: "rho", Meaning: "correlation of the Brownian motions of the assets and the debt", Min: -0.999, Max: 0.999},
		},
	})
}

// With implements [models.Varied].
func (m VarianceGammaStochastic) With(variant, choice string) models.Varied {
	return VarianceGammaStochastic{m.form.with(variant, choice)}
}

// Inherit implements [models.Dependent].
func (m VarianceGammaStochastic) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	return m.form.inherit(model, parameters)
}

// DefaultRule implements [models.DefaultCurve].
func (VarianceGammaStochastic) DefaultRule() schemas.DefaultRule { return schemas.FirstPassage }

// Survival implements [models.DefaultCurve]. Both sides earn the riskless rate, so it plays no part.
func (m VarianceGammaStochastic) Survival(dst, years, p []float64, _ *market.Curve) {
	assets, excess := m.form.assets(p, p[7:])
	debt := vgamma.Law{Sigma: p[4], Nu: assets.Nu, Theta: p[5]}
	m.form.drift.survival(dst, years, assets.Less(debt, p[6]), p[3], excess+debt.Growth())
}

// vgForm holds the variants that both models have.
type vgForm struct {
	drift  vgDrift
	factor bool
}

func (f vgForm) with(variant, choice string) vgForm {
	if variant == "factor" {
		f.factor = choice == "on"
	} else {
		f.drift = vgDrift(slices.Index(vgDrifts[:], choice))
	}
	return f
}

// complete adds to a spec what both models share.
func (f vgForm) complete(spec models.Spec) models.Spec {
	spec.Source = "Hekimoglu (2018), Efficient simulation and modelling of counterparty credit risk, section 4.8"
	spec.Caveats = append(spec.Caveats,
		"A default curve cannot tell leverage from the scale of sigma and theta, so leverage is fixed.",
		"The drifts horizon and clock are two approximations of the risk-neutral one. Parameters do not carry over between them, "+
			"and under horizon a default probability may fall with time, which is refused.",
		"One curve cannot tell a factor from the firm's own part, so the factor and its loading are fixed. "+
			"depends_on names a fit of vg to an index, which supplies the factor.")
	spec.Variants = []models.Variant{
		{Name: "drift", Meaning: "theta alone, or with the risk-neutral drift moving the barrier or added to theta", Choices: vgDrifts[:]},
		{Name: "factor", Meaning: "a common variance gamma factor, merged with the firm's own part into one law", Choices: []string{"off", "on"}},
	}
	spec.Parameters = append([]models.Parameter{
		{Name: "sigma", Meaning: "volatility per unit of the clock", Lower: 0.003, Upper: 3, Min: 1e-4, Max: 20, Typical: 0.2, Log: true},
		{Name: "nu", Meaning: "variance of the clock per year", Lower: 0.01, Upper: 10, Min: 1e-6, Max: 100, Typical: 0.8, Log: true},
		{Name: "theta", Meaning: "drift per unit of the clock", Lower: -2, Upper: 2, Min: -100, Max: 100, Typical: -0.03},
		models.Leverage(),
	}, spec.Parameters...)
	if f.factor {
		factor := process.VarianceGammaFactor{}.Spec().Parameters[3:]
		factor[0].Lower, factor[0].Upper = factor[0].Typical, factor[0].Typical
		spec.Parameters = append(spec.Parameters, factor...)
	}
	if f.drift != vgFree {
		spec.Parameters = append(spec.Parameters, models.Parameter{Name: "payout", Meaning: "continuous yield that the assets pay out", Min: -1, Max: 1})
	}
	return spec
}

func (f vgForm) inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	if !f.factor {
		return nil, errors.New("this form has no factor; set variant.factor=on")
	}
	return process.VarianceGammaFactor{}.Inherit(model, parameters)
}

// assets returns their law, and the risk-neutral drift of their logarithm in calendar time, less the riskless rate.
// It takes the firm's own parameters and those that the variants add.
func (f vgForm) assets(own, added []float64) (law vgamma.Law, excess float64) {
	law = vgamma.Law{Sigma: own[0], Nu: own[1], Theta: own[2]}
	excess = -law.Growth()
	if f.factor {
		common := vgamma.Law{Sigma: added[1], Nu: added[2], Theta: added[3]}.Times(added[0])
		law, excess = law.Merge(common), excess-common.Growth()
	}
	if f.drift != vgFree {
		excess -= added[len(added)-1]
	}
	return law, excess
}

package reference

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/num/estimate"
	"github.com/recal/recal/internal/num/lognormal"
	"github.com/recal/recal/internal/risk/cirswap"
	"github.com/recal/recal/internal/risk/exposure"
	"github.com/recal/recal/internal/risk/macro"
	"github.com/recal/recal/models/process"
)

// exposureCase is a case whose inputs are all numbers.
type exposureCase map[string]float64

func (c exposureCase) swaps() exposure.Swaps {
	return exposure.Swaps{
		Rate: cirswap.Rate{
			R0: c["short_rate_initial"], Kappa: c["short_rate_mean_reversion"], Theta: c["short_rate_long_run"], Sigma: c["short_rate_volatility"],
		},
		Trades: []cirswap.Swap{{Notional: c["notional"], Fixed: c["fixed_rate"], Maturity: c["maturity"], Frequency: c["payments_per_year"]}},
	}
}

// swapSet returns the set, and the estimator that settles defaults on its payment dates.
func (c exposureCase) swapSet() (*exposure.Set, exposure.Estimator) {
	party := exposure.Party{PD: func(t float64) float64 { return -math.Expm1(-c["hazard_rate"] * t) }, Recovery: c["recovery"]}
	return &exposure.Set{Positions: []exposure.Position{c.swaps()}, Counterparty: party},
		exposure.Estimator{Method: exposure.Formula, Size: estimate.Size{Steps: int(math.Round(c["maturity"] * c["payments_per_year"]))}}
}

func (c exposureCase) swapTail(t *testing.T) (quantile, shortfall estimate.Figure, err error) {
	set, estimator := c.swapSet()
	return set.Tail(t.Context(), estimator, exposure.CVA, c["horizon"], c["confidence"])
}

func (c exposureCase) factorProcess(name string) exposure.Process {
	return exposure.Process{Model: process.VarianceGammaFactor{}, Shares: true, Values: []float64{
		c[name+"_sigma"], c[name+"_nu"], c[name+"_theta"], c[name+"_loading"], c["factor_sigma"], c["factor_nu"], c["factor_theta"],
	}}
}

func (c exposureCase) factorParty(name string) exposure.Party {
	p, firm := c.factorProcess(name), levered.NewAssets(process.VarianceGammaFactor{})
	barrier := func(t float64) float64 { return math.Log(c[name+"_leverage"]) - c["rate"]*t }
	pd := func(t float64) float64 {
		if t == 0 {
			return 0
		}
		return firm.DefaultProbability(-barrier(t), t, p.Values)
	}
	return exposure.Party{PD: pd, Recovery: c["recovery"], Assets: &exposure.Assets{Process: p, Barrier: barrier, Below: pd}}
}

func (c exposureCase) wrongWayCVA(t *testing.T) (_ float64, err error) {
	call := exposure.Claims{
		Process:  c.factorProcess("underlying"),
		Forward:  func(t float64) float64 { return c["spot"] * math.Exp(c["rate"]*t) },
		Discount: func(t float64) float64 { return math.Exp(-c["rate"] * t) },
		Trades:   []exposure.Claim{{Payoff: exposure.Call, Quantity: 1, Strike: c["strike"], Years: c["maturity"]}},
	}
	if call.Smile, err = exposure.NewSmile(t.Context(), call.Process, c["maturity"]); err != nil {
		return 0, err
	}
	set := exposure.Set{Positions: []exposure.Position{call}, Counterparty: c.factorParty("counterparty"), Own: c.factorParty("bank")}
	result, err := set.Estimate(t.Context(), exposure.Estimator{Method: exposure.Formula, Size: estimate.Size{Steps: 1, Error: 1e-8}})
	if err != nil {
		return 0, err
	}
	return result.Figures[exposure.WrongWay+exposure.BilateralCVA].Value, nil
}

func (c exposureCase) motion() lognormal.Motion {
	return lognormal.Motion{Drift: c["drift"], Vol: c["sigma"]}
}

func (c exposureCase) budget() (steps, paths float64) {
	return estimate.Budget(c["variance_coefficient"], c["bias_coefficient"], c["budget"]/c["unit_cost"])
}

func init() {
	register("cir_swap", "discounted_expected_exposure", func(_ *testing.T, c exposureCase) (float64, error) {
		s, t := c.swaps(), c["exposure_time"]
		positive, _ := s.Rate.Remaining(s.Trades, t).Parts(s.Rate.ForwardLaw(t))
		return s.Rate.Discount(t) * positive, nil
	})
	register("cir_swap", "cva", func(t *testing.T, c exposureCase) (float64, error) {
		set, estimator := c.swapSet()
		result, err := set.Estimate(t.Context(), estimator)
		return result.Figures[exposure.CVA].Value, err
	})
	register("cir_swap", "cva_var", func(t *testing.T, c exposureCase) (float64, error) {
		quantile, _, err := c.swapTail(t)
		return quantile.Value, err
	})
	register("cir_swap", "cva_expected_shortfall", func(t *testing.T, c exposureCase) (float64, error) {
		_, shortfall, err := c.swapTail(t)
		return shortfall.Value, err
	})
	register("vg_factor_cva", "cva", func(t *testing.T, c exposureCase) (float64, error) { return c.wrongWayCVA(t) })
	register("gbm_exposure", "expected_positive_exposure", func(_ *testing.T, c exposureCase) (float64, error) {
		return c.motion().Accumulated(c["spot"], c["strike"], c["maturity"]) / c["maturity"], nil
	})
	register("gbm_exposure", "quantized_expected_exposure", func(_ *testing.T, c exposureCase) (float64, error) {
		positive, _ := c.motion().Quantized(lognormal.NewQuantizer(int(c["points"])), c["maturity"], func(x float64) float64 {
			return c["spot"]*math.Exp(x) - c["strike"]
		})
		return positive, nil
	})
	register("simulation_budget", "time_steps", func(_ *testing.T, c exposureCase) (float64, error) {
		steps, _ := c.budget()
		return steps, nil
	})
	register("simulation_budget", "paths", func(_ *testing.T, c exposureCase) (float64, error) {
		_, paths := c.budget()
		return paths, nil
	})
}

type allocationCase struct {
	LevelVariances     []float64 `json:"level_variances"`
	LevelSteps         []float64 `json:"level_steps"`
	RMSE               float64   `json:"target_rmse"`
	Samples            float64   `json:"total_samples"`
	Variances, Weights []float64
	Index              int
}

type macroCase struct {
	Sigma, Nu, Theta, Loading, Confidence float64
	Coefficients, Covariates              []float64
	Factor                                float64 `json:"factor_value"`
}

func (c macroCase) law() macro.Return { return macro.Return{Nu: c.Nu, Theta: c.Theta / c.Sigma} }

func (c macroCase) index() float64 { return floats.Dot(c.Coefficients, c.Covariates) / c.Sigma }

func init() {
	register("mlmc", "samples", func(_ *testing.T, c allocationCase) (float64, error) {
		return estimate.LevelPaths(c.LevelVariances, c.LevelSteps, c.RMSE)[c.Index], nil
	})
	register("stratified", "samples", func(_ *testing.T, c allocationCase) (float64, error) {
		return estimate.Neyman(c.Weights, c.Variances, c.Samples)[c.Index], nil
	})
	register("vg_macro", "default_probability", func(_ *testing.T, c macroCase) (float64, error) { return c.law().PD(c.index()), nil })
	register("vg_macro", "conditional_default_probability", func(_ *testing.T, c macroCase) (float64, error) {
		return c.law().ConditionalPD(c.index(), c.Loading, c.Factor/c.Sigma), nil
	})
	register("vg_macro", "stressed_default_probability", func(_ *testing.T, c macroCase) (float64, error) {
		factor, err := c.law().Downturn(c.Loading, c.Confidence)
		return c.law().ConditionalPD(c.index(), c.Loading, factor), err
	})
}

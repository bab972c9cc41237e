package reference

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/barrier"
)

func init() {
	registerBlackCox()
	registerFirstPassageClaims()
	registerVGBarrier("vg_barrier", barrier.VarianceGamma{}, func(in vgLawInputs) []float64 {
		return []float64{in.number("sigma"), in.number("nu"), in.number("theta"), in.number("barrier") / in.number("asset_value")}
	})
	registerVGBarrier("vg_factor_barrier", barrier.VarianceGamma{}.With("factor", "on"), func(in vgLawInputs) []float64 {
		own, factor, leverage := in.law("idiosyncratic_"), in.law("factor_"), in.number("barrier")/in.number("asset_value")
		return []float64{own.Sigma, own.Nu, own.Theta, leverage, in.number("loading"), factor.Sigma, factor.Nu, factor.Theta}
	})
	registerVGBarrier("vg_stochastic_barrier", barrier.VarianceGammaStochastic{}, func(in vgLawInputs) []float64 {
		assets, debt := in.law("asset_"), in.law("debt_")
		leverage := in.number("solvency_barrier") * in.number("debt_value") / in.number("asset_value")
		return []float64{assets.Sigma, in.number("nu"), assets.Theta, leverage, debt.Sigma, debt.Theta, in.number("correlation")}
	})
}

func blackCoxDefaultBy(years, vol, leverage, growth, drift float64) float64 {
	return curveDefaultBy(barrier.BlackCox{FreeDrift: true}, years, []float64{vol, leverage, growth, drift})
}

func registerBlackCox() {
	registerNumbers("black_cox", "default_probability", func(in numbers) float64 {
		if leverage, given := in["barrier_ratio"]; given {
			return blackCoxDefaultBy(in["horizon"], in["asset_vol"], leverage, in["barrier_growth"], in["drift"])
		}
		return blackCoxDefaultBy(in["maturity"], in["sigma"], in["barrier"]/in["asset_value"], 0, in["rate"]-in["dividend_yield"])
	})
	registerNumbers("black_cox", "black_cox_default_probability", func(in numbers) float64 {
		vol, leverage := in["asset_volatility"], in["initial_barrier"]/in["asset_value"]
		return blackCoxDefaultBy(in["maturity_years"], vol, leverage, in["barrier_growth_rate"], in["log_asset_drift"]+vol*vol/2)
	})
	register("black_cox", "best_fit_rmse", bestFitToDefaultRates("black_cox"))
}

func registerFirstPassageClaims() {
	add := func(quantity string, value func(in numbers, p []float64, debt models.Debt) float64) {
		registerNumbers("first_passage", quantity, func(in numbers) float64 {
			debt := models.Debt{Face: in["debt_face"] / in["asset_value"], Years: in["maturity"], Rate: in["rate"]}
			return value(in, []float64{in["asset_vol"], in["barrier"] / in["asset_value"], 0}, debt)
		})
	}
	add("physical_pd", func(in numbers, p []float64, debt models.Debt) float64 {
		return blackCoxDefaultBy(debt.Years, p[0], p[1], 0, in["asset_drift"])
	})
	add("debt_value", func(in numbers, p []float64, debt models.Debt) float64 {
		return in["debt_face"] * math.Exp(-debt.Rate*debt.Years) * (1 - (1-in["recovery"])*blackCoxDefaultBy(debt.Years, p[0], p[1], 0, debt.Rate))
	})
	// Equity with the barrier for its debt is the assets, less the barrier paid at default or else at maturity.
	add("unit_payment_at_default", func(_ numbers, p []float64, debt models.Debt) float64 {
		equity, _ := barrier.BlackCox{}.Equity(debt, p)
		return (1-equity)/p[1] - math.Exp(-debt.Rate*debt.Years)*(1-blackCoxDefaultBy(debt.Years, p[0], p[1], 0, debt.Rate))
	})
	// These legs settle at the end of each period, with no accrued premium.
	add("cds_par_spread", func(in numbers, p []float64, debt models.Debt) float64 {
		var protection, annuity, before float64
		for period, perYear := 1.0, in["payments_per_year"]; period <= math.Round(debt.Years*perYear); period++ {
			discount, pd := math.Exp(-debt.Rate*period/perYear), blackCoxDefaultBy(period/perYear, p[0], p[1], 0, debt.Rate)
			protection, annuity, before = protection+discount*(pd-before), annuity+discount*(1-pd)/perYear, pd
		}
		return (1 - in["recovery"]) * protection / annuity
	})
	add("equity_value", func(in numbers, p []float64, debt models.Debt) float64 {
		equity, _ := barrier.BlackCox{}.Equity(debt, p)
		return in["asset_value"] * equity
	})
	add("equity_call", func(in numbers, p []float64, debt models.Debt) float64 {
		call, _ := barrier.BlackCox{}.EquityOptions(in["strike"]/in["asset_value"], in["option_expiry"], debt, p)
		return in["asset_value"] * call
	})
}

// registerVGBarrier takes the function that gives a model's values, short of the payout.
func registerVGBarrier(name string, model models.Varied, values func(vgLawInputs) []float64) {
	survival := func(in vgLawInputs, years []float64) []float64 {
		drift, _ := in["drift_mode"].(string)
		curve, _ := model.With("drift", drift).(models.DefaultCurve)
		dst := make([]float64, len(years))
		curve.Survival(dst, years, append(values(in), in.number("dividend_yield")), market.FlatCurve(0, in.number("rate")))
		return dst
	}
	register(name, "default_probability", func(_ *testing.T, in vgLawInputs) (float64, error) {
		return 1 - survival(in, []float64{in.number("maturity")})[0], nil
	})
	for quantity, convention := range map[string]target.Legs{"par_spread_bp": target.LegsThesis, "bond_spread_bp": target.LegsBond} {
		register(name, quantity, func(_ *testing.T, in vgLawInputs) (float64, error) {
			legs, recovery := make([]market.CDSLegs, 1), in.number("recovery")
			pricer := cds.NewPricer(convention, market.FlatCurve(0, in.number("rate")), []float64{in.number("maturity")}, recovery)
			pricer.Legs(legs, survival(in, pricer.Years()))
			return 1e4 * legs[0].ParSpread(recovery), nil
		})
	}
}

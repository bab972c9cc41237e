package reference

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
)

// svcj returns the parameters of svcj_sij, which begin with those of svcj, from the notation of Yüksel (2007).
func (in numbers) svcj() []float64 {
	return in.list("initial_variance", "variance_reversion", "variance_level", "vol_of_variance", "asset_variance_correlation",
		"jump_intensity", "jump_mean", "jump_vol", "variance_jump_mean", "jump_coupling",
		"short_rate", "rate_reversion", "rate_level", "rate_vol", "rate_jump_intensity", "rate_jump_mean")
}

func (in numbers) svcjAlone() []float64 { return in.svcj()[:len(process.SVCJ{}.Spec().Parameters)] }

// logCover is that of the case's firm, at the logarithm of a discount.
func (in numbers) logCover(logDiscount float64) float64 {
	return math.Log(in["asset_value"]/in["debt_face"]) - logDiscount
}

// claims values the case's firm in money.
func (in numbers) claims(model models.Characteristic, p []float64, logDiscount float64) (levered.Claims, error) {
	claims, err := levered.NewAssets(model).Claims(in.logCover(logDiscount), in["maturity"], p)
	unit := in["debt_face"] * math.Exp(logDiscount)
	claims.Debt, claims.Equity = unit*claims.Debt, unit*claims.Equity
	return claims, err
}

func init() {
	register("merton_vasicek", "debt_value", func(_ *testing.T, in numbers) (float64, error) {
		model := process.MertonVasicek{}
		p := in.list("asset_vol", "asset_drift", "asset_rate_correlation", "short_rate", "rate_reversion", "rate_level", "rate_vol")
		claims, err := in.claims(model, p, model.LogDiscount(in["maturity"], p))
		return claims.Debt, err
	})
	register("merton_stochastic_rate", "debt_value", func(_ *testing.T, in numbers) (float64, error) {
		model := process.MertonVasicek{}.With("bond_vol", "constant").(models.Characteristic)
		claims, err := in.claims(model, in.list("asset_vol", "asset_drift", "asset_bond_correlation", "bond_vol"), math.Log(in["discount_factor"]))
		return claims.Debt, err
	})
	registerDiscountedSVCJ()
	registerPhysicalSVCJ()
}

func registerDiscountedSVCJ() {
	model := process.SVCJSIJ{}
	for quantity, field := range map[string]func(levered.Claims) float64{
		"debt_value":               func(c levered.Claims) float64 { return c.Debt },
		"equity_value":             func(c levered.Claims) float64 { return c.Equity },
		"credit_spread":            func(c levered.Claims) float64 { return c.Spread },
		"merton_implied_asset_vol": func(c levered.Claims) float64 { return c.MertonVol },
	} {
		register("svcj_sij", quantity, func(_ *testing.T, in numbers) (float64, error) {
			claims, err := in.claims(model, in.svcj(), model.LogDiscount(in["maturity"], in.svcj()))
			return field(claims), err
		})
	}
	registerNumbers("svcj_sij", "riskless_bond", func(in numbers) float64 { return math.Exp(model.LogDiscount(in["maturity"], in.svcj())) })
	registerNumbers("svcj_sij", "forward_pd", func(in numbers) float64 { return in.forwardPD(in["maturity"]) })
	registerNumbers("svcj_sij", "discounted_transform_real", func(in numbers) float64 { return real(in.discountedTransform()) })
	registerNumbers("svcj_sij", "discounted_transform_imag", func(in numbers) float64 { return imag(in.discountedTransform()) })
	registerNumbers("svcj_sij", "terminal_cds_par_spread", numbers.terminalSpread)
	registerNumbers("svcj_sij", "equity_call", numbers.equityCall)
}

func (in numbers) forwardPD(years float64) float64 {
	model := process.SVCJSIJ{}
	return levered.NewAssets(model).DefaultProbability(in.logCover(model.LogDiscount(years, in.svcj())), years, in.svcj())
}

func (in numbers) discountedTransform() complex128 {
	return cmplx.Exp(formula.Value(func(i models.Expr, p []models.Expr) models.Expr {
		z := i.Times(in["z_imag"]).Plus(in["z_real"])
		return process.SVCJSIJ{}.LogDiscountedTransform(z, i.Times(in["variance_z_imag"]), i.Times(in["rate_z_imag"]), i.Constant(in["maturity"]), p)
	}, 1i, in.svcj()))
}

// terminalSpread has the legs of Yüksel (2007), which settle at the end of a period with no accrued premium.
func (in numbers) terminalSpread() float64 {
	var protection, annuity, defaulted float64
	period := 1 / in["payments_per_year"]
	for years := period; years < in["maturity"]+period/2; years += period {
		discount, next := math.Exp(process.SVCJSIJ{}.LogDiscount(years, in.svcj())), max(defaulted, in.forwardPD(years))
		protection, annuity, defaulted = protection+discount*(next-defaulted), annuity+period*discount*(1-next), next
	}
	return (1 - in["recovery"]) * protection / annuity
}

// equityCall is at a constant rate, where svcj_sij is svcj.
func (in numbers) equityCall() float64 {
	maturity, expiry, rate := in["maturity"], in["option_expiry"], in["short_rate"]
	claims, _ := in.claims(process.SVCJ{}, in.svcjAlone(), -rate*maturity)
	call := market.European{Type: "call", Forward: claims.Equity * math.Exp(rate*expiry), Strike: in["strike"], Years: expiry, Discount: math.Exp(-rate * expiry)}
	vol := []float64{0}
	levered.NewShares(levered.NewAssets(process.SVCJ{})).
		Vols(vol, []float64{math.Log(call.Strike / call.Forward)}, in.logCover(-rate*maturity), expiry, maturity, in.svcjAlone())
	return call.Price(vol[0])
}

func registerPhysicalSVCJ() {
	registerNumbers("svcj", "physical_pd", func(in numbers) float64 { return in.physicalPD(process.SVCJ{}) })
	registerNumbers("svcj", "stationary_physical_pd", func(in numbers) float64 { return in.physicalPD(stationarySVCJ{}) })
	registerNumbers("svcj", "log_return_density", func(in numbers) float64 {
		const step = 1e-3
		assets := levered.NewAssets(process.SVCJ{})
		across := func(half float64) float64 {
			cover := in["asset_drift"]*in["maturity"] - in["log_return"]
			below := func(x float64) float64 { return assets.DefaultProbability(cover-x, in["maturity"], in.svcjAlone()) }
			return (below(half) - below(-half)) / (2 * half)
		}
		return (4*across(step) - across(2*step)) / 3
	})
	registerNumbers("svcj", "expected_variance", func(in numbers) float64 {
		const step = 1e-8
		return imag(formula.Value(func(zVariance models.Expr, p []models.Expr) models.Expr {
			return process.SVCJ{}.LogTransform(zVariance.Constant(0), zVariance, zVariance.Constant(in["maturity"]), p)
		}, complex(0, step), in.svcjAlone())) / step
	})
	registerNumbers("svcj", "instantaneous_central_moment", func(in numbers) float64 {
		// This is Cauchy's integral for a derivative at 0.
		const points = 32
		var sum complex128
		for j := range points {
			z := cmplx.Rect(2, 2*math.Pi*float64(j)/points)
			sum += formula.Value(svcjCumulantRate, z, in.svcjAlone()) / cmplx.Pow(z, complex(in["order"], 0))
		}
		return math.Gamma(in["order"]+1) * real(sum) / points
	})
	register("svcj", "short_maturity_hazard", func(_ *testing.T, in numbers) (float64, error) { return in.jumpHazard() })
}

func (in numbers) physicalPD(model models.Characteristic) float64 {
	return levered.NewAssets(model).DefaultProbability(in.logCover(-in["asset_drift"]*in["maturity"]), in["maturity"], in.svcjAlone())
}

// stationarySVCJ draws today's variance from the law that it has in the long run.
type stationarySVCJ struct{ process.SVCJ }

func (m stationarySVCJ) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	from := func(v0 float64) models.Expr {
		return m.SVCJ.Cumulant(z, years, append([]models.Expr{z.Constant(v0)}, p[1:]...))
	}
	return from(0).Add(m.LogTransform(z.Constant(0), from(1).Sub(from(0)), z.Constant(30), p))
}

// svcjCumulantRate is the cumulant per year, over the first instant.
func svcjCumulantRate(z models.Expr, p []models.Expr) models.Expr {
	const instant = 1e-14
	return process.SVCJ{}.Cumulant(z, z.Constant(instant), p).Times(1 / instant)
}

// jumpHazard is the limit of the default probability per year, by Richardson's extrapolation from short horizons.
func (in numbers) jumpHazard() (hazard float64, _ error) {
	const shortest = 1e-4
	pricer := fourier.New(process.SVCJ{}.Cumulant, len(in.svcjAlone()))
	for i, weight := range []float64{4, -6, 4, -1} {
		years := shortest * float64(i+1)
		pd, err := pricer.Probability(-in.logCover(0), years, in.svcjAlone())
		if err != nil {
			return 0, err
		}
		hazard += weight * pd / years
	}
	return hazard, nil
}

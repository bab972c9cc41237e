package process

import (
	"fmt"
	"math/rand/v2"

	"github.com/recal/recal/internal/num/affine"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
)

// SVCJSIJ is [SVCJ] with an independent short rate, which is a square-root diffusion with upward jumps. Its parameters
// are those of SVCJ, and then r0, rate_kappa, rate_theta, rate_sigma, rate_jump_intensity and rate_jump_mean.
type SVCJSIJ struct{}

// Spec implements [models.Model].
func (SVCJSIJ) Spec() models.Spec {
	svcj := SVCJ{}.Spec()
	return models.Spec{
		Name:    "svcj_sij",
		Summary: "svcj, with a stochastic short rate that jumps",
		Dynamics: "as svcj, growing at r; dr = rate_kappa (rate_theta - r) dt + rate_sigma sqrt(r) dB + J dM; r(0) = r0; " +
			"M has rate_jump_intensity, and J ~ exponential(mean rate_jump_mean)",
		Source: yukselThesis + ", chapter 7",
		Caveats: append(svcj.Caveats, "One name's quotes say next to nothing of the short rate. depends_on names a fit of cir to "+
			"rates, which fixes it; without that it is fitted to the discount curve, with no jumps."),
		Parameters: append(svcj.Parameters,
			heldAt(models.Parameter{Name: "r0", Meaning: "short rate today", Max: 5}, 0.03),
			heldAt(models.Parameter{Name: "rate_kappa", Meaning: "rate at which the short rate reverts, per year", Min: 1e-6, Max: 1e4, Log: true}, 0.4),
			heldAt(models.Parameter{Name: "rate_theta", Meaning: "level to which the short rate reverts", Max: 5}, 0.03),
			heldAt(models.Parameter{Name: "rate_sigma", Meaning: "volatility of the short rate", Max: 10}, 0),
			heldAt(models.Parameter{Name: "rate_jump_intensity", Meaning: "jumps in the short rate per year", Max: 1000}, 0),
			heldAt(models.Parameter{Name: "rate_jump_mean", Meaning: "mean of a jump in the short rate", Max: 1}, 0),
		),
	}
}

// Cumulant implements [models.Characteristic]. With the discount P, it is the logarithm of the discounted transform
// times P^(z - 1).
func (m SVCJSIJ) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	zero := z.Constant(0)
	return m.LogDiscountedTransform(z, zero, zero, years, p).Add(z.Plus(-1).Mul(logBondOf(years, p[svcjSize:])))
}

// LogDiscountedTransform returns ln E[exp(-∫r dt) (V/V0)^z exp(zVariance v + zRate r)], where V, v and r are the price,
// the variance and the short rate after so many years.
func (SVCJSIJ) LogDiscountedTransform(z, zVariance, zRate, years models.Expr, p []models.Expr) models.Expr {
	return SVCJ{}.LogTransform(z, zVariance, years, p).Add(rateBlockTransform(z.Plus(-1), zRate, years, p[svcjSize:]))
}

// rateBlockTransform returns ln E[exp(c ∫r dt + zRate r)].
func rateBlockTransform(c, zRate, years models.Expr, block []models.Expr) models.Expr {
	rate := affine.Riccati{C: c, B: block[1], Sigma: block[3]}.SolveFrom(zRate, years)
	jumps := rate.Jumps(c.Constant(1), block[squareRootSize+1]).Sub(years)
	return rate.Exponent(block[0], block[1], block[2]).Add(block[squareRootSize].Mul(jumps))
}

func logBondOf(years models.Expr, block []models.Expr) models.Expr {
	return rateBlockTransform(years.Constant(-1), years.Constant(0), years, block)
}

// LogDiscount implements [models.Discounter].
func (SVCJSIJ) LogDiscount(years float64, p []float64) float64 {
	return realValue(logBondOf, years, p[svcjSize:])
}

// ShortRate implements [models.RateDriven].
func (SVCJSIJ) ShortRate() models.ShortRate { return intensity.CIR{} }

// Inherit implements [models.Dependent]. A cir without jumps leaves the short rate with none.
func (SVCJSIJ) Inherit(model string, fitted map[string]float64) (map[string]float64, error) {
	r0, hasRate := fitted["r0"]
	if _, ofDefault := fitted["recovery"]; model != "cir" || !hasRate || ofDefault {
		return nil, fmt.Errorf("the short rate comes from a fit of cir to rates, which this fit of %s is not", model)
	}
	inherited := map[string]float64{"r0": r0}
	for _, name := range []string{"kappa", "theta", "sigma", "jump_intensity", "jump_mean"} {
		inherited["rate_"+name] = fitted[name]
	}
	return inherited, nil
}

// Guess implements [models.SmileGuesser].
func (SVCJSIJ) Guess(smiles []models.SmileShape) []float64 { return SVCJ{}.Guess(smiles) }

// Nested implements [models.Nesting].
func (SVCJSIJ) Nested() []models.Nest {
	return []models.Nest{nestAt(SVCJ{}, map[string]float64{"rate_sigma": 0, "rate_jump_intensity": 0})}
}

// Start implements [models.Simulator]. The factors are the variance and the short rate.
func (SVCJSIJ) Start(p []float64) models.Path {
	return models.Path{Factors: [4]float64{p[0], p[svcjSize]}}
}

// Step implements [models.Simulator].
func (SVCJSIJ) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	SVCJ{}.Step(path, years, p, random)
	block, rate := p[svcjSize:], &path.Factors[1]
	before, _ := squareRootOf(block).Step(rate, years/2, random)
	for range affine.Arrivals(block[squareRootSize]*years, random) {
		*rate += block[squareRootSize+1] * random.ExpFloat64()
	}
	after, _ := squareRootOf(block).Step(rate, years/2, random)
	path.Interest += before + after
}

package process

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
)

// MertonVasicek is [Merton] with a Gaussian short rate. Its parameters are Merton's, and then asset_rate_correlation,
// r0, rate_kappa, rate_theta and rate_sigma.
type MertonVasicek struct{}

var (
	_ models.Firm       = MertonVasicek{}
	_ models.Discounter = MertonVasicek{}
	_ models.RateDriven = MertonVasicek{}
	_ models.Firm       = mertonBondVol{}
)

// These are the places of the parameters that follow Merton's.
const (
	assetCorrelationAt = 2
	vasicekAt          = 3
)

// Spec implements [models.Model].
func (MertonVasicek) Spec() models.Spec {
	spec := stochasticRateSpec("asset_rate_correlation", "short rate")
	spec.Dynamics = "dV/V = r dt + asset_vol dW; dr = rate_kappa (rate_theta - r) dt + rate_sigma dZ; dW dZ = asset_rate_correlation dt"
	spec.Caveats = append(spec.Caveats, "One name's quotes say next to nothing of the short rate. depends_on names a fit of vasicek "+
		"to rates, which fixes it; without that it is fitted to the discount curve.")
	for _, p := range (intensity.Vasicek{}).Spec().Parameters {
		p.Name, p.Meaning = rateName(p.Name), "of the short rate: "+p.Meaning
		spec.Parameters = append(spec.Parameters, heldAt(p, p.Typical))
	}
	return spec
}

func rateName(name string) string {
	if name == "r0" {
		return name
	}
	return "rate_" + name
}

// stochasticRateSpec is what the two forms share.
func stochasticRateSpec(correlation, with string) models.Spec {
	return models.Spec{
		Name:    "merton_vasicek",
		Summary: "merton, with riskless bonds whose prices move",
		Source:  yukselThesis + ", section 4.3.1; Shimko, Tejima and van Deventer (1993), The pricing of risky debt when interest rates are stochastic",
		Caveats: []string{"Prices show only the total variance of the assets against the bond, so " + correlation +
			" is held at 0. Fix it from the history of returns."},
		Variants: []models.Variant{{
			Name: "bond_vol", Meaning: "whether a bond's volatility falls as it nears maturity", Choices: []string{"vasicek", "constant"},
		}},
		Parameters: append(Merton{}.Spec().Parameters,
			models.Parameter{Name: correlation, Meaning: "correlation of the assets with the " + with, Min: -1, Max: 1}),
	}
}

// With implements [models.Varied].
func (MertonVasicek) With(_, choice string) models.Varied {
	if choice == "constant" {
		return mertonBondVol{}
	}
	return MertonVasicek{}
}

// vasicekVariance is that of the logarithm of the assets over the bond that matures after so many years. With
// B = (1 - exp(-kappa t))/kappa it is ∫ asset_vol² + 2 correlation asset_vol rate_sigma B + rate_sigma² B² dt.
func vasicekVariance(years models.Expr, p []models.Expr) models.Expr {
	vol, correlation, kappa, sigma := p[0], p[assetCorrelationAt], p[vasicekAt+1], p[vasicekAt+3]
	b := kappa.Mul(years).Times(-1).Expm1().Div(kappa).Times(-1)
	sum := years.Sub(b).Div(kappa)
	squares := sum.Sub(b.Mul(b).Times(0.5)).Div(kappa)
	return vol.Mul(vol).Mul(years).Add(correlation.Mul(vol).Mul(sigma).Times(2).Mul(sum)).Add(sigma.Mul(sigma).Mul(squares))
}

// Cumulant implements [models.Characteristic].
func (MertonVasicek) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return z.Mul(z.Plus(-1)).Mul(vasicekVariance(years, p).Times(0.5))
}

// LogDiscount implements [models.Discounter].
func (MertonVasicek) LogDiscount(years float64, p []float64) float64 {
	var logBond [1]float64
	intensity.Vasicek{}.LogBonds(logBond[:], []float64{years}, p[vasicekAt:])
	return logBond[0]
}

// ShortRate implements [models.RateDriven].
func (MertonVasicek) ShortRate() models.ShortRate { return intensity.Vasicek{} }

// Inherit implements [models.Dependent].
func (MertonVasicek) Inherit(model string, fitted map[string]float64) (map[string]float64, error) {
	if model != "vasicek" {
		return nil, fmt.Errorf("the short rate comes from a fit of vasicek to rates, not from one of %s", model)
	}
	inherited := map[string]float64{}
	for _, p := range (intensity.Vasicek{}).Spec().Parameters {
		inherited[rateName(p.Name)] = fitted[p.Name]
	}
	return inherited, nil
}

// asMerton returns the parameters of the [Merton] model that has the same variance over so many years.
func (MertonVasicek) asMerton(years float64, p []float64) []float64 {
	return []float64{math.Sqrt(realValue(vasicekVariance, years, p) / years), p[1]}
}

// ImplyAssets implements [models.Firm].
func (m MertonVasicek) ImplyAssets(logAssets, logDelta, logEquity []float64, maturity float64, p []float64) {
	Merton{}.ImplyAssets(logAssets, logDelta, logEquity, maturity, m.asMerton(maturity, p))
}

// LogDensities implements [models.Firm].
func (MertonVasicek) LogDensities(dst, returns []float64, step float64, p []float64) {
	Merton{}.LogDensities(dst, returns, step, p)
}

// DriftAndVol implements [models.Firm].
func (MertonVasicek) DriftAndVol(p []float64) (drift, vol float64) { return Merton{}.DriftAndVol(p) }

// DefaultProbability implements [models.Firm]. The drift is that of the forward value of the assets.
func (m MertonVasicek) DefaultProbability(logCover, drift, horizon float64, p []float64) float64 {
	return Merton{}.DefaultProbability(logCover, drift, horizon, m.asMerton(horizon, p))
}

// Guess implements [models.SmileGuesser].
func (MertonVasicek) Guess(smiles []models.SmileShape) []float64 { return levelGuess(smiles) }

// Start implements [models.Simulator]. The first factor is the short rate.
func (MertonVasicek) Start(p []float64) models.Path { return intensity.Vasicek{}.Start(p[vasicekAt:]) }

// Step implements [models.Simulator].
func (MertonVasicek) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	correlation, kappa, theta, sigma := p[assetCorrelationAt], p[vasicekAt+1], p[vasicekAt+2], p[vasicekAt+3]
	rate, shock, reverted := &path.Factors[0], random.NormFloat64(), -math.Expm1(-kappa*years)
	move := (theta-*rate)*reverted + sigma*math.Sqrt(reverted*(2-reverted)/(2*kappa))*shock
	path.Interest += years * (*rate + move/2)
	*rate += move
	stdDev := p[0] * math.Sqrt(years)
	path.LogPrice += stdDev*(correlation*shock+math.Sqrt(1-correlation*correlation)*random.NormFloat64()) - stdDev*stdDev/2
}

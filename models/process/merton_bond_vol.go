package process

import (
	"math"
	"math/rand/v2"

	"github.com/recal/recal/models"
)

// mertonBondVol is the form of [MertonVasicek] in which a riskless bond's volatility is constant. Its parameters are
// Merton's, and then asset_bond_correlation and bond_vol.
type mertonBondVol struct{}

const bondVolAt = assetCorrelationAt + 1

// Spec implements [models.Model].
func (mertonBondVol) Spec() models.Spec {
	spec := stochasticRateSpec("asset_bond_correlation", "riskless bond")
	spec.Dynamics = "dV/V = r dt + asset_vol dW; dP/P = r dt + bond_vol dZ; dW dZ = asset_bond_correlation dt"
	spec.Parameters = append(spec.Parameters, heldAt(models.Parameter{Name: "bond_vol", Meaning: "volatility of the riskless bond", Max: 5}, 0.02))
	return spec
}

// With implements [models.Varied].
func (mertonBondVol) With(variant, choice string) models.Varied {
	return MertonVasicek{}.With(variant, choice)
}

// Cumulant implements [models.Characteristic].
func (mertonBondVol) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	vol, correlation, bondVol := p[0], p[assetCorrelationAt], p[bondVolAt]
	variance := vol.Mul(vol).Add(bondVol.Mul(bondVol.Sub(correlation.Mul(vol).Times(2))))
	return z.Mul(z.Plus(-1)).Mul(variance.Mul(years).Times(0.5))
}

// asMerton returns the parameters of the [Merton] model that the assets over the bond follow.
func (mertonBondVol) asMerton(p []float64) []float64 {
	vol, correlation, bondVol := p[0], p[assetCorrelationAt], p[bondVolAt]
	return []float64{math.Sqrt(vol*vol + bondVol*(bondVol-2*correlation*vol)), p[1]}
}

// ImplyAssets implements [models.Firm].
func (m mertonBondVol) ImplyAssets(logAssets, logDelta, logEquity []float64, maturity float64, p []float64) {
	Merton{}.ImplyAssets(logAssets, logDelta, logEquity, maturity, m.asMerton(p))
}

// LogDensities implements [models.Firm].
func (mertonBondVol) LogDensities(dst, returns []float64, step float64, p []float64) {
	Merton{}.LogDensities(dst, returns, step, p)
}

// DriftAndVol implements [models.Firm].
func (mertonBondVol) DriftAndVol(p []float64) (drift, vol float64) { return Merton{}.DriftAndVol(p) }

// DefaultProbability implements [models.Firm].
func (m mertonBondVol) DefaultProbability(logCover, drift, horizon float64, p []float64) float64 {
	return Merton{}.DefaultProbability(logCover, drift, horizon, m.asMerton(p))
}

// Start implements [models.Simulator].
func (mertonBondVol) Start([]float64) models.Path { return models.Path{} }

// Step implements [models.Simulator]. The price is that of the assets over the bond, and the step is exact.
func (m mertonBondVol) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	stdDev := m.asMerton(p)[0] * math.Sqrt(years)
	path.LogPrice += stdDev * (random.NormFloat64() - stdDev/2)
}

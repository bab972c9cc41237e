package process

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/num/implied"
	"github.com/recal/recal/internal/num/mixture"
	"github.com/recal/recal/internal/num/vgamma"
	"github.com/recal/recal/models"
)

// Firm implements [models.FirmProcess].
func (VarianceGamma) Firm() models.Firm { return vgFirm{} }

// SeriesValue implements [models.Series].
func (VarianceGamma) SeriesValue(call bool, logStrike, years float64, p []float64) float64 {
	return vgSeries(p, years, math.Abs(logStrike)).Option(call, -logStrike)
}

// vgFirm is the variance gamma process as the assets of a firm. Its last parameter is asset_drift.
type vgFirm struct{ VarianceGamma }

func vgLawOf(block []float64) vgamma.Law {
	return vgamma.Law{Sigma: block[0], Nu: block[1], Theta: block[2]}
}

// Spec implements [models.Model].
func (f vgFirm) Spec() models.Spec {
	spec := f.VarianceGamma.Spec()
	spec.Parameters = append(spec.Parameters, assetDrift())
	return spec
}

// vgSeries returns the law of the log price over its forward, for use within reach of 0.
func vgSeries(p []float64, years, reach float64) *mixture.Normal {
	law := vgLawOf(p)
	shift := -law.Growth() * years
	if math.IsNaN(shift) || math.IsInf(shift, 0) {
		return mixture.Undefined()
	}
	return law.Mixture(years, shift, reach+math.Abs(shift))
}

// ImplyAssets implements [models.Firm].
func (f vgFirm) ImplyAssets(logAssets, logDelta, logEquity []float64, maturity float64, p []float64) {
	_, vol := f.DriftAndVol(p)
	stdDev := vol * math.Sqrt(maturity)
	reach := math.Log1p(math.Exp(slices.Max(logEquity))) + 4*stdDev
	implied.Call{Values: vgSeries(p, maturity, reach).Calls(), StdDev: stdDev}.Invert(logAssets, logDelta, logEquity)
}

// LogDensities implements [models.Firm]. The returns are read through [mixture.Blur].
func (f vgFirm) LogDensities(dst, returns []float64, step float64, p []float64) {
	law := vgLawOf(p)
	drift, vol := f.DriftAndVol(p)
	noise := mixture.Blur * vol
	law.Blurred(step, (drift-law.Growth())*step, noise*noise*step).LogDensities(dst, returns)
}

// DriftAndVol implements [models.Firm].
func (vgFirm) DriftAndVol(p []float64) (drift, vol float64) {
	return p[subordinatedSize], math.Sqrt(vgLawOf(p).Cumulants().Second)
}

// DefaultProbability implements [models.Firm].
func (vgFirm) DefaultProbability(logCover, drift, horizon float64, p []float64) float64 {
	law := vgLawOf(p)
	x := (law.Growth()-drift)*horizon - logCover
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return law.CDF(x, horizon)
}

// BoundsFor scales the bounds to the volatility of the assets and to the step. Past nu = 2 step the density has a pole.
func (vgFirm) BoundsFor(vol, step float64) map[string][2]float64 {
	return map[string][2]float64{"sigma": {vol / 10, 4 * vol}, "nu": {step / 1000, 2 * step}, "theta": {-15 * vol, 15 * vol}}
}

// GuessFrom starts from a symmetric law with the tails of most shares, and from the moments if a law has them.
func (vgFirm) GuessFrom(returns []float64, step float64) [][]float64 {
	mean, variance := stat.MeanVariance(returns, nil)
	drift := (mean + variance/2) / step
	starts := [][]float64{{math.Sqrt(variance / step), step / 2, 0, drift}}
	if law, err := vgamma.FromMoments(variance, stat.Skew(returns, nil), stat.ExKurtosis(returns, nil), step); err == nil {
		starts = append(starts, []float64{law.Sigma, law.Nu, law.Theta, drift})
	}
	return starts
}

package firm

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/num/vgamma"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/optimize"
	"github.com/recal/recal/schemas"
)

// VGMoments returns the variance gamma law that has the variance, skewness and kurtosis of some log returns.
func VGMoments(returns []float64, step float64) (vgamma.Law, error) {
	skewness, kurtosis := stat.Skew(returns, nil), stat.ExKurtosis(returns, nil)
	law, err := vgamma.FromMoments(stat.Variance(returns, nil), skewness, kurtosis, step)
	if err != nil {
		return law, fmt.Errorf("the returns have a skewness of %.3g and an excess kurtosis of %.3g, but %w", skewness, kurtosis, err)
	}
	return law, nil
}

// VGLogLikelihood returns that of log returns which are location x step plus a draw of the law.
func VGLogLikelihood(law vgamma.Law, location float64, returns []float64, step float64) (sum float64) {
	for _, r := range returns {
		sum += law.LogDensity(r-location*step, step)
	}
	return sum
}

// VGMaximum maximises [VGLogLikelihood]. The density has a cusp, so the search takes no derivatives, and it stops
// short of nu = 2 step, where the cusp becomes a pole.
func VGMaximum(ctx context.Context, returns []float64, step float64) (vgamma.Law, search.Estimate, error) {
	mean, stdDev := stat.MeanStdDev(returns, nil)
	vol, growth := stdDev/math.Sqrt(step), mean/step
	law := func(p []float64) vgamma.Law { return vgamma.Law{Sigma: p[0], Nu: p[1], Theta: p[2]} }
	found, err := search.Likelihood(ctx,
		func(p []float64) float64 { return VGLogLikelihood(law(p), p[3]-p[2], returns, step) },
		search.Request{Method: schemas.MethodNelderMead, Parameters: []models.Parameter{
			{Name: "sigma", Lower: vol / 10, Upper: 4 * vol, Typical: vol, Log: true},
			{Name: "nu", Lower: step / 100, Upper: 1.5 * step, Typical: step / 2, Log: true},
			{Name: "theta", Lower: -15 * vol, Upper: 15 * vol},
			{Name: "growth", Lower: growth - 5*vol, Upper: growth + 5*vol, Typical: growth},
		}})
	if err != nil {
		return vgamma.Law{}, found, err
	}
	return law(found.Values), found, nil
}

// Unlever returns the law of the assets that is the equity's scaled down by the equity's elasticity to them. That is a
// match to first order only: the equity of variance gamma assets is not variance gamma.
func (at Point) Unlever(equity vgamma.Law, maturity float64) (vgamma.Law, error) {
	model := process.VarianceGamma{}.Firm()
	miss := func(scale float64) float64 {
		law := equity.Times(scale)
		assets, delta := at.invert(model, maturity, []float64{law.Sigma, law.Nu, law.Theta, 0})
		return scale*assets*delta/at.Equity - 1
	}
	// The elasticity lies between 1 and its value under riskless debt.
	lowest := at.Equity / (at.Equity + at.risklessDebt(maturity))
	scale, err := optimize.Brent(miss, 0.99*lowest, 1.01, 1e-11*lowest)
	if err != nil {
		return vgamma.Law{}, fmt.Errorf("no variance gamma assets give the equity's law: %w", err)
	}
	return equity.Times(scale), nil
}

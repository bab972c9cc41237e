package firm

import (
	"fmt"
	"math"

	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/optimize"
)

// TwoEquation finds the Merton firm that has the point's equity value and the given equity volatility:
// equity = V N(d1) - L P N(d2) and equityVol equity = vol V N(d1). It works in units of the debt, and fails unless
// its answer meets both equations.
func (at Point) TwoEquation(equityVol, maturity float64) (f process.MertonFirm, evaluations int, err error) {
	const tolerance = 1e-7
	scaled := Point{Equity: at.Equity / at.Debt, Debt: 1, Rate: at.Rate}
	f = process.MertonFirm{Debt: 1, Maturity: maturity, Rate: at.Rate}
	volMiss := func(vol float64) float64 {
		evaluations++
		f.Vol, f.Assets = vol, scaled.Assets(process.Merton{}, maturity, []float64{vol, 0})
		delta := special.NormalCDF(f.DistanceToDefault(at.Rate) + vol*math.Sqrt(maturity))
		return vol*f.Assets*delta/(equityVol*scaled.Equity) - 1
	}
	// The equity's elasticity to the assets lies between 1 and its value under riskless debt.
	lowest := equityVol * scaled.Equity / (scaled.Equity + scaled.risklessDebt(maturity))
	vol, err := optimize.Brent(volMiss, 0.99*lowest, 1.01*equityVol, 1e-13*lowest)
	if err != nil {
		return f, evaluations, fmt.Errorf("no asset volatility gives an equity volatility of %.4g: %w", equityVol, err)
	}
	miss := math.Abs(volMiss(vol))
	if miss = max(miss, math.Abs(f.EquityValue()/scaled.Equity-1)); !(miss < tolerance) {
		return f, evaluations, fmt.Errorf("the best solution misses the equity's value or volatility by %.2g of it", miss)
	}
	f.Assets, f.Debt = f.Assets*at.Debt, at.Debt
	return f, evaluations, nil
}

// VolElasticity returns the relative change in the asset volatility that solves the two equations, for one in the
// equity's. With m = n(d1)/N(d1) it is 1/(1 - m(m + d1)), which grows without limit as the equity goes out of the money.
func (at Point) VolElasticity(vol, maturity float64) float64 {
	stdDev := vol * math.Sqrt(maturity)
	d1 := math.Log(at.Assets(process.Merton{}, maturity, []float64{vol, 0})/at.risklessDebt(maturity))/stdDev + stdDev/2
	m := math.Exp(-d1*d1/2-special.LogNormalCDF(d1)) / (math.Sqrt2 * math.SqrtPi)
	return 1 / (1 - m*(m+d1))
}

// Naive returns the firm that solves no equation: its assets are equity plus debt, and their volatility is the
// weighted mean of the equity's and of 5% plus a quarter of that for the debt. Its drift is meant to be the equity's
// return over the past year.
//
// S. Bharath and T. Shumway, Forecasting default with the Merton distance to default model, Review of Financial
// Studies 21 (2008), 1339-1369.
func (at Point) Naive(equityVol, maturity float64) process.MertonFirm {
	assets := at.Equity + at.Debt
	vol := (at.Equity*equityVol + at.Debt*(0.05+0.25*equityVol)) / assets
	return process.MertonFirm{Assets: assets, Vol: vol, Debt: at.Debt, Maturity: maturity, Rate: at.Rate}
}

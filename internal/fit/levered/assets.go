// Package levered values the claims on a firm whose assets follow any process with a characteristic function, and
// whose debt is one zero-coupon bond: the debt, the equity, default, and options on the equity.
package levered

import (
	"errors"
	"math"
	"sync"

	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Assets is a process taken as a firm's assets. It is safe for concurrent use.
//
// Its methods take a log cover: the logarithm of the assets over the present value of the debt's face.
type Assets struct {
	process models.Characteristic
	// pricers holds *fourier.Pricer, and cumulants *formula.Program, whose scalars are the years and the parameters.
	pricers, cumulants sync.Pool
}

// NewAssets returns the assets that follow a process.
func NewAssets(process models.Characteristic) *Assets {
	a := &Assets{process: process}
	a.pricers.New = func() any { return fourier.New(process.Cumulant, len(process.Spec().Parameters)) }
	a.cumulants.New = func() any {
		return formula.Compile(1+len(process.Spec().Parameters), func(z models.Expr, scalars []models.Expr) []models.Expr {
			return []models.Expr{process.Cumulant(z, scalars[0], scalars[1:])}
		})
	}
	return a
}

func (a *Assets) pricer() *fourier.Pricer {
	pricer, _ := a.pricers.Get().(*fourier.Pricer)
	return pricer
}

// logStrike returns the logarithm of the debt's face over the assets' own forward.
func (a *Assets) logStrike(logCover, years float64, p []float64) float64 {
	if drained, ok := a.process.(models.Drained); ok {
		return -logCover - drained.LogRetained(years, p)
	}
	return -logCover
}

// DefaultProbability returns the probability that the assets are below the debt after so many years, or NaN. Where the
// rate is stochastic, that is under the forward measure.
func (a *Assets) DefaultProbability(logCover, years float64, p []float64) float64 {
	pricer := a.pricer()
	defer a.pricers.Put(pricer)
	k := a.logStrike(logCover, years, p)
	pd, err := pricer.Probability(k, years, p)
	if err != nil { // It is too small to be had to many digits of its own.
		_, pd = put(pricer, k, years, p, fourier.MinTolerance)
	}
	return pd
}

// put returns the value of a put on a forward of 1 at the strike e^k, and its slope in the strike, which is the
// probability of exercise, or NaN. Both come from the puts on either side, and are good to about 1e-8 at best.
func put(pricer *fourier.Pricer, k, years float64, p []float64, tolerance float64) (value, slope float64) {
	const half = 3e-5
	logStrikes, values := []float64{k - half, k + half}, make([]float64, 2)
	if !puts(values, pricer, fourier.NewExpiry(years, logStrikes), logStrikes, p, tolerance) {
		return math.NaN(), math.NaN()
	}
	return (values[0] + values[1]) / 2, min(max((values[1]-values[0])/(2*math.Sinh(half)*math.Exp(k)), 0), 1)
}

// puts writes the values of puts on a forward of 1, and reports whether they could be had.
func puts(dst []float64, pricer *fourier.Pricer, expiry *fourier.Expiry, logStrikes, p []float64, tolerance float64) bool {
	if pricer.TimeValues([][]float64{dst}, expiry, p, tolerance) != nil {
		return false
	}
	for i, root := range expiry.Ceilings() {
		if logStrikes[i] > 0 {
			dst[i] = dst[i]/root + (1/(root*root) - 1)
		} else {
			dst[i] *= root
		}
	}
	return true
}

// Vol returns the standard deviation of a year's log return.
func (a *Assets) Vol(p []float64) float64 { return a.volOver(1, p) }

// volOver returns the yearly standard deviation of the log return over so many years.
func (a *Assets) volOver(years float64, p []float64) float64 {
	const u = 1e-3 // The cumulant at iu has the real part -variance u²/2, to second order.
	program, _ := a.cumulants.Get().(*formula.Program)
	defer a.cumulants.Put(program)
	cumulant := []vec.Quad{vec.Splat(complex(0, u))}
	program.Set(append([]float64{years}, p...))
	program.Run([][]vec.Quad{cumulant}, cumulant)
	return math.Sqrt(-2*real(vec.At(cumulant, 0))/years) / u
}

// Claims are the values of the claims on a firm, in units of the present value of its debt's face.
type Claims struct {
	Debt, Equity float64
	// Spread is the debt's continuous yield over that of a riskless bond.
	Spread float64
	// MertonVol is the volatility of the lognormal assets under which the debt is worth the same. It is 0 where the debt
	// is too safe to tell.
	MertonVol float64
}

// Claims values the debt that is due in so many years, and the equity.
func (a *Assets) Claims(logCover, years float64, p []float64) (Claims, error) {
	pricer := a.pricer()
	defer a.pricers.Put(pricer)
	k, values := a.logStrike(logCover, years, p), fourier.Columns(1, 1)
	expiry := fourier.NewExpiry(years, []float64{k})
	err := pricer.PreciseTimeValues(values, expiry, p)
	precise := err == nil
	if errors.Is(err, fourier.ErrAccuracy) {
		err = pricer.TimeValues(values, expiry, p, fourier.MinTolerance)
	}
	timeValue, surplus := math.Exp(-k/2)*values[0][0], math.Expm1(-k)
	loss := timeValue + max(-surplus, 0)
	claims := Claims{Debt: 1 - loss, Equity: timeValue + max(surplus, 0), Spread: -math.Log1p(-loss) / years}
	if total := black.TotalVol(k, values[0][0]); precise && total > 0 {
		claims.MertonVol = total / math.Sqrt(years)
	}
	return claims, err
}

// implyCover returns the log cover at which the equity has a value, in units of the debt's present value, or NaN.
// Equity is convex in the assets, so Newton's method descends to it from above.
func (a *Assets) implyCover(equity, years float64, p []float64) float64 {
	pricer := a.pricer()
	defer a.pricers.Put(pricer)
	assets := 1 + equity
	for range 100 {
		value, pd := put(pricer, -math.Log(assets), years, p, fourier.MinTolerance)
		step := (assets*value + assets - 1 - equity) / (1 + value - pd/assets)
		if assets -= step; !(math.Abs(step) > 1e-8*min(assets, equity)) {
			return math.Log(assets) + a.logStrike(0, years, p)
		}
	}
	return math.NaN()
}

// Published returns the estimates without those, such as a drift, that play no part in any price.
func (a *Assets) Published(estimates []schemas.Parameter) (published []schemas.Parameter) {
	unseen := surface.Unseen(a.process)
	for i, p := range estimates {
		if i >= len(unseen) || !unseen[i] {
			published = append(published, p)
		}
	}
	return published
}

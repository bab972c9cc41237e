package levered

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/models"
	"github.com/recal/recal/optimize"
)

// barrierForm is a firm whose equity is a down-and-out call. Today's barrier and the debt's face are both the default point.
type barrierForm struct {
	firm       models.BarrierFirm
	debt       models.Debt
	leverageAt int
}

func (f barrierForm) debtAt(values []float64) models.Debt {
	f.debt.Face = values[f.leverageAt]
	return f.debt
}

// Leverage solves for the assets in units of the barrier. The equity is worth nothing at 1, and rises without limit.
func (f barrierForm) Leverage(equity float64, values []float64) float64 {
	trial := slices.Clone(values)
	surplus := func(assets float64) float64 {
		trial[f.leverageAt] = 1 / assets
		value, _ := f.firm.Equity(f.debtAt(trial), trial)
		return value*assets - equity
	}
	low, high, err := optimize.Bracket(surplus, 1, equity, math.Inf(1))
	if err != nil {
		return math.NaN()
	}
	assets, err := optimize.Brent(surplus, low, high, 0)
	if err != nil {
		return math.NaN()
	}
	return 1 / assets
}

func (f barrierForm) ShareVols(dst, logStrikes []float64, expiry float64, values []float64) bool {
	debt := f.debtAt(values)
	equity, _ := f.firm.Equity(debt, values)
	for i, k := range logStrikes {
		call, put := f.firm.EquityOptions(equity*math.Exp(debt.Rate*expiry+k), expiry, debt, values)
		dst[i] = volOf(min(call, put)/(equity*math.Exp(k/2)), k, expiry)
	}
	return !slices.ContainsFunc(dst[:len(logStrikes)], math.IsNaN)
}

func (f barrierForm) AssetVol(_ float64, values []float64) float64 {
	return constantVol(f.firm, values)
}

// constantVol is the assets' volatility in a model where that does not move, and otherwise NaN.
func constantVol(model models.Model, values []float64) float64 {
	if at := curvefit.PlaceOf("asset_vol", model.Spec().Parameters); at >= 0 {
		return values[at]
	}
	return math.NaN()
}

// knockOutForm is a firm whose equity is its assets less the barrier, which is the default point.
type knockOutForm struct{ firm models.KnockOut }

func (knockOutForm) Leverage(equity float64, _ []float64) float64 { return 1 / (1 + equity) }

func (f knockOutForm) ShareVols(dst, logStrikes []float64, expiry float64, values []float64) bool {
	strikes := make([]float64, len(logStrikes))
	vec.Exp(strikes, logStrikes)
	f.firm.Calls(dst[:len(strikes)], strikes, expiry, values)
	for i, strike := range strikes {
		dst[i] = volOf((dst[i]-max(1-strike, 0))/math.Sqrt(strike), logStrikes[i], expiry)
	}
	return !slices.ContainsFunc(dst[:len(strikes)], math.IsNaN)
}

// AssetVol takes a variance that moves from the slope of its transform at zero.
func (f knockOutForm) AssetVol(years float64, values []float64) float64 {
	const u = 1e-2
	moving, ok := f.firm.(models.IntegratedVariance)
	if !ok {
		return constantVol(f.firm, values)
	}
	var transform [1]float64
	moving.LogLaplace(transform[:], []float64{u}, []float64{years}, values)
	return math.Sqrt(-transform[0] / (u * years))
}

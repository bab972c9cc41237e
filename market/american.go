package market

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/recal/recal/market/internal/american"
	"github.com/recal/recal/schemas"
)

// CashDividend is an amount by which the spot drops, Years from now.
type CashDividend struct{ Years, Amount float64 }

// American is an American option under constant volatility. Spot, Strike and Years must be positive.
//
// Without cash dividends it is valued by the method of Andersen, Lake and Offengenden (2016), to about 1e-5 in vol.
// With them it is valued on an extrapolated lattice, to 1e-4, or a few times that on the brink of exercise.
type American struct {
	Type                schemas.OptionType
	Spot, Strike, Years float64
	// Yield is the continuous dividend yield plus the cost of borrowing the share.
	Rate, Yield float64
	// Dividends may be in any order. Those that are past, or after expiry, are ignored.
	Dividends []CashDividend
}

// americanPricers saves each call the memory of a pricer.
var americanPricers = sync.Pool{New: func() any { return new(american.Pricer) }}

// Price returns the value at a positive volatility, or NaN if that or the terms are not valid.
func (o American) Price(vol float64) float64 {
	pricer := americanPricers.Get().(*american.Pricer)
	defer americanPricers.Put(pricer)
	if !o.prepare(pricer) || !isPositive(vol) {
		return math.NaN()
	}
	return pricer.Value(rightOf(o.Type), o.Strike, vol)
}

// ImpliedVol returns the volatility that gives a price. The errors are those of [European.ImpliedVol]; an option
// that is worth just its exercise value gives [ErrNoTimeValue].
func (o American) ImpliedVol(price float64) (float64, error) {
	pricer := americanPricers.Get().(*american.Pricer)
	defer americanPricers.Put(pricer)
	if !o.prepare(pricer) || math.IsNaN(price) {
		return 0, ErrBadOption
	}
	vol, verdict := pricer.Implied(rightOf(o.Type), o.Strike, price, 0)
	return vol, verdictErrors[verdict]
}

var verdictErrors = [...]error{
	american.Found:      nil,
	american.TooLow:     ErrBelowIntrinsic,
	american.AtExercise: ErrNoTimeValue,
	american.TooHigh:    ErrAboveCeiling,
}

// prepare reports whether the terms are valid, and if so moves the pricer to them.
func (o American) prepare(pricer *american.Pricer) bool {
	expiry := american.Expiry{Spot: o.Spot, Years: o.Years, Rate: o.Rate, Yield: o.Yield}
	for _, d := range o.Dividends {
		if !(d.Amount >= 0) || math.IsNaN(d.Years) {
			return false
		}
		if d.Amount > 0 && d.Years > 0 && d.Years <= o.Years {
			expiry.Dividends = append(expiry.Dividends, american.Dividend(d))
		}
	}
	slices.SortFunc(expiry.Dividends, func(a, b american.Dividend) int { return cmp.Compare(a.Years, b.Years) })
	pricer.Reset(expiry, american.Fine)
	return isPositive(o.Spot) && European{o.Type, expiry.Forward(), o.Strike, o.Years, math.Exp(-o.Rate * o.Years)}.valid()
}

func rightOf(kind schemas.OptionType) american.Right {
	if kind == schemas.Call {
		return american.Call
	}
	return american.Put
}

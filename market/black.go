package market

import (
	"errors"
	"math"

	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/schemas"
)

// The reasons for which a price has no implied volatility.
var (
	// ErrBelowIntrinsic means that the price is less than the option is worth with no volatility.
	ErrBelowIntrinsic = errors.New("the price is below the option's intrinsic value")
	// ErrNoTimeValue means that the price is the option's intrinsic or exercise value, which many volatilities give.
	ErrNoTimeValue = errors.New("the price has no time value, so it says nothing of volatility")
	// ErrAboveCeiling means that the price is more than the option is worth at any volatility.
	ErrAboveCeiling = errors.New("the price is more than any volatility gives")
	// ErrBadOption means that the type is neither call nor put, or that a number is out of its range.
	ErrBadOption = errors.New("the option's terms or its price are not valid")
)

// European is a European option under Black's formula. Its four numbers must be positive.
type European struct {
	Type                             schemas.OptionType
	Forward, Strike, Years, Discount float64
}

// Price returns the discounted value at a volatility, or NaN if the terms are not valid.
func (o European) Price(vol float64) float64 {
	if !o.valid() || vol < 0 {
		return math.NaN()
	}
	timeValue := o.scale() * black.TimeValue(o.logMoneyness(), vol*math.Sqrt(o.Years))
	return o.Discount * (payoff(o.Type, o.Forward, o.Strike) + timeValue)
}

// Vega returns the derivative of the price in a positive volatility.
func (o European) Vega(vol float64) float64 {
	root := math.Sqrt(o.Years)
	return o.Discount * o.scale() * root * black.Vega(o.logMoneyness(), vol*root)
}

// ImpliedVol returns the volatility that gives a discounted price, to machine precision at any moneyness. The error
// is [ErrBelowIntrinsic], [ErrNoTimeValue], [ErrAboveCeiling] or [ErrBadOption]. Intrinsic value is that of the
// discounted forward, so a put may be worth less than its strike less the spot.
func (o European) ImpliedVol(price float64) (float64, error) {
	if !o.valid() || math.IsNaN(price) {
		return 0, ErrBadOption
	}
	intrinsic := payoff(o.Type, o.Forward, o.Strike)
	timeValue := price/o.Discount - intrinsic
	rounding := 0x1p-51 * intrinsic
	value := timeValue / o.scale()
	switch {
	case timeValue < -rounding:
		return 0, ErrBelowIntrinsic
	case timeValue <= rounding || value < black.MinTimeValue:
		return 0, ErrNoTimeValue
	}
	total := black.TotalVol(o.logMoneyness(), value)
	if timeValue >= min(o.Forward, o.Strike) || math.IsNaN(total) {
		return 0, ErrAboveCeiling
	}
	return total / math.Sqrt(o.Years), nil
}

func (o European) valid() bool {
	return (o.Type == schemas.Call || o.Type == schemas.Put) &&
		isPositive(o.Forward) && isPositive(o.Strike) && isPositive(o.Years) && isPositive(o.Discount)
}

// logMoneyness returns |ln(F/K)|, without the rounding of the quotient that would spoil it near the money.
func (o European) logMoneyness() float64 {
	return math.Log1p(math.Abs(o.Forward-o.Strike) / min(o.Forward, o.Strike))
}

func (o European) scale() float64 { return math.Sqrt(o.Forward) * math.Sqrt(o.Strike) }

func payoff(kind schemas.OptionType, underlying, strike float64) float64 {
	if kind == schemas.Call {
		return max(underlying-strike, 0)
	}
	return max(strike-underlying, 0)
}

// isPositive is false for NaN and infinity too.
func isPositive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

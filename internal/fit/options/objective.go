package options

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// roundedCorner is the share of a typical quote's vol within which an absolute loss is quadratic, so that it has a slope.
const roundedCorner = 1e-4

// weigh sets the weights and the loss. A weight always multiplies an error in vol, so under errors=price it includes the
// quote's vega. A quote with no bid-ask width is given the median of the others'. If none has one, the weights are
// equal and a Huber loss is plain squares.
func (s *sample) weigh(settings *target.OptionSettings) {
	widths := make([]float64, len(s.residuals))
	for i := range s.residuals {
		r := &s.residuals[i]
		if widths[i] = widthOf(r, settings.Errors, settings.MinWidth); settings.Weights == target.WeightsSquares {
			widths[i] *= 2 * europeanOf(r).Price(r.MarketValue)
		}
	}
	typical, sizes := medianOfPositive(widths), make([]float64, len(s.residuals))
	for i := range s.residuals {
		r, width := &s.residuals[i], widths[i]
		if width == 0 {
			width = typical
		}
		value, perVol := r.MarketValue, 1.0
		if settings.Errors == target.ErrorsPrice {
			value, perVol = europeanOf(r).Price(r.MarketValue), europeanOf(r).Vega(r.MarketValue)
		}
		if settings.Loss == target.LossRelative {
			r.Weight = perVol / value
		} else {
			r.Weight = perVol / divisor(settings.Weights, width)
		}
		sizes[i] = r.Weight * r.MarketValue
	}
	switch settings.Loss {
	case target.LossHuber:
		s.huberAt = typical / divisor(settings.Weights, typical)
	case target.LossAbsolute, target.LossRelative:
		s.huberAt = roundedCorner * medianOfPositive(sizes)
	case target.LossSquared:
	}
}

// halfWidths returns half of each quote's weighted bid-ask width, or 0 where it has none.
func (s *sample) halfWidths() []float64 {
	halves := make([]float64, len(s.residuals))
	for i := range s.residuals {
		if r := &s.residuals[i]; r.Bid != nil {
			halves[i] = r.Weight * (*r.Ask - *r.Bid) / 2
		}
	}
	return halves
}

// divisor is what the error of a quote with some width is divided by.
func divisor(weights target.Weights, width float64) float64 {
	switch {
	case width == 0 || weights == target.WeightsEqual:
		return 1
	case weights == target.WeightsRootBidAsk:
		return math.Sqrt(width)
	}
	return width
}

// medianOfPositive is 0 if no value is positive.
func medianOfPositive(values []float64) float64 {
	positive := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return !(x > 0) })
	if len(positive) == 0 {
		return 0
	}
	slices.Sort(positive)
	return positive[len(positive)/2]
}

// widthOf returns the bid-ask width that a quote is credited with, or 0 if it has none.
func widthOf(r *schemas.Residual, in target.Errors, minWidth float64) float64 {
	switch {
	case r.Bid == nil || !(*r.Ask > *r.Bid):
		return 0
	case in == target.ErrorsPrice:
		option := europeanOf(r)
		return max(option.Price(*r.Ask)-option.Price(*r.Bid), minWidth*r.MarketValue*option.Vega(r.MarketValue))
	}
	return max(*r.Ask-*r.Bid, minWidth*r.MarketValue)
}

// europeanOf returns a quote's contract, without any right to exercise early.
func europeanOf(r *schemas.Residual) market.European {
	return market.European{Type: schemas.OptionType(r.Kind), Forward: *r.Forward, Strike: *r.Strike, Years: r.ExpiryYears, Discount: *r.Discount}
}

package exposure

import (
	"math"

	"github.com/recal/recal/internal/risk/cirswap"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
)

// Swaps is the swaps on one short rate.
type Swaps struct {
	Rate   cirswap.Rate
	Trades []cirswap.Swap
}

func (s Swaps) process() Process {
	return Process{Model: intensity.CIR{}, Values: []float64{s.Rate.R0, s.Rate.Kappa, s.Rate.Theta, s.Rate.Sigma}}
}

func (s Swaps) maturities() (years []float64) {
	for _, swap := range s.Trades {
		years = append(years, swap.Maturity)
	}
	return years
}

func (s Swaps) valuer(t float64) func(*models.Path) (value, discount float64) {
	bonds, shift := s.Rate.Remaining(s.Trades, t), s.Rate.Shift(t)
	return func(path *models.Path) (value, discount float64) {
		return bonds.Value(path.Factors[0]), shift * math.Exp(-path.Interest)
	}
}

// formula prices the discounted exposure as a swaption.
func (s Swaps) formula() (func(t float64) parts, error) {
	return func(t float64) parts {
		bonds, discount := s.Rate.Remaining(s.Trades, t), s.Rate.Discount(t)
		positive, negative := bonds.Parts(s.Rate.Law(t))
		payer, receiver := bonds.Parts(s.Rate.ForwardLaw(t))
		return parts{positive, negative, discount * payer, discount * receiver}
	}, nil
}

func (s Swaps) moved(probability, horizon float64) (_ Position, err error) {
	s.Rate.R0, err = s.Rate.Law(horizon).Quantile(probability)
	return s, err
}

package target

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/recal/recal/market"
)

// Weights says how much each quote's error counts.
type Weights string

// The weightings.
const (
	WeightsBidAsk Weights = "bid_ask"
	// WeightsRootBidAsk divides each squared error by its width, as Radnev (2012) does.
	WeightsRootBidAsk Weights = "root_bid_ask"
	// WeightsSquares divides each error in price by ask² - bid², as Arian (2010) does.
	WeightsSquares Weights = "bid_ask_squares"
	WeightsEqual   Weights = "equal"
)

// Loss says how a weighted error is scored.
type Loss string

// The losses.
const (
	// LossHuber is quadratic up to one bid-ask width and linear beyond.
	LossHuber    Loss = "huber"
	LossSquared  Loss = "squared"
	LossAbsolute Loss = "absolute"
	// LossRelative is the absolute error over the market's value, with no other weight.
	LossRelative Loss = "relative"
)

// Errors says what a model's miss of a quote is measured in.
type Errors string

// The measures of a miss.
const (
	ErrorsVol   Errors = "vol"
	ErrorsPrice Errors = "price"
)

// OptionSettings bear on fits to options.
type OptionSettings struct {
	Weights Weights `json:"weights" yaml:"weights"`
	Loss    Loss    `json:"loss" yaml:"loss"`
	Errors  Errors  `json:"errors" yaml:"errors"`
	// MinWidth is the least bid-ask width that a quote is credited with, and MaxWidth the most with which it is kept,
	// as fractions of its vol.
	MinWidth float64 `json:"min_width" yaml:"min_width"`
	MaxWidth float64 `json:"max_width" yaml:"max_width"`
	// MinDays and MinDelta drop the quotes that are too close to expiry or too far from the money.
	MinDays   float64          `json:"min_days" yaml:"min_days"`
	MinDelta  float64          `json:"min_delta" yaml:"min_delta"`
	Moneyness market.Moneyness `json:"moneyness" yaml:"moneyness"`
	// MinStrike is the least strike, as a fraction of the spot.
	MinStrike float64 `json:"min_strike,omitempty" yaml:"min_strike"`
	// DayCount turns expiries into years, if not act/365.
	DayCount market.DayCount `json:"day_count,omitempty" yaml:"day_count"`
	// StaleDays is the most weekdays since a contract last traded, where its vendor's quotes age with its trades.
	StaleDays int `json:"stale_days" yaml:"stale_days"`
	// Spot overrides the quotes' own. DividendYield is continuous, and gives forwards where parity cannot.
	Spot          *float64 `json:"spot,omitempty" yaml:"spot"`
	DividendYield *float64 `json:"dividend_yield,omitempty" yaml:"dividend_yield"`
}

func defaultOptionSettings() OptionSettings {
	return OptionSettings{
		Weights: WeightsBidAsk, Loss: LossHuber, Errors: ErrorsVol, MinWidth: 0.02, MaxWidth: 0.5,
		MinDays: 7, MinDelta: 0.02, Moneyness: market.MoneynessAuto, StaleDays: 1,
	}
}

func (s *OptionSettings) validate() error {
	errs := []error{
		oneOf("weights", s.Weights, WeightsBidAsk, WeightsRootBidAsk, WeightsSquares, WeightsEqual),
		oneOf("loss", s.Loss, LossHuber, LossSquared, LossAbsolute, LossRelative),
		oneOf("errors", s.Errors, ErrorsVol, ErrorsPrice),
		within("min_width", s.MinWidth, 1e-6, 1),
		within("max_width", s.MaxWidth, 1e-6, 100),
		within("min_days", s.MinDays, 0, 36500),
		within("min_delta", s.MinDelta, 0, 0.5),
		oneOf("moneyness", s.Moneyness, market.MoneynessAuto, market.MoneynessOut, market.MoneynessEither),
		within("min_strike", s.MinStrike, 0, 10),
		oneOf("day_count", cmp.Or(s.DayCount, market.Actual365), market.Actual365, market.Thirty360),
		within("stale_days", s.StaleDays, 0, 3650),
	}
	if s.Weights == WeightsSquares && s.Errors != ErrorsPrice {
		errs = append(errs, fmt.Errorf("weights: %s weighs errors in price, so it needs errors=%s", s.Weights, ErrorsPrice))
	}
	if s.Spot != nil {
		errs = append(errs, within("spot", *s.Spot, 1e-12, 1e12))
	}
	if s.DividendYield != nil {
		if err := within("dividend_yield", *s.DividendYield, -0.5, 1); err != nil {
			errs = append(errs, fmt.Errorf("%w; it is a decimal, so 3%% is 0.03", err))
		}
	}
	return errors.Join(errs...)
}

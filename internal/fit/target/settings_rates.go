package target

import (
	"errors"

	"github.com/recal/recal/schemas"
)

// RateSource says what a short-rate model is fitted to.
type RateSource string

// The sources.
const (
	// RatesAuto is RatesCurve if the day's curve has enough tenors, and else RatesHistory.
	RatesAuto RateSource = "auto"
	// RatesCurve is the day's zero rates, by least squares.
	RatesCurve RateSource = "curve"
	// RatesHistory is the history of one tenor, by likelihood.
	RatesHistory RateSource = "history"
)

// RateSettings bear on fits to interest rates.
type RateSettings struct {
	RatesFrom RateSource `json:"rates_from" yaml:"rates_from"`
	// RateWindow is the number of daily changes of the curve that a fit sees.
	RateWindow int `json:"rate_window" yaml:"rate_window"`
	// RateTenor is the tenor whose zero rate stands for the short rate in a history.
	RateTenor schemas.Tenor `json:"rate_tenor" yaml:"rate_tenor"`
}

func defaultRateSettings() RateSettings {
	return RateSettings{RatesFrom: RatesAuto, RateWindow: 2520, RateTenor: "3M"}
}

func (s *RateSettings) validate() error {
	return errors.Join(
		oneOf("rates_from", s.RatesFrom, RatesAuto, RatesCurve, RatesHistory),
		within("rate_window", s.RateWindow, 0, 100_000),
		within("rate_tenor, in years", s.RateTenor.Years(), 1.0/366, 100),
	)
}

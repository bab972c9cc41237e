package target

// RateSettings bear on fits to interest rates.
type RateSettings struct {
	// RateWindow is the number of daily changes of the curve that a fit sees.
	RateWindow int `json:"rate_window" yaml:"rate_window"`
}

func defaultRateSettings() RateSettings { return RateSettings{RateWindow: 2520} }

func (s *RateSettings) validate() error { return within("rate_window", s.RateWindow, 0, 100_000) }

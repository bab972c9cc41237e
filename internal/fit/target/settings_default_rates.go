package target

// DefaultRateSettings bear on fits to historical default rates.
type DefaultRateSettings struct {
	// MaxDefaultRateError is the root mean square of a model's misses, over that of the rates, past which it is suspect.
	MaxDefaultRateError float64 `json:"max_default_rate_error" yaml:"max_default_rate_error"`
}

func (s *DefaultRateSettings) validate() error {
	return within("max_default_rate_error", s.MaxDefaultRateError, 0, 100)
}

// sharedWithCDS are the keys of [CDSSettings] that bear on fits to default rates too.
var sharedWithCDS = []string{"leverage", "max_free"}

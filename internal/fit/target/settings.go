package target

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recal/recal/schemas"
)

// Settings are the keys of a calibration block that bear on a result.
type Settings struct {
	Model string `json:"model" yaml:"model"`
	// Variant chooses among the model's forms.
	Variant map[string]string `json:"variant,omitempty" yaml:"variant"`
	Fit     Kinds             `json:"fit" yaml:"fit"`
	// Reads are the kinds that the model needs to see besides Fit. They follow from the other settings.
	Reads Kinds `json:"-" yaml:"-"`
	// Group fits the calibration's entities together, as one.
	Group bool `json:"group,omitempty" yaml:"group"`
	// DependsOn names the calibration whose result fixes a part of the model.
	DependsOn string         `json:"depends_on,omitempty" yaml:"depends_on"`
	Method    schemas.Method `json:"method" yaml:"method"`
	Seed      int64          `json:"seed" yaml:"seed"`
	// Horizons are those of the published default probabilities, in years.
	Horizons []float64             `json:"horizons" yaml:"horizons"`
	Fix      map[string]float64    `json:"fix,omitempty" yaml:"fix"`
	Bounds   map[string][2]float64 `json:"bounds,omitempty" yaml:"bounds"`
	// Rate is flat and continuous, and replaces any rates in the data.
	Rate *float64 `json:"rate,omitempty" yaml:"rate"`
	// DiscountCurve picks among the rate curves in the data.
	DiscountCurve string `json:"discount_curve,omitempty" yaml:"discount_curve"`
	// Recovery overrides the quotes' own. With neither, it is DefaultRecovery.
	Recovery *float64 `json:"recovery,omitempty" yaml:"recovery"`
	// SuspectAfter and FailedAfter are ages of the newest quote at the as-of time.
	SuspectAfter Age `json:"suspect_after" yaml:"suspect_after"`
	FailedAfter  Age `json:"failed_after" yaml:"failed_after"`

	OptionSettings     `yaml:",inline"`
	CDSSettings        `yaml:",inline"`
	EquitySettings     `yaml:",inline"`
	RateSettings       `yaml:",inline"`
	TransitionSettings `yaml:",inline"`
	LeveredSettings    `yaml:",inline"`
	KnockOutSettings   `yaml:",inline"`
	TrustSettings      `yaml:",inline"`
}

// DefaultRecovery is the market convention for senior unsecured debt.
const DefaultRecovery = 0.4

// Defaults returns the settings of a calibration block that sets nothing.
func Defaults() Settings {
	return Settings{
		Method:             schemas.MethodAuto,
		Seed:               1,
		Horizons:           []float64{0.5, 1, 2, 3, 5, 7, 10},
		SuspectAfter:       5 * Day,
		FailedAfter:        30 * Day,
		OptionSettings:     defaultOptionSettings(),
		CDSSettings:        defaultCDSSettings(),
		EquitySettings:     defaultEquitySettings(),
		RateSettings:       defaultRateSettings(),
		TransitionSettings: TransitionSettings{Withdrawn: WithdrawnSurvived},
	}
}

// Validate checks each setting that can be judged without the model.
func (s *Settings) Validate() error {
	errs := []error{
		s.OptionSettings.validate(), s.CDSSettings.validate(), s.EquitySettings.validate(), s.RateSettings.validate(),
		s.TransitionSettings.validate(), s.LeveredSettings.validate(), s.KnockOutSettings.validate(), s.TrustSettings.validate(),
	}
	if len(s.Horizons) == 0 {
		errs = append(errs, errors.New("horizons: give at least one"))
	}
	for i, horizon := range s.Horizons {
		errs = append(errs, within("horizons", horizon, 1.0/365, 100))
		if i > 0 && horizon <= s.Horizons[i-1] {
			errs = append(errs, fmt.Errorf("horizons: they must rise, but %g follows %g", horizon, s.Horizons[i-1]))
		}
	}
	if s.Rate != nil {
		if err := within("rate", *s.Rate, -0.2, 1); err != nil {
			errs = append(errs, fmt.Errorf("%w; it is a decimal, so 3%% is 0.03", err))
		}
	}
	if s.Recovery != nil {
		errs = append(errs, within("recovery", *s.Recovery, 0, 0.99))
	}
	if s.FailedAfter < s.SuspectAfter {
		errs = append(errs, fmt.Errorf("failed_after: %s is less than suspect_after, %s", s.FailedAfter, s.SuspectAfter))
	}
	return errors.Join(errs...)
}

func within[T int | float64](key string, value, lowest, highest T) error {
	if value >= lowest && value <= highest {
		return nil
	}
	return fmt.Errorf("%s: %v is not between %.4g and %.4g", key, value, float64(lowest), float64(highest))
}

func oneOf[T ~string](key string, value T, choices ...T) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%s: %q is not one of %v", key, value, choices)
}

// Age is a duration written as in 90s, 15m, 36h or 5d.
type Age time.Duration

// Day is 24 hours.
const Day = Age(24 * time.Hour)

func (a Age) String() string {
	if a%Day == 0 {
		return strconv.FormatInt(int64(a/Day), 10) + "d"
	}
	return time.Duration(a).String()
}

// MarshalText implements encoding.TextMarshaler.
func (a Age) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (a *Age) UnmarshalText(text []byte) error {
	if number, ok := strings.CutSuffix(string(text), "d"); ok {
		if days, err := strconv.ParseFloat(number, 64); err == nil && days >= 0 && days < math.MaxInt64/float64(Day) {
			*a = Age(days * float64(Day))
			return nil
		}
	} else if duration, err := time.ParseDuration(string(text)); err == nil && duration >= 0 {
		*a = Age(duration)
		return nil
	}
	return fmt.Errorf("%q is not an age such as 15m, 36h or 5d", text)
}

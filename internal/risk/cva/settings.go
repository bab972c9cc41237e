package cva

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/num/estimate"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/exposure"
	"github.com/recal/recal/schemas"
)

// Auto takes the cheapest method that applies to each netting set.
const Auto exposure.Method = "auto"

// Switch says whether to follow a shared factor.
type Switch string

// With WhereShared a factor is followed where the fits have one. With On they must have one.
const (
	WhereShared Switch = "auto"
	On          Switch = "on"
	Off         Switch = "off"
)

var switches = []Switch{WhereShared, On, Off}

// Settings are those of the analysis.
type Settings struct {
	risk.Common `yaml:",inline"`
	File        string   `json:"file" yaml:"file" path:"true"`
	Own         string   `json:"own,omitempty" yaml:"own" help:"take the ENTITY as the bank, and add DVA and the bilateral figures"`
	WrongWay    Switch   `json:"wrong_way" yaml:"wrong_way" help:"follow a factor that the fits share, in the MODE auto, on or off"`
	Rate        *float64 `json:"rate,omitempty" yaml:"rate" help:"grow and discount a price that the file describes at the continuous RATE (default: the counterparty's curve)"`

	PriceCalibration string `json:"price_calibration,omitempty" yaml:"price_calibration" help:"use the calibration NAME for the underlyings of options and forwards"`
	RateCalibration  string `json:"rate_calibration,omitempty" yaml:"rate_calibration" help:"use the calibration NAME for the short rates of swaps"`

	Method exposure.Method `json:"method" yaml:"method" help:"use the METHOD formula, quantization, local_time, stratified, multilevel, direct, split or pathwise"`
	Error  float64         `json:"error,omitempty" yaml:"error" help:"let the method choose its size, so that each netting set's CVA and DVA are good to an AMOUNT of money"`
	Paths  int             `json:"paths" yaml:"paths" help:"simulate N paths, unless an error is requested"`
	Steps  int             `json:"steps,omitempty" yaml:"steps" help:"settle defaults at the ends of N time steps (default: as the method chooses)"`

	Confidence float64 `json:"confidence" yaml:"confidence" help:"give PFE, VaR and ES at the LEVEL"`
	Horizon    float64 `json:"horizon,omitempty" yaml:"horizon" help:"add CVA VaR and ES for a move of the underlying over YEARS"`
	Dates      int     `json:"dates" yaml:"dates" help:"give the exposure profile at N dates"`
}

// Validate implements [risk.Analysis].
func (s *Settings) Validate() error {
	const mostDates, leastPaths, mostPaths, longestHorizon = 120, 1000, 100_000_000, 10
	switch {
	case s.File == "":
		return errors.New("file: name the file of trades")
	case s.Measure == schemas.Physical:
		return errors.New("measure: CVA is a price, so it takes risk_neutral default probabilities")
	case s.Method != Auto && !slices.Contains(exposure.Methods, s.Method):
		return fmt.Errorf("method: %q is not auto or one of %v", s.Method, exposure.Methods)
	case !slices.Contains(switches, s.WrongWay):
		return fmt.Errorf("wrong_way: %q is not auto, on or off", s.WrongWay)
	case s.Rate != nil && !(math.Abs(*s.Rate) <= highestRate):
		return fmt.Errorf("rate: %w", percentSlip(*s.Rate))
	case !(s.Error >= 0 && s.Error <= math.MaxFloat64):
		return fmt.Errorf("error: %g is not a positive amount", s.Error)
	case s.Paths < leastPaths || s.Paths > mostPaths:
		return fmt.Errorf("paths: %d is not between %d and %d", s.Paths, leastPaths, mostPaths)
	case s.Steps < 0 || s.Steps > estimate.MostSteps:
		return fmt.Errorf("steps: %d is not between 1 and %d", s.Steps, estimate.MostSteps)
	case s.Steps > 0 && s.Error > 0:
		return errors.New("steps: with a requested error the method chooses them; give one or the other")
	case s.Steps > 0 && (s.Method == exposure.Stratified || s.Method == exposure.Multilevel || s.Method == exposure.Split):
		return fmt.Errorf("steps: the method %s chooses its own", s.Method)
	case !(s.Confidence >= 0.5 && s.Confidence <= 0.999):
		return fmt.Errorf("confidence: %g is not a fraction between 0.5 and 0.999", s.Confidence)
	case s.Horizon != 0 && !(s.Horizon >= 1.0/366 && s.Horizon <= longestHorizon):
		return fmt.Errorf("horizon: %g is not between a day and %d years", s.Horizon, longestHorizon)
	case s.Dates < 1 || s.Dates > mostDates:
		return fmt.Errorf("dates: %d is not between 1 and %d", s.Dates, mostDates)
	}
	return s.Common.Validate()
}

// highestRate is the size past which a rate is taken to be in percent by mistake.
const highestRate = 0.3

func percentSlip(value float64) error {
	return fmt.Errorf("%g would be %.6g%%; for %g%% write %.6g", value, 100*value, value, value/100)
}

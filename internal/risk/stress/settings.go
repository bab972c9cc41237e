package stress

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/num/valid"
	"github.com/recal/recal/internal/risk"
)

// Settings are those of the analysis.
type Settings struct {
	risk.Common `yaml:",inline"`
	File        string   `json:"file" yaml:"file" path:"true"`
	Entity      string   `json:"entity,omitempty" yaml:"entity" help:"explain the published default probabilities of the ENTITY"`
	Horizon     float64  `json:"horizon" yaml:"horizon" help:"take the entity's probability of default within YEARS"`
	PD          string   `json:"pd,omitempty" yaml:"pd" help:"explain the file's COLUMN, such as a bad-loan ratio"`
	Covariates  []string `json:"covariates,omitempty" yaml:"covariates" help:"explain it by each COLUMN[,...] (default: all that hold numbers)"`
	Lag         int      `json:"lag,omitempty" yaml:"lag" help:"take covariates to be known DAYS after their date"`

	Nu    *float64 `json:"nu,omitempty" yaml:"nu" help:"give the firm's return the VG clock VARIANCE (default 0.3)"`
	Theta *float64 `json:"theta,omitempty" yaml:"theta" help:"give the firm's return the VG DRIFT, in units of its sigma (default 0)"`

	Scenarios  string    `json:"scenarios,omitempty" yaml:"scenarios" path:"true" help:"read scenarios from a FILE, with a row for each"`
	Shock      []string  `json:"shock,omitempty" yaml:"shock" help:"add a scenario that moves the latest covariates by each SHOCK[,...], as in growth=-2"`
	Confidence []float64 `json:"confidence,omitempty" yaml:"confidence" help:"also put the common factor at the downturn of each LEVEL[,...]"`
	Loading    float64   `json:"loading,omitempty" yaml:"loading" help:"give the return the LOADING on that factor, which is the root of the asset correlation"`
}

// Validate implements [risk.Analysis].
func (s *Settings) Validate() error {
	const longestLag, longestHorizon = 730, 30
	switch {
	case s.File == "":
		return errors.New("file: name the file of covariates")
	case (s.Entity == "") == (s.PD == ""):
		return errors.New("entity: give either it, for a published series, or pd, for a column of the file")
	case !(s.Horizon > 0 && s.Horizon <= longestHorizon):
		return fmt.Errorf("horizon: %g is not above 0 and at most %d years", s.Horizon, longestHorizon)
	case s.Lag < 0 || s.Lag > longestLag:
		return fmt.Errorf("lag: %d is not between 0 and %d days", s.Lag, longestLag)
	case s.Nu != nil && !(*s.Nu >= 0.001 && *s.Nu <= 1.5):
		return fmt.Errorf("nu: %g is not between 0.001 and 1.5", *s.Nu)
	case s.Theta != nil && !(math.Abs(*s.Theta) <= 2):
		return fmt.Errorf("theta: %g is not between -2 and 2", *s.Theta)
	}
	_, err := s.shocks()
	return errors.Join(err, s.checkFactor(), s.Common.Validate())
}

func (s *Settings) checkFactor() error {
	const mostLevels = 10
	switch {
	case len(s.Confidence) > mostLevels:
		return fmt.Errorf("confidence: give at most %d levels", mostLevels)
	case len(s.Confidence) > 0 && s.Loading == 0:
		return errors.New("loading: a confidence needs one, and default probabilities cannot measure it; " +
			"give the root of an asset correlation, such as recal risk dependence estimates")
	case s.Loading != 0 && len(s.Confidence) == 0:
		return errors.New("loading: it is of use only with a confidence")
	case s.Loading != 0 && !(s.Loading >= 0.05 && s.Loading <= 0.99):
		return fmt.Errorf("loading: %g is not between 0.05 and 0.99", s.Loading)
	}
	for _, level := range s.Confidence {
		if !(level >= 0.5 && level <= 0.99999) {
			return fmt.Errorf("confidence: %g is not a fraction between 0.5 and 0.99999", level)
		}
	}
	return nil
}

type shock struct {
	covariate string
	move      amount
}

func (s *Settings) shocks() (shocks []shock, _ error) {
	for _, text := range s.Shock {
		name, move, _ := strings.Cut(text, "=")
		digits := strings.TrimRight(move, "%bps ")
		number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
		_, headed := feeds.ParseHeading(name)
		unit, known := map[string]float64{"": headed, "%": percent, "bp": 1e-4, "bps": 1e-4}[strings.TrimSpace(move[len(digits):])]
		if err != nil || !known || !valid.Finite(number) {
			return nil, fmt.Errorf("shock: %q is not a covariate and a move, as in growth=-2 or growth=-2%%", text)
		}
		shocks = append(shocks, shock{strings.TrimSpace(name), amount{number, unit}})
	}
	return shocks, nil
}

// Package joint gives the probability that two firms both default, and the correlations that it implies.
package joint

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/num/twofirm"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

// Kind offers the analysis.
var Kind = risk.Kind{
	Name: schemas.AnalysisJoint, Arguments: "A B",
	Short: "The probability that two firms both default, and their default correlation",
	Long: "It joins the two firms as their fitted model does. A model that says nothing of dependence takes a correlation,\n" +
		"which is otherwise estimated from the firms' equity fits.",
	Example: "  recal run examples/quickstart\n" +
		"  recal risk joint DB ENI --correlation 0.3\n" +
		"  recal run -c examples/gm-ford/recal.yaml\n" +
		"  recal risk joint GM F --calibration wishart-pair --horizons 1,5",
	Choices: map[string][]string{"method": phrase.Texts(methods)},
	New: func(arguments []string) (risk.Analysis, error) {
		return &Settings{Common: risk.Defaults(), Entities: arguments, Method: Auto, Paths: 200_000, Steps: 36}, nil
	},
}

// Method is a way to work out the joint probability.
type Method string

// The methods.
const (
	// Auto is the fitted model's closed form if it has one, and otherwise FullMonteCarlo.
	Auto Method = "auto"
	// FullMonteCarlo simulates assets that default whenever they touch the barrier.
	FullMonteCarlo Method = "full_monte_carlo"
	// PartialMonteCarlo looks at the assets only on the monitoring dates.
	PartialMonteCarlo Method = "partial_monte_carlo"
	// GaussianCopula takes nothing from the fits but their default curves.
	GaussianCopula Method = "gaussian_copula"
)

var methods = []Method{Auto, FullMonteCarlo, PartialMonteCarlo, GaussianCopula}

// These bound the work.
const (
	fewestPaths, mostPaths = 1000, 100_000_000
	mostSteps, mostDates   = 2000, 366
	mostHorizons           = 100
	longestHorizon         = 100
)

// Settings are those of the analysis.
type Settings struct {
	risk.Common       `yaml:",inline"`
	Entities          []string  `json:"entities" yaml:"entities"`
	Horizons          []float64 `json:"horizons,omitempty" yaml:"horizons" help:"count the defaults within YEARS[,...] (default: the horizons of the fits)"`
	Method            Method    `json:"method" yaml:"method" help:"use the METHOD auto, full_monte_carlo, partial_monte_carlo or gaussian_copula"`
	Correlation       *float64  `json:"correlation,omitempty" yaml:"correlation" help:"give the assets the CORRELATION, if the model has none (default: estimate it from the equity fits)"`
	EquityCalibration string    `json:"equity_calibration,omitempty" yaml:"equity_calibration" help:"estimate the correlation from the fits of the calibration NAME, if a firm has several"`
	Paths             int       `json:"paths" yaml:"paths" help:"simulate N paths, if the model is simulated"`
	Steps             int       `json:"steps" yaml:"steps" help:"take N steps in the first year; later steps lengthen with the time"`
	MonitoringDates   int       `json:"monitoring_dates,omitempty" yaml:"monitoring_dates" help:"let partial_monte_carlo look for default on N dates a year (default 12)"`
}

// Validate implements [risk.Analysis].
func (s *Settings) Validate() error {
	switch {
	case len(s.Entities) != 2:
		return fmt.Errorf("entities: name two firms, not %d", len(s.Entities))
	case !slices.Contains(methods, s.Method):
		return fmt.Errorf("method: %q is not one of %v", s.Method, methods)
	case s.Correlation != nil && !(math.Abs(*s.Correlation) <= twofirm.MostCorrelated):
		return fmt.Errorf("correlation: %g is not between %g and %g", *s.Correlation, -twofirm.MostCorrelated, twofirm.MostCorrelated)
	case s.Correlation != nil && s.EquityCalibration != "":
		return errors.New("equity_calibration: there is nothing to estimate, since correlation is given")
	case s.Paths < fewestPaths || s.Paths > mostPaths:
		return fmt.Errorf("paths: %d is not between %d and %d", s.Paths, fewestPaths, mostPaths)
	case s.Steps < 1 || s.Steps > mostSteps:
		return fmt.Errorf("steps: %d is not between 1 and %d", s.Steps, mostSteps)
	case s.MonitoringDates < 0 || s.MonitoringDates > mostDates:
		return fmt.Errorf("monitoring_dates: %d is not between 1 and %d", s.MonitoringDates, mostDates)
	case s.MonitoringDates > 0 && s.Method != PartialMonteCarlo:
		return fmt.Errorf("monitoring_dates: only the method %s has them", PartialMonteCarlo)
	case len(s.Horizons) > mostHorizons:
		return fmt.Errorf("horizons: give at most %d", mostHorizons)
	}
	for _, years := range s.Horizons {
		if !(years >= 1.0/mostDates && years <= longestHorizon) {
			return fmt.Errorf("horizons: %g is not between a day and %d years", years, longestHorizon)
		}
	}
	return s.Common.Validate()
}

// A pair is two fitted firms, in one run of the analysis.
type pair struct {
	*Settings
	book    *risk.Book
	fits    [2]*risk.Fit
	measure schemas.Measure
	// horizons ascend, and published holds the firms' PDs at each.
	horizons  []float64
	published [][2]float64
	// estimated holds the asset correlation, if it came from equity fits.
	estimated risk.Section
}

// Run implements [risk.Analysis].
func (s *Settings) Run(ctx context.Context, book *risk.Book) ([]risk.Section, error) {
	if name := book.Entity(s.Entities[0]); name == book.Entity(s.Entities[1]) {
		return nil, fmt.Errorf("entities: both are %s; name two firms", name)
	}
	fits, err := book.Fits(ctx, risk.Want{Entity: s.Entities[0], Suits: risk.GivesDefault}, risk.Want{Entity: s.Entities[1], Suits: risk.GivesDefault})
	if err != nil {
		return nil, err
	}
	p := &pair{Settings: s, book: book, fits: [2]*risk.Fit(fits)}
	if p.measure, err = book.Measure(fits, schemas.Physical); err != nil {
		return nil, err
	}
	if err := p.readCurves(); err != nil {
		return nil, err
	}
	found, err := p.join(ctx)
	if err != nil {
		return nil, err
	}
	sections := []risk.Section{p.report(found)}
	if len(p.estimated.Figures) > 0 {
		sections = append(sections, p.estimated)
	}
	return sections, nil
}

// readCurves settles the horizons, and takes the firms' PDs there.
func (p *pair) readCurves() error {
	if p.horizons = slices.Clone(p.Horizons); len(p.horizons) == 0 {
		others := horizonsOf(p.fits[1])
		p.horizons = slices.DeleteFunc(horizonsOf(p.fits[0]), func(years float64) bool { return !slices.Contains(others, years) })
	}
	slices.Sort(p.horizons)
	if p.horizons = slices.Compact(p.horizons); len(p.horizons) == 0 {
		return fmt.Errorf("the fits of %s have no horizon in common; give horizons", p.names())
	}
	p.published = make([][2]float64, len(p.horizons))
	for i, f := range p.fits {
		var extrapolated []float64
		for h, years := range p.horizons {
			survival, err := f.Priced.Survival(schemas.SurvivalTerms{HorizonYears: years, Measure: p.measure})
			if err != nil {
				return fmt.Errorf("%s: %w", f.Name, err)
			}
			if p.published[h][i] = survival.PD; survival.Extrapolated {
				extrapolated = append(extrapolated, years)
			}
		}
		if len(extrapolated) > 0 {
			p.book.Note("the curve of %s is extrapolated at %s", f.Name, inYears(extrapolated))
		}
	}
	if a, b := p.fits[0], p.fits[1]; a.Date != b.Date {
		p.book.Note("the fit of %s is from %s, and that of %s from %s; each horizon counts from its own", a.Name, a.Date, b.Name, b.Date)
	}
	return nil
}

func horizonsOf(f *risk.Fit) (horizons []float64) {
	for _, row := range f.DefaultProbabilities {
		horizons = append(horizons, row.HorizonYears)
	}
	return horizons
}

func (p *pair) names() string { return p.fits[0].Name + " and " + p.fits[1].Name }

func (p *pair) place() schemas.RiskPlace {
	place := p.fits[0].Place()
	place.Other, place.OtherRunID = p.fits[1].Name, p.fits[1].RunID
	return place
}

// Package validate measures how published fits have fared since, and compares the models of one entity. It writes nothing.
package validate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

// Validator reads the results and the market data of one lake.
type Validator struct {
	Lake   *lake.Lake
	Models fit.Catalogue
}

// Options say which fits to validate, and against what.
type Options struct {
	// Entities, Models and Calibrations each allow any name when empty.
	Entities, Models, Calibrations []string
	// From and Until bound the business date, inclusively.
	From, Until schemas.Date
	// Every keeps each series' last fit of a period.
	Every  plan.Period
	OKOnly bool

	// Scores are [ScorePD] or names of parameters. With none, they are the PD and any distance to default.
	Scores       []Score
	HorizonYears float64
	Measure      schemas.Measure

	// Tenor and Curve pick the CDS, whose quote may be MaxAgeDays older than the fit.
	Tenor      schemas.Tenor
	Curve      string
	MaxAgeDays int

	// Events are defaults and emergences besides the archived ones. If CompleteUntil is set, no firm defaulted by then
	// without one.
	Events        []schemas.Event
	CompleteUntil schemas.Date
	// WithinYears is how soon a default must follow a fit to count for it.
	WithinYears float64
	// An alarm is a score past AlarmLevel if that is set, and otherwise among the riskiest AlarmShare of a date's firms.
	AlarmShare float64
	AlarmLevel *float64
}

// Defaults returns the options that validate everything.
func Defaults() Options {
	return Options{
		From: firstDate, Until: lastDate, Every: plan.Day,
		HorizonYears: 5, Measure: schemas.RiskNeutral, Tenor: "5Y", WithinYears: 1, AlarmShare: 0.2,
	}
}

var firstDate, lastDate = schemas.NewDate(1, 1, 1), schemas.NewDate(9999, 12, 31)

// Counts say how many of something were left out, by the reason.
type Counts map[string]int

// Report is how one calibration has fared.
type Report struct {
	Calibration string `json:"calibration"`
	Model       string `json:"model"`
	FittedTo    string `json:"fitted_to"`
	// Fits counts those that were used, of which some may be Suspect.
	Fits     int           `json:"fits"`
	Suspect  int           `json:"suspect"`
	Entities int           `json:"entities"`
	From     *schemas.Date `json:"from,omitempty"`
	Until    *schemas.Date `json:"until,omitempty"`
	LeftOut  Counts        `json:"left_out"`

	Repricing *Repricing `json:"repricing,omitempty"`
	// StepDays is the median time from a fit to the next of its series.
	StepDays *float64   `json:"step_days,omitempty"`
	Turnover []Turnover `json:"turnover,omitempty"`
	Rankings []Ranking  `json:"rankings,omitempty"`
	// Notes say what could not be measured, and what that needs.
	Notes []string `json:"notes,omitempty"`
}

func (r *Report) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(r.Notes, note) {
		r.Notes = append(r.Notes, note)
	}
}

// ErrNoFits is the error of options that select nothing.
var ErrNoFits = errors.New("no fits match")

// A study is one validation in progress.
type study struct {
	Validator
	*Options
	defaults defaults
	// spreads are read when they are first needed.
	spreads *spreads
}

// Validate reports on each calibration that has fits among those selected.
func (v Validator) Validate(ctx context.Context, options *Options) (reports []Report, err error) {
	newest, err := v.Lake.Results(ctx, lake.Query{
		Entities: options.Entities, Models: options.Models, Calibrations: options.Calibrations, Latest: true, FitsOnly: true,
	})
	if err != nil {
		return nil, err
	}
	archived, err := v.Lake.Market(ctx, schemas.KindEvents, "", firstDate, lastDate)
	if err != nil {
		return nil, err
	}
	s := &study{Validator: v, Options: options, defaults: newDefaults(slices.Concat(archived.Events, options.Events))}
	calibrations := groupBy(newest, func(r schemas.Result) string { return r.Calibration })
	for _, name := range slices.Sorted(maps.Keys(calibrations)) {
		report, err := s.calibration(ctx, calibrations[name])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		} else if report.Fits+len(report.LeftOut) > 0 {
			reports = append(reports, *report)
		}
	}
	if len(reports) == 0 {
		return nil, ErrNoFits
	}
	return reports, nil
}

// calibration reports on the calibration that some series' newest fits belong to.
func (s *study) calibration(ctx context.Context, newest []schemas.Result) (*Report, error) {
	report := &Report{Calibration: newest[0].Calibration, Model: newest[0].Model, FittedTo: newest[0].FittedTo, LeftOut: Counts{}}
	var kinds target.Kinds
	for i := range newest {
		for kind := range strings.SplitSeq(newest[i].FittedTo, ",") {
			kinds |= target.KindsOf(schemas.Kind(kind))
		}
	}
	all, err := s.Lake.Results(ctx, lake.Query{
		Entities: s.Entities, Models: s.Options.Models, Calibrations: []string{report.Calibration},
		Outline: &lake.Outline{HorizonsYears: []float64{s.HorizonYears}},
	})
	if err != nil {
		return nil, err
	}
	fits, steps := s.choose(all, report)
	if len(fits) == 0 {
		return report, nil
	}
	report.describe(fits, steps)
	report.Turnover = turnover(steps)
	if len(steps) > 0 && kinds&(target.Options|target.CDS) != 0 {
		if report.Repricing, err = s.reprice(ctx, steps, kinds); err != nil {
			return nil, err
		}
	}
	if kinds&(target.Options|target.CDS|target.Equity) != 0 {
		err = s.rank(ctx, fits, lastFits(all), kinds, report)
	}
	return report, err
}

// A step is two fits of one series, in successive periods of those that have any.
type step struct{ before, after *schemas.Result }

func sameSeries(a, b *schemas.Result) bool { return a.Entity == b.Entity && a.Curve == b.Curve }

// choose takes results by series and time. No step spans a fit that was left out.
func (s *study) choose(all []schemas.Result, report *Report) (fits []*schemas.Result, steps []step) {
	var before *schemas.Result
	for i := range all {
		r := &all[i]
		if r.Date < s.From || r.Date > s.Until {
			continue
		}
		if next := &all[min(i+1, len(all)-1)]; next != r && sameSeries(r, next) && next.Date <= s.Until &&
			s.Every.Start(next.Date) == s.Every.Start(r.Date) {
			continue
		}
		if reason := s.objection(r); reason != "" {
			report.LeftOut[reason]++
			before = nil
			continue
		}
		if before != nil && sameSeries(before, r) && before.Model == r.Model {
			steps = append(steps, step{before, r})
		}
		fits, before = append(fits, r), r
	}
	return fits, steps
}

func (s *study) objection(r *schemas.Result) string {
	switch {
	case s.defaults.holds(r.Entity, r.Date):
		return reasonInDefault
	case r.Status == schemas.Failed, r.Status == schemas.Suspect && s.OKOnly:
		return string(r.Status)
	}
	return ""
}

func (r *Report) describe(fits []*schemas.Result, steps []step) {
	from, until, entities := lastDate, firstDate, map[string]bool{}
	for _, f := range fits {
		from, until, entities[f.Entity] = min(from, f.Date), max(until, f.Date), true
		if f.Status == schemas.Suspect {
			r.Suspect++
		}
	}
	r.Fits, r.Entities, r.From, r.Until = len(fits), len(entities), &from, &until
	if len(steps) == 0 {
		r.note("no series has two fits in a row, which repricing and turnover need; recal backfill makes them")
		return
	}
	days := make([]float64, len(steps))
	for i, s := range steps {
		days[i] = float64(s.after.Date - s.before.Date)
	}
	r.StepDays = new(median(days))
}

// firmOf returns the firm that a row of a result is about.
func firmOf(r *schemas.Result, member *string) string { return *cmp.Or(member, &r.Entity) }

func groupBy[T any, K comparable](items []T, key func(T) K) map[K][]T {
	groups := map[K][]T{}
	for _, item := range items {
		k := key(item)
		groups[k] = append(groups[k], item)
	}
	return groups
}

package plan

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// Calibration is a named way of fitting entities.
type Calibration struct {
	Name     string
	Settings target.Settings
	// Overrides replace Settings for some entities.
	Overrides map[string]target.Settings
	// Entities are the ones to fit. If there are none, they are all that have data of the kind fitted.
	Entities []string
	// Implicit says that nobody asked for this calibration, so an entity that lacks part of its data is passed over.
	Implicit bool
}

// Order is what a request wants fitted.
type Order struct {
	Request      string
	Calibrations []Calibration
	Facts        map[string]target.Facts
	When         When
}

// series is one calibration of one entity and curve.
type series struct {
	index    *Index
	job      schemas.Job // All but the ID, the times and the inputs.
	settings target.Settings
	session  market.Session
	history  history
	dates    []schemas.Date
}

// Jobs returns the jobs of an order, and a note on each entity that was passed over.
func (ix *Index) Jobs(order *Order) (jobs []schemas.Job, notes []string, err error) {
	for i := range order.Calibrations {
		calibration := &order.Calibrations[i]
		entities := calibration.Entities
		if len(entities) == 0 {
			entities = slices.DeleteFunc(ix.Entities(), func(e string) bool { return !ix.Has(e, calibration.Settings.Fit) })
		}
		for _, entity := range entities {
			if calibration.Implicit && calibration.Settings.Fit == schemas.KindEquity && !ix.Has(entity, schemas.KindBalanceSheets) {
				notes = append(notes, fmt.Sprintf("%s has share prices but no balance sheet, which %s needs", entity, calibration.Settings.Model))
				continue
			}
			before := len(jobs)
			if jobs, err = ix.appendJobs(jobs, order, calibration, entity); err != nil {
				return nil, nil, fmt.Errorf("%s of %s: %w", calibration.Name, entity, err)
			}
			if len(jobs) == before {
				notes = append(notes, fmt.Sprintf("%s has no %s data for %s", entity, calibration.Settings.Fit, calibration.Name))
			}
		}
	}
	return jobs, notes, nil
}

func (ix *Index) appendJobs(jobs []schemas.Job, order *Order, calibration *Calibration, entity string) ([]schemas.Job, error) {
	curves := ix.of(entity, calibration.Settings.Fit).curves()
	if len(curves) == 0 { // A named entity with no data still gets its row, which says so.
		curves = []history{nil}
	}
	for _, curve := range curves {
		s, err := ix.newSeries(order, calibration, entity, curve)
		if err != nil {
			return nil, err
		}
		if times := order.When(s); len(times) > 0 {
			job := s.job
			job.ID, job.AsOf, job.Inputs = fmt.Sprint(len(jobs)), times, s.inputs(times)
			jobs = append(jobs, job)
		}
	}
	return jobs, nil
}

func (ix *Index) newSeries(order *Order, calibration *Calibration, entity string, h history) (_ *series, err error) {
	s := &series{index: ix, settings: calibration.Settings, history: h, dates: h.dates()}
	if override, ok := calibration.Overrides[entity]; ok {
		s.settings = override
	}
	s.job = schemas.Job{Request: order.Request, Entity: entity, Calibration: calibration.Name}
	facts := order.Facts[entity]
	if len(h) > 0 {
		s.job.Curve = h[0].Curve
		facts.Timezone = cmp.Or(facts.Timezone, h.newest().Zone)
	}
	if s.session, err = market.NewSession(facts.Timezone, facts.Close); err != nil {
		return nil, err
	}
	if s.job.Facts, err = json.Marshal(facts); err != nil {
		return nil, err
	}
	s.job.Settings, err = s.settings.Encode()
	return s, err
}

// inputs lists the batches that views at the given times can draw on. A day's records may all be later than an
// as-of time within it, so each range starts a date early.
func (s *series) inputs(times []time.Time) []string {
	const always = schemas.Date(math.MaxInt32)
	entity := s.job.Entity
	first, until := s.session.DateOf(times[0]), s.session.DateOf(times[len(times)-1])
	dates := 2
	if s.settings.Fit == schemas.KindEquity {
		dates += s.settings.Window + view.EquityMargin
	}
	from := back(s.dates, first+1, dates)
	inputs := append(s.history.between(from, until), s.index.of(entity, schemas.KindEvents).between(-always, always)...)
	ratesFrom := first - 2 // A weekend goes back to its Friday.
	if s.settings.Fit == schemas.KindEquity {
		ratesFrom = min(ratesFrom, from)
		inputs = append(inputs, s.index.of(entity, schemas.KindBalanceSheets).between(-always, always)...)
		chains := s.index.of(entity, schemas.KindOptions) // A chain of a bar's own date gives its traded price.
		inputs = append(inputs, chains.between(back(s.dates, first+1, 2), back(s.dates, until+1, 1))...)
	}
	if s.settings.Rate == nil {
		for _, curve := range s.index.of("", schemas.KindRates).curves() {
			inputs = append(inputs, curve.between(back(curve.dates(), ratesFrom, 1), until)...)
		}
	}
	return inputs
}

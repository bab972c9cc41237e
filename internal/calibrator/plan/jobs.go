package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// Order is what a request wants fitted.
type Order struct {
	Request      string
	Calibrations []Calibration
	Facts        map[string]target.Facts
	When         When
	// Admits, if it is set, picks among the entities.
	Admits func(entity string) bool
}

// Jobs returns the jobs of an order, a calibration at a time, and a note on each entity that was passed over.
func (ix *Index) Jobs(order *Order) ([]schemas.Job, []string, error) {
	p := planner{index: ix, order: order, planned: map[seriesKey][]time.Time{}}
	for i := range order.Calibrations {
		if calibration := &order.Calibrations[i]; !calibration.Supporting {
			if err := p.add(calibration); err != nil {
				return nil, nil, fmt.Errorf("%s: %w", calibration.Name, err)
			}
		}
	}
	if err := p.addUpstreams(); err != nil {
		return nil, nil, err
	}
	return p.jobs, p.notes, nil
}

type seriesKey struct{ calibration, entity, curve string }

type planner struct {
	index *Index
	order *Order
	jobs  []schemas.Job
	notes []string
	// planned holds the as-of times of the jobs.
	planned map[seriesKey][]time.Time
}

func (p *planner) add(calibration *Calibration) error {
	var group []*series
	for _, entity := range p.entities(calibration) {
		curves, err := p.index.series(calibration, entity, p.order.Facts[entity])
		if err != nil {
			return fmt.Errorf("%s: %w", entity, err)
		}
		if calibration.Settings.Group {
			group = append(group, curves[0])
			continue
		}
		for _, s := range curves {
			p.addJobs(schemas.Job{Member: s.member, Calibration: calibration.Name}, s)
		}
	}
	if len(group) == 0 {
		return nil
	}
	job := schemas.Job{Member: schemas.Member{Facts: group[0].member.Facts}, Calibration: calibration.Name}
	var names []string
	for _, s := range group {
		job.Members, names = append(job.Members, s.member), append(names, s.member.Entity)
	}
	settings, err := calibration.Settings.Encode()
	job.Entity, job.Settings = strings.Join(names, "+"), settings
	p.addJobs(job, group...)
	return err
}

func (p *planner) entities(calibration *Calibration) []string {
	entities := slices.Clone(calibration.Entities)
	if len(entities) == 0 {
		entities = p.index.Entities(calibration.Settings.Fit)
	}
	return slices.DeleteFunc(entities, func(entity string) bool {
		if p.order.Admits != nil && !p.order.Admits(entity) {
			return true
		}
		lacking := calibration.Implicit && calibration.Settings.Fit == target.Equity && len(p.index.of(entity, schemas.KindBalanceSheets)) == 0
		if lacking {
			p.notes = append(p.notes, fmt.Sprintf("%s has share prices but no balance sheet, which %s needs", entity, calibration.Settings.Model))
		}
		return lacking
	})
}

// addJobs adds a job for each chunk of as-of times. The firm whose data ends first sets the times.
func (p *planner) addJobs(job schemas.Job, firms ...*series) {
	lead := slices.MinFunc(firms, func(a, b *series) int { return cmp.Compare(a.lastDate(), b.lastDate()) })
	chunks := p.order.When(lead)
	if len(chunks) == 0 {
		p.notes = append(p.notes, fmt.Sprintf("%s has no %s data for %s", job.Entity, lead.settings.Fit, job.Calibration))
	}
	key := seriesKey{job.Calibration, lead.member.Entity, lead.member.Curve}
	for _, times := range chunks {
		p.planned[key] = append(p.planned[key], times...)
		job.Request, job.ID, job.AsOf, job.Inputs = p.order.Request, fmt.Sprint(len(p.jobs)), times, inputsOf(firms, times)
		p.jobs = append(p.jobs, job)
	}
}

func inputsOf(firms []*series, times []time.Time) []string {
	var inputs []string
	for _, s := range firms {
		inputs = append(inputs, s.inputs(times)...)
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(inputs, func(subject string) bool {
		defer func() { seen[subject] = true }()
		return seen[subject]
	})
}

package plan

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// Upstream picks what a job needs from the results of the calibration that it depends on, which are in order of
// entity and time. It takes those of the job's own entity, or else those of the only entity, such as an index.
func Upstream(results []schemas.Result, job *schemas.Job) []schemas.Result {
	results = slices.DeleteFunc(slices.Clone(results), func(r schemas.Result) bool {
		return r.Status == schemas.Failed || r.AsOf.After(job.AsOf[len(job.AsOf)-1])
	})
	other := func(r schemas.Result) bool { return r.Entity != job.Entity }
	if own := slices.DeleteFunc(slices.Clone(results), other); len(own) > 0 {
		results = own
	} else if len(results) > 0 && results[0].Entity != results[len(results)-1].Entity {
		return nil
	}
	for len(results) > 1 && !results[1].AsOf.After(job.AsOf[0]) {
		results = results[1:]
	}
	return results
}

// addUpstreams adds the jobs of the supporting calibrations. It goes backwards, since one may support another.
func (p *planner) addUpstreams() error {
	calibrations := p.order.Calibrations
	if !slices.ContainsFunc(calibrations, func(c Calibration) bool { return c.Supporting }) {
		return nil
	}
	place := map[string]int{}
	for i := range slices.Backward(calibrations) {
		if place[calibrations[i].Name] = i; calibrations[i].Supporting {
			if err := p.support(&calibrations[i]); err != nil {
				return fmt.Errorf("%s: %w", calibrations[i].Name, err)
			}
		}
	}
	slices.SortStableFunc(p.jobs, func(a, b schemas.Job) int { return cmp.Compare(place[a.Calibration], place[b.Calibration]) })
	return nil
}

// support adds the fits of a calibration that the jobs so far depend on, choosing the entity as [Upstream] does.
func (p *planner) support(upstream *Calibration) error {
	dependent := map[string]bool{}
	for _, c := range p.order.Calibrations {
		dependent[c.Name] = dependent[c.Name] || c.Settings.DependsOn == upstream.Name
	}
	order := Order{Request: p.order.Request, Facts: p.order.Facts}
	extra := planner{index: p.index, order: &order, jobs: p.jobs, planned: p.planned}
	shared := upstream.Settings.Group || len(extra.entities(upstream)) == 1
	order.When = func(s *series) (chunks [][]time.Time) {
		have := slices.Clone(p.planned[seriesKey{upstream.Name, s.member.Entity, s.member.Curve}])
		for i := range p.jobs {
			if job := &p.jobs[i]; dependent[job.Calibration] && (shared || job.Entity == s.member.Entity) {
				times := s.lacking(have, job.AsOf)
				have, chunks = append(have, times...), append(chunks, s.chunked(times)...)
			}
		}
		return chunks
	}
	err := extra.add(upstream)
	p.jobs = extra.jobs
	return err
}

// lacking returns the as-of times, besides those it has, at which a series must be fitted to be fresh at some others.
func (s *series) lacking(have, needed []time.Time) (times []time.Time) {
	for _, need := range needed {
		at, ok := s.freshAt(need)
		serves := func(t time.Time) bool { return !t.Before(at) && !t.After(need) }
		if ok && !slices.ContainsFunc(have, serves) && !slices.ContainsFunc(times, serves) {
			times = append(times, at)
		}
	}
	return times
}

// freshAt returns the as-of time of the fit to the newest data that there is by a time, if there is any.
func (s *series) freshAt(t time.Time) (time.Time, bool) {
	known, _ := slices.BinarySearch(s.lead.dates, s.session.DateOf(t)+1)
	if known == 0 {
		return t, false
	}
	return slices.MinFunc([]time.Time{t, s.session.End(s.lead.dates[known-1]), Latest()(s)[0][0]}, time.Time.Compare), true
}

// chunked makes one job of some times, or one of each if the series reads option chains, which are large.
func (s *series) chunked(times []time.Time) [][]time.Time {
	size := max(len(times), 1)
	if (s.settings.Fit | s.settings.Reads).Has(target.Options) {
		size = 1
	}
	return slices.Collect(slices.Chunk(times, size))
}

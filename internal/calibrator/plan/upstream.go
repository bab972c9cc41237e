package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// Upstreams holds the series of a calibration that others depend on: the [schemas.LatestKey] of each, by its first token.
type Upstreams map[string][]string

// Add adds a series.
func (u Upstreams) Add(key string) {
	if entity, _, _ := strings.Cut(key, "."); !slices.Contains(u[entity], key) {
		u[entity] = append(u[entity], key)
	}
}

// For returns the key of the series that a dependent one uses, or "" if there is none. It is of the same entity, or
// else of the only entity, such as an index; and of the same curve, or else of the first.
func (u Upstreams) For(entity, curve string) string {
	keys := u[schemas.Token(entity)]
	if len(u) == 1 {
		keys = slices.Collect(maps.Values(u))[0]
	}
	own := schemas.Token(entity) + "." + schemas.Token(curve) + "."
	if i := slices.IndexFunc(keys, func(key string) bool { return strings.HasPrefix(key, own) }); i >= 0 {
		return keys[i]
	}
	if len(keys) == 0 {
		return ""
	}
	return slices.Min(keys)
}

// Upstream picks what a job needs from the results of the calibration that it depends on, which are in order of
// series and time.
func Upstream(all []schemas.Result, job *schemas.Job) (results []schemas.Result) {
	upstreams, usable := Upstreams{}, map[string][]*schemas.Result{}
	for i := range all {
		if r := &all[i]; r.Status != schemas.Failed && !r.AsOf.After(job.AsOf[len(job.AsOf)-1]) {
			key := schemas.LatestKey(r.Entity, r.Curve, r.Calibration)
			upstreams.Add(key)
			usable[key] = append(usable[key], r)
		}
	}
	for _, r := range usable[upstreams.For(job.Entity, job.Curve)] {
		results = append(results, *r)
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

// support adds the fits of a calibration that the jobs so far depend on, choosing the entity as [Upstreams.For] does.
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

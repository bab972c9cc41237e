package plan

import (
	"maps"
	"slices"
	"time"

	"github.com/recal/recal/schemas"
)

// Update replaces all that the index holds of the entities that have some of the batches.
func (ix *Index) Update(batches []schemas.BatchRef) {
	fresh := NewIndex(batches)
	if maps.Copy(ix.batches, fresh.batches); fresh.rates != nil {
		ix.rates = fresh.rates
	}
}

// JobsOf returns the jobs that an order of one calibration gives for one entity and curve. Unless the entity is a
// group, its cost does not grow with the number of others.
func (ix *Index) JobsOf(order Order, entity, curve string) ([]schemas.Job, error) {
	if calibration, when := order.Calibrations[0], order.When; !calibration.Settings.Group {
		calibration.Entities = []string{entity}
		order.Calibrations = []Calibration{calibration}
		order.When = func(s *series) [][]time.Time {
			if s.member.Curve != curve {
				return nil
			}
			return when(s)
		}
	}
	jobs, _, err := ix.Jobs(&order)
	return slices.DeleteFunc(jobs, func(job schemas.Job) bool { return job.Entity != entity }), err
}

// Chunks is the same jobs for every series.
func Chunks(chunks [][]time.Time) When { return func(*series) [][]time.Time { return chunks } }

// Current is [Latest], or the arrival of the last push if that is later, since no earlier fit may see it.
func Current() When {
	return func(s *series) [][]time.Time {
		chunks := Latest()(s)
		if len(chunks) > 0 {
			for _, kind := range s.settings.Fit.List() {
				chunks[0][0] = s.read[kind].receivedBy(chunks[0][0])
			}
		}
		return chunks
	}
}

// Arrivals is [Current], after the time of the batches that follow the one named by seen if they are all older. It
// moves seen on to the last batch. The index must hold the batches in order of arrival.
func Arrivals(seen *string) When {
	return func(s *series) [][]time.Time {
		chunks := Current()(s)
		if len(chunks) == 0 {
			return nil
		}
		all := s.lead.history
		fresh := all[1+slices.IndexFunc(all, func(b *schemas.BatchRef) bool { return b.Subject == *seen }):]
		if *seen = all[len(all)-1].Subject; len(fresh) == 0 {
			return chunks
		}
		newest := fresh.newest()
		own := s.session.End(newest.Dates[len(newest.Dates)-1])
		if newest.LastTime != nil && len(s.settings.Fit.List()) == 1 {
			own = *newest.LastTime
		}
		if own = fresh.receivedBy(own); own.Before(chunks[0][0]) {
			return [][]time.Time{{own}, chunks[0]}
		}
		return chunks
	}
}

// receivedBy returns the first time, from a given one on, at which all the pushed batches had arrived.
func (h history) receivedBy(from time.Time) time.Time {
	for _, batch := range h {
		if batch.LastReceived != nil && batch.LastReceived.After(from) {
			from = *batch.LastReceived
		}
	}
	return from
}

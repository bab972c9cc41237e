package ingest

import (
	"fmt"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// easternmost is the offset of the zone in which each date begins first.
const easternmost = 14 * time.Hour

// futureGuard rejects a source's records of dates that have not begun. A fit as of such a date would stay the latest
// until the date came. A file's zone is often only assumed, so any date that has begun somewhere passes.
type futureGuard struct {
	newest  schemas.Date
	dropped map[schemas.Kind]int
	// lastKept is the latest date that passed.
	lastKept *schemas.Date
}

func newFutureGuard(now time.Time) *futureGuard {
	return &futureGuard{newest: schemas.DateOf(now.UTC().Add(easternmost)), dropped: map[schemas.Kind]int{}}
}

func (g *futureGuard) vet(chunk *feeds.Chunk) {
	ahead := map[*schemas.Stamp]bool{}
	for _, table := range records.All {
		kind := table.Kind()
		for _, stamp := range table.Stamps(&chunk.Records) {
			date := stamp.Date
			if stamp.Time != nil {
				date = max(date, schemas.DateOf(stamp.Time.UTC()))
			}
			if date > g.newest && kind != schemas.KindEvents { // A dividend is announced ahead.
				chunk.Rejects = append(chunk.Rejects, stamp.Reject(reasonFuture, fmt.Sprintf("%s: %s has not begun in any time zone", kind, date)))
				ahead[stamp] = true
				g.dropped[kind]++
			} else if g.lastKept == nil || stamp.Date > *g.lastKept {
				g.lastKept = new(stamp.Date)
			}
		}
	}
	if len(ahead) > 0 {
		chunk.Records = records.Filter(&chunk.Records, func(stamp *schemas.Stamp) bool { return !ahead[stamp] })
	}
}

// amend counts as rejected, in a source's report, the records that were dropped.
func (g *futureGuard) amend(report *schemas.Source) {
	if len(g.dropped) == 0 || report.Error != "" {
		return
	}
	for kind, n := range g.dropped {
		report.Records -= n
		report.Rejected[reasonFuture] += n
		if report.Kinds[kind] > n {
			report.Kinds[kind] -= n
		} else {
			delete(report.Kinds, kind)
		}
	}
	if report.LastDate = g.lastKept; g.lastKept == nil {
		report.FirstDate = nil
	}
}

package ingest

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// clockSkew is how far ahead a sender's clock may be. Such a time is taken to be that of arrival.
const clockSkew = 5 * time.Second

const (
	reasonMalformed schemas.Reason = "malformed_row"
	reasonMissing   schemas.Reason = "missing_value"
	reasonBadDate   schemas.Reason = "bad_date"
	reasonFuture    schemas.Reason = "in_the_future"
	reasonNotWhole  schemas.Reason = "not_a_snapshot"
	reasonUnwanted  schemas.Reason = "entity_not_wanted"
)

// owner is an entity of a push.
type owner struct {
	name     string
	zone     schemas.Zone
	location *time.Location
	today    schemas.Date
	wanted   bool
}

// vet completes the stamps of a chunk's records, and turns those that cannot be used into rejects.
func (l *Live) vet(p *push, chunk *feeds.Chunk) {
	type naming struct {
		entity string
		zone   schemas.Zone
	}
	owners, dropped, source := map[naming]*owner{}, map[*schemas.Stamp]bool{}, p.name()
	for _, table := range records.All {
		for _, stamp := range table.Stamps(&chunk.Records) {
			named := naming{stamp.Entity, stamp.Zone}
			if owners[named] == nil {
				owners[named] = l.ownerOf(p, stamp)
			}
			o := owners[named]
			stamp.Entity, stamp.Zone, stamp.Source, stamp.Received = o.name, o.zone, source, &p.arrived
			reason, detail := p.place(table.Kind(), stamp, o)
			if reason == "" {
				reason, detail = p.date(table.Kind(), stamp, o)
			}
			if reason != "" {
				chunk.Rejects, dropped[stamp] = append(chunk.Rejects, stamp.Reject(reason, string(table.Kind())+": "+detail)), true
			}
		}
	}
	if len(dropped) > 0 {
		chunk.Records = records.Filter(&chunk.Records, func(stamp *schemas.Stamp) bool { return !dropped[stamp] })
	}
	chunk.Rejects = append(chunk.Rejects, feeds.Validate(&chunk.Records)...)
	for i, reject := range chunk.Rejects {
		if reject.Date != nil && *reject.Date == 0 {
			chunk.Rejects[i].Date = nil
		}
	}
}

func (l *Live) ownerOf(p *push, stamp *schemas.Stamp) *owner {
	o := &owner{name: l.Names.Canonical(strings.TrimSpace(stamp.Entity))}
	o.zone, o.wanted = cmp.Or(stamp.Zone, p.Zone, l.zoneOf(p.catalog, o.name)), l.Names.Admits(l.Entities, o.name)
	location, _ := o.zone.Location() // Each of these zones has been checked.
	o.location = cmp.Or(location, time.UTC)
	o.today = schemas.DateOf(p.arrived.In(o.location))
	return o
}

// place settles whose a record is, and whether it updates a chain or curve. It returns a reason to drop it, if any.
func (p *push) place(kind schemas.Kind, stamp *schemas.Stamp, o *owner) (schemas.Reason, string) {
	stamp.Partial = !p.Snapshot && (records.IsChain(kind) || kind == schemas.KindCDS)
	switch {
	case !p.Snapshot && (kind == schemas.KindRates || kind == schemas.KindTransitions):
		return reasonNotWhole, "a curve or matrix cannot be updated in part; send all of it, and set snapshot"
	case kind == schemas.KindRates:
	case o.name == "":
		return reasonMissing, "the record has no entity"
	case len(o.name) > longestName:
		stamp.Entity = ""
		return reasonMalformed, fmt.Sprintf("the entity is longer than %d bytes", longestName)
	case !o.wanted:
		return reasonUnwanted, "the service is limited to other entities"
	}
	return "", ""
}

// date settles a record's date and time. It returns a reason to drop it, if any.
func (p *push) date(kind schemas.Kind, stamp *schemas.Stamp, o *owner) (schemas.Reason, string) {
	quoted := records.IsChain(kind) || kind == schemas.KindCDS || kind == schemas.KindEquity || kind == schemas.KindRates
	if stamp.Time == nil && quoted && (stamp.Date == 0 || stamp.Date == o.today) {
		stamp.Date, stamp.Time, p.stampedOnArrival = o.today, &p.arrived, true
		return "", ""
	}
	scheduled := kind == schemas.KindEvents // A dividend is announced ahead.
	if stamp.Time == nil {
		if stamp.Date == 0 {
			return reasonMissing, "the record has no date"
		} else if stamp.Date > o.today && !scheduled {
			return reasonFuture, fmt.Sprintf("it is %s in %s; set timezone if the date ends elsewhere", o.today, o.location)
		}
		return "", ""
	}
	t := stamp.Time.UTC().Truncate(time.Microsecond)
	p.stampedOnArrival = p.stampedOnArrival || t.Equal(p.arrived) // Reading a file has done so.
	if t.After(p.arrived) && !scheduled {
		if t.Sub(p.arrived) > clockSkew {
			return reasonFuture, fmt.Sprintf("its time is %s after it arrived", t.Sub(p.arrived).Round(time.Second))
		}
		t = p.arrived
	}
	const longWeekend = 4 // A quote from a day off may carry the last trading day's date.
	local := schemas.DateOf(t.In(o.location))
	if stamp.Date, stamp.Time = cmp.Or(stamp.Date, local), &t; local <= 0 || stamp.Date > local+1 || stamp.Date < local-longWeekend {
		return reasonBadDate, fmt.Sprintf("its time, %s, is not on a date that it can have", t.Format(time.RFC3339))
	}
	return "", ""
}

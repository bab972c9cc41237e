// Package view cuts an entity's market data down to what was known at an as-of time.
package view

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// EquityMargin is the number of daily bars that a view holds besides the window's, to make up for any that cleaning
// drops.
const EquityMargin = 21

// Data is one entity's records, prepared for views at many as-of times. It is for one goroutine.
type Data struct {
	entity, curve string
	facts         target.Facts
	settings      *target.Settings
	session       market.Session
	// sessions are those of the records' own zones.
	sessions map[schemas.Zone]market.Session

	records schemas.Records
	// If some records were pushed, received holds all as they came, corrected ones included.
	received     schemas.Records
	lastReceived time.Time
	// daily is each day's last equity bar, and dailyDigests their digests.
	daily        []schemas.EquityBar
	dailyDigests []digest
	splits       []countSplit

	// The conflicts are the records that a later row of their own source contradicts.
	rateConflicts  []schemas.ZeroRate
	sheetConflicts []schemas.BalanceSheet

	overlaps []overlap
	rates    []*rateSeries

	// Each view's hash uses these again.
	rateDigests []digest
	hashed      []byte
}

// New takes over the records, in which a later one corrects an earlier one that speaks of the same thing.
func New(entity, curve string, facts target.Facts, settings *target.Settings, set *schemas.Records) (*Data, error) {
	session, err := market.NewSession(facts.Timezone, facts.Close)
	if err != nil {
		return nil, err
	}
	d := &Data{entity: entity, curve: curve, facts: facts, settings: settings, session: session, records: *set}
	d.sessions = map[schemas.Zone]market.Session{"": session, facts.Timezone: session}
	for _, table := range records.All {
		table.Sort(&d.records)
		for _, stamp := range table.Stamps(&d.records) {
			if stamp.Received != nil && stamp.Received.After(d.lastReceived) {
				d.lastReceived = *stamp.Received
			}
			if _, ok := d.sessions[stamp.Zone]; !ok && isOffset(stamp.Zone) && isOffset(facts.Timezone) {
				d.sessions[stamp.Zone] = session // One place, in summer and in winter.
			} else if !ok {
				if d.sessions[stamp.Zone], err = market.NewSession(stamp.Zone, ""); err != nil {
					return nil, err
				}
			}
		}
	}
	if d.received = d.records; !d.lastReceived.IsZero() {
		changeable := d.received
		changeable.Options = nil // Chains are large, and preparing leaves them alone.
		d.records = schemas.Records{Options: d.received.Options}
		records.Append(&d.records, &changeable)
	}
	d.prepare()
	return d, nil
}

func isOffset(zone schemas.Zone) bool { return strings.ContainsAny(string(zone), ":") }

// receivedBy returns the data as it stood before later pushes arrived.
func (d *Data) receivedBy(asOf time.Time) *Data {
	earlier := *d
	earlier.lastReceived = time.Time{}
	earlier.records = records.Filter(&d.received, func(s *schemas.Stamp) bool { return s.Received == nil || !s.Received.After(asOf) })
	earlier.prepare()
	return &earlier
}

func (d *Data) prepare() {
	d.records.CDS = slices.DeleteFunc(d.records.CDS, func(q schemas.CDSQuote) bool { return q.CurveName() != d.curve })
	d.records.Events = keepLast(d.records.Events, records.Events.Compare)
	d.records.DefaultRates = keepLast(d.records.DefaultRates, records.DefaultRates.Compare)
	d.records.Transitions = keepLast(d.records.Transitions, records.Transitions.Compare)
	d.findConflicts()
	d.rates = newRateSeries(keepLast(d.records.Rates, records.Rates.Compare))
	d.prepareEquity()
}

// keepLast returns the last of each run of equal rows.
func keepLast[T any](rows []T, compare func(a, b *T) int) []T {
	kept := make([]T, 0, len(rows))
	for i := range rows {
		if i+1 == len(rows) || compare(&rows[i], &rows[i+1]) != 0 {
			kept = append(kept, rows[i])
		}
	}
	return kept
}

func (d *Data) known(stamp *schemas.Stamp) time.Time { return d.sessions[stamp.Zone].Known(stamp) }

// knownBy returns the leading rows, in date and time order, that were known at asOf.
func knownBy[T any, P records.Record[T]](d *Data, rows []T, asOf time.Time) []T {
	rows = rows[:firstOn[T, P](rows, d.session.DateOf(asOf)+1)]
	for len(rows) > 0 && d.known(P(&rows[len(rows)-1]).Stamped()).After(asOf) {
		rows = rows[:len(rows)-1]
	}
	return rows
}

// firstOn returns the index of the first row dated date or later.
func firstOn[T any, P records.Record[T]](rows []T, date schemas.Date) int {
	low, high := 0, len(rows)
	for low < high {
		if middle := (low + high) / 2; cmp.Less(P(&rows[middle]).Stamped().Date, date) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// lastDay returns the rows of the latest date known at asOf.
func lastDay[T any, P records.Record[T]](d *Data, rows []T, asOf time.Time) []T {
	if rows = knownBy[T, P](d, rows, asOf); len(rows) == 0 {
		return nil
	}
	return rows[firstOn[T, P](rows, P(&rows[len(rows)-1]).Stamped().Date):]
}

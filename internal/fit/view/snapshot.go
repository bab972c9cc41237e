package view

import (
	"cmp"
	"slices"
	"time"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// snapshotSpan is how long taking one snapshot may last, as when a script downloads a chain an expiry at a time.
// Older quotes belong to an earlier state of the market.
const snapshotSpan = 10 * time.Minute

// snapshot returns the latest chain or surface known at asOf. Quotes that repeat a contract at one time all stay,
// for cleaning to account for.
func snapshot[T any, P records.Record[T]](d *Data, table records.Table[T, P], asOf time.Time) []T {
	day := lastDay[T, P](d, *table.In(&d.records), asOf)
	if len(day) == 0 {
		return nil
	}
	return latestOfEach(table, day[snapshotStart[T, P](d, day):], true)
}

// snapshotStart returns the index at which the day's last whole snapshot starts. Partial quotes after it update it.
func snapshotStart[T any, P records.Record[T]](d *Data, day []T) int {
	stamp := func(i int) *schemas.Stamp { return P(&day[i]).Stamped() }
	last := len(day) - 1
	for last > 0 && stamp(last).Partial {
		last--
	}
	first, from := 0, d.known(stamp(last)).Add(-snapshotSpan)
	for d.known(stamp(first)).Before(from) {
		first++
	}
	return first
}

// cdsCurve returns the latest quote of each tenor. A day that has only updates so far builds on the day before.
func (d *Data) cdsCurve(asOf time.Time) []schemas.CDSQuote {
	known := knownBy(d, d.records.CDS, asOf)
	if len(known) == 0 {
		return nil
	}
	first := firstOn(known, known[len(known)-1].Date)
	if first > 0 && !slices.ContainsFunc(known[first:], func(q schemas.CDSQuote) bool { return !q.Partial }) {
		first = firstOn(known, known[first-1].Date)
	}
	return latestOfEach(records.CDS, known[first:], false)
}

// latestOfEach returns the latest quote of each instrument among rows in time order, in instrument order.
func latestOfEach[T any, P records.Record[T]](table records.Table[T, P], day []T, keepRepeats bool) []T {
	compareTimes := func(a, b *T) int { return records.CompareStamps(P(a).Stamped(), P(b).Stamped()) }
	if keepRepeats && compareTimes(&day[0], &day[len(day)-1]) == 0 {
		return day
	}
	order := make([]int, len(day))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(table.Instrument(&day[i], &day[j]), j-i) })
	var latest []T
	for _, i := range order {
		last := len(latest) - 1
		if last < 0 || table.Instrument(&latest[last], &day[i]) != 0 || keepRepeats && compareTimes(&latest[last], &day[i]) == 0 {
			latest = append(latest, day[i])
		}
	}
	return latest
}

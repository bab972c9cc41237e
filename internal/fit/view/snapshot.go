package view

import (
	"cmp"
	"slices"
	"time"

	"github.com/recal/recal/internal/records"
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
	known := func(i int) time.Time { return d.known(P(&day[i]).Stamped()) }
	first, from := 0, known(len(day)-1).Add(-snapshotSpan)
	for known(first).Before(from) {
		first++
	}
	return latestOfEach(table, day[first:], true)
}

// latestOfEach returns the latest quote of each instrument among one day's rows, in instrument order.
func latestOfEach[T any, P records.Record[T]](table records.Table[T, P], day []T, keepRepeats bool) []T {
	compareTimes := func(a, b *T) int { return records.CompareTimes(P(a).Stamped(), P(b).Stamped()) }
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

package view

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// snapshot returns the latest chain or surface known at asOf. Quotes that repeat a contract at one time all stay,
// for cleaning to account for, unless one was pushed after the other.
func snapshot[T any, P records.Record[T]](d *Data, table records.Table[T, P], asOf time.Time) []T {
	day := lastDay[T, P](d, *table.In(&d.records), asOf)
	if len(day) == 0 {
		return nil
	}
	return latestOfEach(table, withoutReplaced[T, P](day[snapshotStart[T, P](d, day):]), together)
}

// withoutReplaced drops, from rows in time order, what a source pushed before a snapshot that is no older.
func withoutReplaced[T any, P records.Record[T]](rows []T) []T {
	type push struct {
		source   string
		received int64
	}
	ends := map[push]*schemas.Stamp{} // The last record of each pushed snapshot.
	for i := range rows {
		if stamp := P(&rows[i]).Stamped(); stamp.Received != nil && !stamp.Partial {
			ends[push{stamp.Source, stamp.Received.UnixMicro()}] = stamp
		}
	}
	snapshots := slices.SortedFunc(maps.Values(ends), func(a, b *schemas.Stamp) int { return b.Received.Compare(*a.Received) })
	replaced := func(row *T) bool {
		stamp := P(row).Stamped()
		return stamp.Received != nil && slices.ContainsFunc(snapshots, func(end *schemas.Stamp) bool {
			return end.Received.After(*stamp.Received) && end.Source == stamp.Source && records.CompareStamps(end, stamp) >= 0
		})
	}
	for i := range rows {
		if replaced(&rows[i]) {
			return slices.DeleteFunc(slices.Clone(rows), func(row T) bool { return replaced(&row) })
		}
	}
	return rows
}

// snapshotStart returns the index at which the day's last whole snapshot starts. Partial quotes after it update it.
func snapshotStart[T any, P records.Record[T]](d *Data, day []T) int {
	stamp := func(i int) *schemas.Stamp { return P(&day[i]).Stamped() }
	last := len(day) - 1
	for last > 0 && stamp(last).Partial {
		last--
	}
	first, from := 0, d.known(stamp(last)).Add(-records.SnapshotSpan)
	for d.known(stamp(first)).Before(from) {
		first++
	}
	return first
}

// cdsCurve returns the latest quote of each tenor, and its repeats. A day that has only updates so far builds on the
// day before.
func (d *Data) cdsCurve(asOf time.Time) []schemas.CDSQuote {
	known := knownBy(d, d.records.CDS, asOf)
	if len(known) == 0 {
		return nil
	}
	first := firstOn(known, known[len(known)-1].Date)
	if first > 0 && !slices.ContainsFunc(known[first:], func(q schemas.CDSQuote) bool { return !q.Partial }) {
		first = firstOn(known, known[first-1].Date)
	}
	return latestOfEach(records.CDS, known[first:], repeated)
}

// together reports whether two records are of one time, and neither was pushed after the other.
func together(x, y *schemas.Stamp) bool {
	return sameTime(x.Received, y.Received) && records.CompareStamps(x, y) == 0
}

// repeated reports whether two records are different rows of one file or push, so that neither corrects the other.
func repeated(x, y *schemas.Stamp) bool {
	return x.Line != y.Line && x.Source == y.Source && together(x, y)
}

// latestOfEach returns the latest quote of each instrument among rows in time order, in instrument order.
// Earlier quotes stay if they are level with it.
func latestOfEach[T any, P records.Record[T]](table records.Table[T, P], day []T, level func(x, y *schemas.Stamp) bool) []T {
	repeats := func(a, b *T) bool { return level(P(a).Stamped(), P(b).Stamped()) }
	alike := 0
	for alike < len(day) && repeats(&day[0], &day[alike]) {
		alike++
	}
	if alike == len(day) {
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
		if last < 0 || table.Instrument(&latest[last], &day[i]) != 0 || repeats(&latest[last], &day[i]) {
			latest = append(latest, day[i])
		}
	}
	return latest
}

package records

import (
	"cmp"
	"slices"
	"time"

	"github.com/recal/recal/schemas"
)

const (
	// foldBudget is how many records a fold keeps before it takes coarser steps.
	foldBudget = 10 * BatchSize
	// Recent is how far back from the newest record a fold keeps every update, for the fits that are under way.
	Recent = 5 * time.Second
	// intradayDays is how many days keep their states within the day. It spans a long weekend.
	intradayDays = 4
)

// Steps are the spacings, finest first, of the round times at which the state of a busy day is kept.
var Steps = []time.Duration{time.Minute, 5 * time.Minute, 15 * time.Minute, time.Hour, 24 * time.Hour}

// StepEnd returns the first round time that is not before t.
func StepEnd(t time.Time, step time.Duration) time.Time { return t.Add(step - 1).Truncate(step) }

// delivered is a record with the position of the delivery that brought it.
type delivered[T any] struct {
	row      *T
	stamp    *schemas.Stamp
	delivery int
}

// Fold implements [AnyTable]. The deliveries are in order of arrival. It drops corrected records, and keeps of each
// instrument's updates the last in each of the finest [Steps] that it can afford. What is known at the end of a
// step, and at the end of a day, stays the same.
func (t Table[T, P]) Fold(deliveries []schemas.Records) (folded schemas.Records) {
	var all []delivered[T]
	var newest horizon
	for i := range deliveries {
		rows := *t.In(&deliveries[i])
		for j := range rows {
			all = append(all, delivered[T]{&rows[j], P(&rows[j]).Stamped(), i})
			newest.extend(all[len(all)-1].stamp)
		}
	}
	slices.SortStableFunc(all, func(a, b delivered[T]) int {
		return cmp.Or(cmp.Compare(a.stamp.Date, b.stamp.Date), t.Instrument(a.row, b.row), CompareStamps(a.stamp, b.stamp))
	})
	for _, step := range Steps {
		if all = t.thin(all, newest, step); len(all) <= foldBudget {
			break
		}
	}
	slices.SortStableFunc(all, func(a, b delivered[T]) int { return t.Compare(a.row, b.row) })
	for _, record := range all {
		*t.In(&folded) = append(*t.In(&folded), *record.row)
	}
	return folded
}

// thin takes records in order of date, instrument, time and arrival.
func (t Table[T, P]) thin(all []delivered[T], newest horizon, step time.Duration) []delivered[T] {
	var kept, next []delivered[T] // next holds what is kept of the instrument and day in hand, latest first.
	overtaken := map[int64]bool{} // The times of which some record gave way to one of a later time.
	for _, record := range slices.Backward(all) {
		if len(next) > 0 && (next[0].stamp.Date != record.stamp.Date || t.Instrument(next[0].row, record.row) != 0) {
			kept, next = append(kept, next...), next[:0]
		}
		if len(next) == 0 || !supersedes(next[len(next)-1], record, newest, step) || addsFigure(record, next) {
			next = append(next, record)
		} else if CompareStamps(next[len(next)-1].stamp, record.stamp) != 0 {
			overtaken[record.stamp.Time.UnixMicro()] = true
		}
	}
	if kept = append(kept, next...); t.kind == schemas.KindRates { // The pillars left of a curve would pass for a whole one.
		kept = slices.DeleteFunc(kept, func(r delivered[T]) bool { return r.stamp.Time != nil && overtaken[r.stamp.Time.UnixMicro()] })
	}
	slices.Reverse(kept)
	return kept
}

func supersedes[T any](later, earlier delivered[T], newest horizon, step time.Duration) bool {
	a, b := later.stamp, earlier.stamp
	switch {
	case (a.Time == nil) != (b.Time == nil), a.Partial && !b.Partial:
		return false
	case later.delivery == earlier.delivery && CompareStamps(a, b) == 0 && knownAt(a).Equal(knownAt(b)):
		return false // A source that repeats itself is for cleaning to judge.
	case !knownAt(a).After(knownAt(b)), a.Date < newest.date-intradayDays:
		return true
	}
	return knownAt(a).Before(newest.time.Add(-Recent)) && StepEnd(knownAt(a), step).Equal(StepEnd(knownAt(b), step))
}

// addsFigure reports whether an equity bar gives a price or a share count that other sources' bars of its time lack.
func addsFigure[T any](record delivered[T], later []delivered[T]) bool {
	bar, ok := any(record.row).(*schemas.EquityBar)
	if !ok {
		return false
	}
	level, shares, met := bar.Close != nil || bar.MarketCap != nil, bar.SharesOutstanding != nil, false
	for _, other := range slices.Backward(later) {
		if CompareStamps(other.stamp, record.stamp) != 0 {
			break
		}
		if other.stamp.Source == record.stamp.Source {
			return false
		}
		known, _ := any(other.row).(*schemas.EquityBar)
		level, shares, met = level && known.Close == nil && known.MarketCap == nil, shares && known.SharesOutstanding == nil, true
	}
	return met && (level || shares)
}

// horizon is the newest date, and the newest time at which a record became known.
type horizon struct {
	date schemas.Date
	time time.Time
}

func (h *horizon) extend(stamp *schemas.Stamp) {
	if h.date = max(h.date, stamp.Date); knownAt(stamp).After(h.time) {
		h.time = knownAt(stamp)
	}
}

// knownAt is the later of a record's time and its arrival, and zero if it has neither.
func knownAt(stamp *schemas.Stamp) (known time.Time) {
	if stamp.Time != nil {
		known = *stamp.Time
	}
	if after(stamp.Received, known) {
		known = *stamp.Received
	}
	return known
}

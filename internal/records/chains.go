package records

import (
	"slices"
	"time"

	"github.com/recal/recal/schemas"
)

// SnapshotSpan is how long taking one snapshot may last, as when a script downloads a chain an expiry at a time.
// Older quotes belong to an earlier state of the market.
const SnapshotSpan = 10 * time.Minute

// Needed returns those of a chain's batches that can add to what is known of it at asOf. The batches are of one kind
// and day, in order of arrival.
func Needed(day []*schemas.BatchRef, asOf time.Time) []*schemas.BatchRef {
	var from time.Time // The latest snapshot starts no earlier.
	for _, batch := range day {
		if reached := knownUpTo(batch, asOf); reached != nil && !batch.Partial && reached.Add(-SnapshotSpan).After(from) {
			from = reached.Add(-SnapshotSpan)
		}
	}
	var needed []*schemas.BatchRef
	for _, batch := range slices.Backward(day) {
		early := batch.LastTime != nil && batch.LastTime.Before(from)
		late := after(batch.FirstReceived, asOf) || batch.LastTime != nil && after(batch.FirstTime, asOf)
		replaced := func(later *schemas.BatchRef) bool {
			return !after(later.LastTime, asOf) && !after(later.LastReceived, asOf) && Replaces(later, batch)
		}
		if !early && !late && !slices.ContainsFunc(needed, replaced) {
			needed = append(needed, batch)
		}
	}
	slices.Reverse(needed)
	return needed
}

// Started reports whether some of a chain's batch is sure to be known at asOf. Whether a record with no time is known
// depends on the entity's close.
func Started(batch *schemas.BatchRef, asOf time.Time) bool { return knownUpTo(batch, asOf) != nil }

// knownUpTo returns the time of the latest of a batch's records that is sure to be known at asOf, if there is one.
func knownUpTo(batch *schemas.BatchRef, asOf time.Time) *time.Time {
	switch {
	case after(batch.LastReceived, asOf) || after(batch.FirstTime, asOf):
		return nil
	case batch.LastTime == nil || batch.LastTime.After(asOf):
		return batch.FirstTime
	}
	return batch.LastTime
}

// Replaces reports whether a chain's batch, once known, leaves no use for one of the same day that came before it.
func Replaces(later, earlier *schemas.BatchRef) bool {
	timed := later.LastTime != nil && earlier.LastTime != nil && later.FirstTime != nil
	untimed := later.FirstTime == nil && earlier.FirstTime == nil
	sameSource := later.Source != "" && later.Source == earlier.Source
	switch {
	case later.Partial || !timed && !untimed:
		return false
	case sameSource && later.FirstReceived != nil && earlier.FirstReceived != nil:
		// A pushed snapshot is the whole of its source's chain.
		return later.FirstReceived.After(*earlier.LastReceived) && (untimed || !earlier.LastTime.After(*later.LastTime))
	case later.Contracts == "" || later.Contracts != earlier.Contracts:
		return false
	case untimed || later.FirstTime.Equal(*earlier.LastTime):
		return sameSource
	}
	return later.FirstTime.After(*earlier.LastTime)
}

func after(t *time.Time, other time.Time) bool { return t != nil && t.After(other) }

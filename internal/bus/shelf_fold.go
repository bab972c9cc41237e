package bus

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

const (
	// foldAfter is how many loose deliveries a shelf takes before they are folded.
	foldAfter = 12
	// A day of chains is thinned to thinBatches when it passes dayBatches, and folded if that leaves mostBatches.
	thinBatches, dayBatches, mostBatches = 100, 150, 400
)

// tidy keeps a shelf short after a delivery has been added to it.
func (b *Bus) tidy(ctx context.Context, s *shelf) error {
	if !records.IsChain(s.Entries[0].Kind) {
		return b.foldLoose(ctx, s, 0)
	}
	if err := b.applyCorrections(ctx, s); err != nil {
		return err
	}
	if len(s.Entries) > dayBatches {
		s.thin()
	}
	if len(s.Entries) > mostBatches {
		return b.fold(ctx, s, func(*entry) bool { return true })
	}
	// Whole snapshots stay apart, so that a fit can read just one.
	first := len(s.Entries)
	for first > 0 && (s.Entries[first-1].Partial || s.Entries[first-1].FirstTime == nil) {
		first--
	}
	return b.foldLoose(ctx, s, first)
}

// applyCorrections merges the last delivery with the files whose quotes it may restate. Left apart, the two prices of
// a contract would look like a source that contradicts itself. Pushes need no merging, since they say which came last.
func (b *Bus) applyCorrections(ctx context.Context, s *shelf) error {
	last := s.added()
	news := slices.DeleteFunc(slices.Clone(s.Entries), func(e entry) bool { return e.Added.Before(last) || e.FirstReceived != nil })
	restated := func(e *entry) bool {
		return e.Added.Before(last) && e.FirstReceived == nil && slices.ContainsFunc(news, func(n entry) bool { return overlap(&n, e) })
	}
	s.Entries = slices.DeleteFunc(s.Entries, func(e entry) bool {
		return restated(&e) && slices.ContainsFunc(news, func(n entry) bool { return records.Replaces(&n.BatchRef, &e.BatchRef) && overlap(&n, &e) })
	})
	if !slices.ContainsFunc(s.Entries, func(e entry) bool { return restated(&e) }) {
		return nil
	}
	return b.fold(ctx, s, func(e *entry) bool { return restated(e) || e.Added.Equal(last) })
}

// overlap reports whether two batches of one day can have records with the same stamp.
func overlap(a, b *entry) bool {
	startsAfter := func(x, y *entry) bool {
		return x.FirstTime == nil || y.FirstTime == nil || y.LastTime != nil && x.FirstTime.After(*y.LastTime)
	}
	return a.LastTime == nil && b.LastTime == nil || !startsAfter(a, b) && !startsAfter(b, a)
}

// thin keeps the batches of a day's chain that give its latest state, and its state at as many round times as fit.
func (s *shelf) thin() {
	var moments []time.Time
	for _, e := range s.Entries {
		for _, t := range []*time.Time{e.FirstTime, e.LastTime, e.LastReceived} {
			if t != nil {
				moments = append(moments, *t)
			}
		}
	}
	if len(moments) == 0 {
		return
	}
	newest := slices.MaxFunc(moments, time.Time.Compare)
	for _, step := range records.Steps {
		times := map[time.Time]bool{newest: true, newest.Add(-records.Recent): true, newest.Truncate(time.Minute): true}
		for _, moment := range moments {
			times[records.StepEnd(moment, step)] = true
		}
		day, needed := s.refs(), map[string]bool{}
		for asOf := range times {
			for _, ref := range records.Needed(day, asOf) {
				needed[ref.Subject] = true
			}
		}
		if s.Entries = slices.DeleteFunc(s.Entries, func(e entry) bool { return !needed[e.Subject] }); len(s.Entries) <= thinBatches {
			return
		}
	}
}

// foldLoose folds the last deliveries from an entry on, once there are enough. A large one waits until those after it
// are as large, so that a record is rewritten only a few times.
func (b *Bus) foldLoose(ctx context.Context, s *shelf, first int) error {
	var added []time.Time
	sizes := map[time.Time]int{}
	for _, e := range s.Entries[first:] {
		added, sizes[e.Added] = append(added, e.Added), sizes[e.Added]+e.Records
	}
	if added = slices.Compact(added); len(added) <= foldAfter {
		return nil
	}
	from, size := len(added), 0
	for from > 0 && (len(added)-from < foldAfter/2 || sizes[added[from-1]] <= max(size, records.BatchSize/2)) {
		from--
		size += sizes[added[from]]
	}
	return b.fold(ctx, s, func(e *entry) bool { return !e.Added.Before(added[from]) })
}

// fold replaces some entries, the last among them, by as few batches as hold what fits can use of their records.
func (b *Bus) fold(ctx context.Context, s *shelf, chosen func(*entry) bool) error {
	kind, last := s.Entries[0].Kind, s.added()
	var deliveries []schemas.Records
	var kept []entry
	var previous time.Time
	for _, e := range s.Entries {
		if !chosen(&e) {
			kept = append(kept, e)
			continue
		}
		if !e.Added.Equal(previous) {
			deliveries, previous = append(deliveries, schemas.Records{}), e.Added
		}
		// An old chain that the stream has dropped is on its way out of the catalog.
		if batch, err := b.Batch(ctx, e.Subject); err == nil {
			records.Append(&deliveries[len(deliveries)-1], batch)
		} else if !errors.Is(err, ErrBatchGone) || !records.IsChain(kind) {
			return err
		}
	}
	table := records.Of(kind)
	folded := table.Fold(deliveries)
	for i, n := 0, table.Len(&folded); i < n; i += records.BatchSize {
		var part schemas.Records
		table.Copy(&part, &folded, i, min(i+records.BatchSize, n))
		ref, err := b.PutRecords(ctx, kind, &part)
		if err == nil {
			err = b.keepHistory(ctx, &ref)
		}
		if err != nil {
			return err
		}
		kept = append(kept, entry{ref, last})
	}
	s.Entries = kept
	return nil
}

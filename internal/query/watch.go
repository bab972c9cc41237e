package query

import (
	"context"
	"iter"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/pause"
	"github.com/recal/recal/schemas"
)

// pollEvery is the pause between readings of the tables by a watch that has no NATS.
const pollEvery = time.Second

// Watch yields the answer for each series selected, and again whenever its fit, its mark or its last attempt changes.
// It goes on after an error of [schemas.CodeNoUsableFit], and ends after any other, or with ctx.
//
// A selector with an entity and no wildcard must pick one series, or a pricer would flip between models unawares.
func (d Desk) Watch(ctx context.Context, s schemas.Selector) iter.Seq2[*schemas.Answer, error] {
	single := s.Entity != "" && !strings.Contains(s.Entity+s.Model+s.Curve+s.Calibration, "*")
	return func(yield func(*schemas.Answer, error) bool) {
		seen, heads := map[string]state{}, map[string]schemas.Latest{}
		for batch, err := range d.batches(ctx, s) {
			batch = selected(s, batch)
			if single && len(batch) > 0 {
				for _, value := range batch {
					heads[current.Key(&value.LastAttempt.Run)] = value
				}
				_, err = only(s, slices.Collect(maps.Values(heads)))
			}
			if err != nil {
				yield(nil, classified(err))
				return
			}
			for i := range batch {
				key, now := current.Key(&batch[i].LastAttempt.Run), stateOf(s, &batch[i])
				if seen[key] != now && !yield(answer(s, &batch[i])) {
					return
				}
				seen[key] = now
			}
		}
	}
}

// state is what a watcher has been told of a series.
type state struct {
	usable, lastAttempt string
	marked              int64
}

func stateOf(s schemas.Selector, value *schemas.Latest) (now state) {
	result, mark := usable(s, value)
	if now.lastAttempt = value.LastAttempt.RunID; result != nil {
		now.usable = result.RunID
	}
	if mark != nil {
		now.marked = mark.Time.UnixMicro()
	}
	return now
}

func (d Desk) batches(ctx context.Context, s schemas.Selector) iter.Seq2[[]schemas.Latest, error] {
	if d.Live != nil {
		return d.Live.Watch(ctx, plainEntity(s))
	}
	return func(yield func([]schemas.Latest, error) bool) {
		for {
			values, err := d.Values(ctx, schemas.Query{Selector: s})
			if ctx.Err() != nil || !yield(values, err) || !pause.For(ctx, pollEvery) {
				return
			}
		}
	}
}

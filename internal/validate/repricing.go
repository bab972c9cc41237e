package validate

import (
	"context"
	"maps"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

// Repricing is how well each fit priced the quotes of the next.
type Repricing struct {
	Markets []RepricingError `json:"markets"`
	// Unpriced counts the quotes on which the earlier fit put no value, and Example says why of the first. Carried counts
	// the fits that had no new quotes.
	Unpriced int    `json:"unpriced"`
	Example  string `json:"example,omitempty"`
	Carried  int    `json:"carried"`
}

// RepricingError holds two root mean square errors over the same quotes: of their own fits, and of the fits before.
type RepricingError struct {
	Unit    schemas.Unit `json:"unit"`
	Quotes  int          `json:"quotes"`
	SameDay float64      `json:"same_day_rmse"`
	NextDay float64      `json:"next_day_rmse"`
}

// So many steps are held in memory at once, with their quotes.
const curvesAtOnce, chainsAtOnce = 10_000, 100

type repricer struct {
	Repricing
	sameDay, nextDay map[schemas.Unit]*squares
}

func (s *study) reprice(ctx context.Context, steps []step, kinds target.Kinds) (*Repricing, error) {
	atOnce := curvesAtOnce
	if kinds.Has(target.Options) {
		atOnce = chainsAtOnce
	}
	r := repricer{sameDay: map[schemas.Unit]*squares{}, nextDay: map[schemas.Unit]*squares{}}
	// Fits that are close in time share files.
	steps = slices.SortedStableFunc(slices.Values(steps), func(a, b step) int { return a.after.AsOf.Compare(b.after.AsOf) })
	for batch := range slices.Chunk(steps, atOnce) {
		whole, err := s.load(ctx, batch)
		if err != nil {
			return nil, err
		}
		for _, step := range batch {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if before, after := whole[step.before.RunID], whole[step.after.RunID]; before != nil && after != nil {
				r.add(newCrossPricer(s.Validator.Models, after, before))
			}
		}
	}
	for _, unit := range slices.Sorted(maps.Keys(r.nextDay)) {
		r.Markets = append(r.Markets, RepricingError{unit, r.nextDay[unit].n, r.sameDay[unit].root(), r.nextDay[unit].root()})
	}
	return &r.Repricing, nil
}

// load returns the fits of some steps with their curves and quotes, by run ID.
func (s *study) load(ctx context.Context, steps []step) (map[string]*schemas.Result, error) {
	var runs []schemas.Run
	var ids []string
	for _, step := range steps {
		runs, ids = append(runs, step.before.Run, step.after.Run), append(ids, step.before.RunID, step.after.RunID)
	}
	return s.Lake.Runs(ctx, lake.Query{Residuals: true}.Around(runs), ids)
}

func (r *repricer) add(pricer *crossPricer) {
	after := pricer.quoted
	if len(after.Residuals) == 0 {
		r.Carried++
	}
	for i := range after.Residuals {
		quote := &after.Residuals[i]
		value, err := pricer.value(quote)
		if err != nil {
			if r.Unpriced++; r.Example == "" {
				r.Example = after.Entity + " " + quote.QuoteID + " on " + after.Date.String() + ": " + err.Error()
			}
			continue
		}
		if r.nextDay[quote.Unit] == nil {
			r.sameDay[quote.Unit], r.nextDay[quote.Unit] = new(squares), new(squares)
		}
		r.sameDay[quote.Unit].add(quote.ModelValue - quote.MarketValue)
		r.nextDay[quote.Unit].add(value - quote.MarketValue)
	}
}

package transitions

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

const (
	// A row may sum to this much more or less than 1 through rounding alone.
	rounding = 0.002
	// mostSum is the sum past which a row is not probabilities.
	mostSum = 1.02
	// A horizon lies between a day and a century.
	shortest, longest = 1.0 / 365, 100
)

// matrix is the transitions to be fitted.
type matrix struct {
	// ratings run from the worst up, and years ascend.
	ratings []string
	years   []float64
	// starts are the places among the ratings of those that have a row, ascending.
	starts []int
	rows   []row
}

// A row is where the firms of one rating were after some time.
type row struct {
	// horizon is a place among the years, and start one among the starts.
	horizon, start int
	// shares sum to 1. They are those of default, and then of each rating.
	shares []float64
}

// state names the share at a place in a row.
func (m *matrix) state(place int) string {
	if place == 0 {
		return defaultState
	}
	return m.ratings[place-1]
}

// readMatrix accounts for every record that it does not use. A cell that has no record is 0.
func readMatrix(records []schemas.Transition, settings *target.Settings, outcome *target.Outcome) (*matrix, error) {
	records = within(slices.Max(settings.Horizons), usable(records, outcome), outcome)
	ratings, known := scaleOf(records)
	if !slices.ContainsFunc(records, func(r schemas.Transition) bool { return isDefault(r.To) && r.Probability > 0 }) {
		return nil, outcome.Fail(target.FlagNoData, "the matrix has no transition to default; name that state %s", defaultState)
	}
	if !known {
		outcome.Flag(flagAssumedOrder)
	}
	m := &matrix{ratings: ratings}
	for _, r := range records {
		m.years = append(m.years, r.HorizonYears)
	}
	slices.Sort(m.years)
	m.years = slices.Compact(m.years)
	for place, rating := range ratings {
		before := len(m.rows)
		for horizon, years := range m.years {
			cells := slices.DeleteFunc(slices.Clone(records), func(r schemas.Transition) bool { return r.From != rating || r.HorizonYears != years })
			if shares := m.sharesOf(cells, settings.Withdrawn, outcome); shares != nil {
				m.rows = append(m.rows, row{horizon, len(m.starts), shares})
			}
		}
		if len(m.rows) > before {
			m.starts = append(m.starts, place)
		}
	}
	if len(m.starts) < 2 {
		return nil, outcome.Fail(target.FlagNoData, "the matrix has a usable row for %d of its ratings, and needs two", len(m.starts))
	}
	return m, nil
}

func reject(r *schemas.Transition, reason schemas.Reason, outcome *target.Outcome) {
	outcome.Rejects = append(outcome.Rejects, r.Reject(reason, cellName(r.From, r.To, r.HorizonYears)))
}

func cellName(from, to string, years float64) string {
	return fmt.Sprintf("%s to %s in %gY", from, to, years)
}

// usable returns the moves from a rating to a rating or to default.
func usable(records []schemas.Transition, outcome *target.Outcome) (kept []schemas.Transition) {
	for _, r := range records {
		switch {
		case !isRating(r.From):
			reject(&r, reasonNotRated, outcome)
		case isWithdrawn(r.To):
			reject(&r, reasonWithdrawn, outcome)
		case !(r.HorizonYears >= shortest && r.HorizonYears <= longest):
			reject(&r, reasonBadHorizon, outcome)
		default:
			kept = append(kept, r)
		}
	}
	return kept
}

// within returns the records up to a horizon, or those of the shortest if there are none. Longer ones would cost the
// published horizons some of their fit, and are the most thinned by withdrawals.
func within(horizon float64, records []schemas.Transition, outcome *target.Outcome) []schemas.Transition {
	first := math.Inf(1)
	for _, r := range records {
		first = min(first, r.HorizonYears)
	}
	return slices.DeleteFunc(records, func(r schemas.Transition) bool {
		beyond := r.HorizonYears > max(horizon, first)
		if beyond {
			reject(&r, reasonBeyond, outcome)
		}
		return beyond
	})
}

// sharesOf returns a row that sums to 1, or nil if the cells do not make one. Whatever they fall short by is taken to
// have been withdrawn.
func (m *matrix) sharesOf(cells []schemas.Transition, withdrawn target.Withdrawn, outcome *target.Outcome) []float64 {
	if len(cells) == 0 {
		return nil
	}
	shares := make([]float64, 1+len(m.ratings))
	for _, cell := range cells {
		shares[1+slices.Index(m.ratings, cell.To)] += cell.Probability
	}
	sum, rated := floats.Sum(shares), floats.Sum(shares[1:])
	if !(sum <= mostSum && shares[0] <= 1 && slices.Min(shares) >= 0) || rated == 0 && sum < 1-rounding {
		for i := range cells {
			reject(&cells[i], reasonBadRow, outcome)
		}
		outcome.Doubt(flagBadRow, "the row of %s at %g years sums to %.4g, of which %.4g is still rated, and was left out",
			cells[0].From, cells[0].HorizonYears, sum, rated)
		return nil
	}
	if math.Abs(1-sum) > rounding {
		outcome.Flag(flagRescaled)
	}
	if withdrawn == target.WithdrawnProRata || rated == 0 {
		floats.Scale(1/sum, shares)
	} else {
		floats.Scale((1-shares[0])/rated, shares[1:])
	}
	return shares
}

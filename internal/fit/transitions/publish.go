package transitions

import (
	"math"
	"slices"
	"strings"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// Why a record is dropped.
const (
	reasonNotRated   schemas.Reason = "not_rated"
	reasonWithdrawn  schemas.Reason = "withdrawn"
	reasonBadHorizon schemas.Reason = "bad_horizon"
	reasonBeyond     schemas.Reason = "beyond_horizons"
	reasonBadRow     schemas.Reason = "bad_row"
)

const (
	flagRescaled     schemas.Flag = "rows_rescaled"
	flagAssumedOrder schemas.Flag = "assumed_order"
	flagUnderstated  schemas.Flag = "defaults_understated"
	flagBadRow       schemas.Flag = "bad_row"
)

// Start names the credit quality of a rating's firms, and lowerEdge that below which they have a worse rating.
const Start, lowerEdge = "start", "lower_edge"

func (f *fit) publish(estimate search.Estimate) {
	l, m := f.ladder, f.matrix
	gaps := estimate.Parameters[l.shared:]
	estimate.Parameters = slices.Clip(estimate.Parameters[:l.shared])
	rung := func(name string, rating, place int) {
		value := l.qualities([]int{place}, estimate.Values, 0)[0]
		estimate.Parameters = append(estimate.Parameters, schemas.Parameter{Name: name, Value: value, State: gaps[place].State, Member: &m.ratings[rating]})
	}
	for rating := range slices.Backward(m.ratings) {
		if start := slices.Index(m.starts, rating); start >= 0 {
			rung(Start, rating, l.starts[start])
		}
		if rating > 0 {
			rung(lowerEdge, rating, l.edges[rating-1])
		}
	}
	curvefit.Take(estimate, f.out)
	f.publishMigrations(estimate.Values)
	f.publishDefaults(estimate)
}

// publishMigrations publishes the table at the horizons of the settings and of the data, best rating first, and a
// residual for each cell that was fitted.
func (f *fit) publishMigrations(p []float64) {
	l, m := f.ladder, f.matrix
	horizons := slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.settings.Horizons, m.years))))
	table := f.model.Transitions(horizons, l.qualities(l.starts, p, 0), l.qualities(l.edges, p, 0), p[:l.shared], fine.tolerance)
	for t, years := range horizons {
		for start, rating := range slices.Backward(m.starts) {
			seen := slices.IndexFunc(m.rows, func(r row) bool { return r.start == start && m.years[r.horizon] == years })
			for place, probability := range slices.Backward(table[t][start]) {
				cell := schemas.Migration{From: m.ratings[rating], To: m.state(place), HorizonYears: years, Probability: probability}
				if seen >= 0 {
					cell.Observed = &m.rows[seen].shares[place]
					f.out.Residuals = append(f.out.Residuals, schemas.Residual{
						QuoteID: cellName(cell.From, cell.To, years), Kind: schemas.QuoteTransition, ExpiryYears: years,
						MarketValue: *cell.Observed, ModelValue: probability, Weight: weight(place, probability, *cell.Observed),
						Unit: schemas.UnitProbability, Member: &m.ratings[rating],
					})
				}
				f.out.Migrations = append(f.out.Migrations, cell)
			}
		}
	}
	f.out.Observations = len(f.out.Residuals)
}

func (f *fit) publishDefaults(estimate search.Estimate) {
	l, horizons := f.ladder, f.settings.Horizons
	pds := func(dst, p []float64) {
		table := f.model.Transitions(horizons, l.qualities(l.starts, p, 0), nil, p[:l.shared], fine.tolerance)
		for i := range dst {
			dst[i] = table[i%len(horizons)][len(l.starts)-1-i/len(horizons)][0]
		}
	}
	values := make([]float64, len(l.starts)*len(horizons))
	pds(values, estimate.Values)
	for _, rating := range slices.Backward(f.matrix.starts) {
		for _, years := range horizons {
			f.out.DefaultProbabilities = append(f.out.DefaultProbabilities, schemas.DefaultProbability{
				Measure: schemas.Physical, DefaultRule: schemas.FirstPassage, HorizonYears: years,
				PD: values[len(f.out.DefaultProbabilities)], Member: &f.matrix.ratings[rating],
			})
		}
	}
	estimate.Uncertainty.BandDefaults(f.out.DefaultProbabilities, pds)
}

// judge measures the misses in the ratings against the firms that change theirs. Those that do not are most of a matrix,
// and would hide any miss.
func (f *fit) judge() {
	if slices.Max(f.settings.Horizons) > slices.Max(f.matrix.years) {
		f.out.Flag(target.FlagExtrapolated)
	}
	var defaultMisses, defaults, ratingMisses, changes float64
	for _, cell := range f.out.Migrations {
		switch {
		case cell.Observed == nil:
		case cell.To == defaultState:
			defaultMisses, defaults = math.Hypot(defaultMisses, cell.Probability-*cell.Observed), math.Hypot(defaults, *cell.Observed)
		case cell.To == cell.From:
			changes = math.Hypot(changes, 1-*cell.Observed)
		default:
			ratingMisses = math.Hypot(ratingMisses, cell.Probability-*cell.Observed)
		}
	}
	f.out.Misses(f.settings, defaultMisses/max(defaults, floor), "the default rates", "hazard, with --fit default_rates, matches each rating's own")
	f.out.Misses(f.settings, ratingMisses/max(changes, floor), "the chance of a change of rating", "")
	f.judgeRareDefaults()
}

// judgeRareDefaults looks at the best ratings, whose misses are lost among those of the worst. A rating that gets under
// half its default rate loses its bands, which make no allowance for that. A rate of up to rare is a handful of defaults,
// and no reason for doubt.
func (f *fit) judgeRareDefaults() {
	const rare = 1e-3
	var doubted []string
	for _, cell := range f.out.Migrations {
		if cell.To != defaultState || cell.Observed == nil || *cell.Observed <= max(floor, 2*cell.Probability) {
			continue
		}
		if f.out.Flag(flagUnderstated); *cell.Observed > rare && !slices.Contains(doubted, cell.From) {
			doubted = append(doubted, cell.From)
		}
		for i := range f.out.DefaultProbabilities {
			if row := &f.out.DefaultProbabilities[i]; *row.Member == cell.From {
				row.PDLow, row.PDHigh = nil, nil
			}
		}
	}
	if len(doubted) > 0 {
		f.out.Doubt(flagUnderstated, "the model gives %s less than half of an observed default rate", strings.Join(doubted, " and "))
	}
}

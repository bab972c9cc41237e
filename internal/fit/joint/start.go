package joint

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
)

// sharesStage is anchored at the model's guess or typical values, scaled to the volatility that the shares show.
func (f *fit) sharesStage(ctx context.Context) (s stage, err error) {
	guess := make([]float64, len(f.Parameters))
	for i, p := range f.Parameters {
		guess[i] = p.Typical
	}
	if f.options == nil {
		s.parts = f.shareParts(nil)
		s.anchor, err = f.scaled(ctx, guess, f.returns.vol*f.capital.Ratio()/(1+f.capital.Ratio()))
		return s, err
	}
	quotes := &f.options.Quotes
	s.parts, s.sketch = f.shareParts(quotes), f.shareParts(quotes.Sketch())
	for i, value := range quotes.Guess(f.issuer, f.capital) {
		guess[i] = min(max(value, f.Parameters[i].Lower), f.Parameters[i].Upper)
	}
	s.anchor, err = f.scaled(ctx, guess, quotes.AssetVol(f.capital))
	return s, err
}

// scaled returns the values nearest to some others at which the assets have a given volatility.
func (f *fit) scaled(ctx context.Context, from []float64, vol float64) ([]float64, error) {
	const noise = 0.05
	level := part{1, 1, func(r, values []float64) { r[0] = math.Log(f.issuer.AssetVol(1, values)/vol) / noise }}
	nearest, err := f.descend(ctx, f.loss([]part{level}, from), from, rough)
	return nearest.Values, err
}

// startWithCDS descends from the anchor. While that leaves the CDS off by more than their noise, it tries other starts.
func (f *fit) startWithCDS(ctx context.Context, s stage) ([]float64, error) {
	// Descents with options cost too much for more than one other.
	parts, others := s.sketch, 1
	if parts == nil {
		parts, others = s.parts, 4
	}
	loss, random := f.loss(parts, s.anchor), rand.New(rand.NewPCG(uint64(f.Settings.Seed), 0))
	best, err := f.descend(ctx, loss, s.anchor, rough)
	if err != nil {
		return nil, err
	}
	for from := s.anchor; others > 0 && parts[len(parts)-1].misfit(f.solve(best.Values)) > 1; others-- {
		// A start at which the model cannot be evaluated is only a start lost.
		if start, err := f.scaled(ctx, from, f.volOfCDS()); err == nil {
			if other, err := f.descend(ctx, loss, start, rough); err == nil && other.Objective < best.Objective {
				best = other
			}
		}
		from = axes(f.Parameters).scatter(s.anchor, random)
	}
	return best.Values, ctx.Err()
}

// volOfCDS is that at which lognormal assets make default about as likely as the longest quote does. A firm that seems
// safe from its shares has spreads too small to have a slope.
func (f *fit) volOfCDS() float64 {
	longest := f.credit.Quoted[len(f.credit.Quoted)-1]
	pd := -math.Expm1(-longest.MarketValue / 1e4 * longest.ExpiryYears / (1 - f.credit.Recovery()))
	// With d the distance to the default point, this solves d/s - s/2 = z for the standard deviation s.
	d, z := math.Log1p(f.capital.Ratio()), -mathext.NormalQuantile(min(pd, 0.9))
	return (math.Sqrt(z*z+2*d) - z) / math.Sqrt(longest.ExpiryYears)
}

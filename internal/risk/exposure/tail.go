package exposure

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/recal/recal/internal/num/estimate"
	"github.com/recal/recal/internal/num/special"
)

// The scenarios are the quantiles of the underlying at even normal scores.
const (
	scenarios     = 21
	farthestScore = 5
)

// Tail returns a quantile of a figure, and its mean beyond that, when the set's one underlying is moved as it may be by a
// horizon. The trades do not age, and the default curves stay.
func (s *Set) Tail(ctx context.Context, e Estimator, figure Figure, horizon, confidence float64) (quantile, shortfall estimate.Figure, _ error) {
	if len(s.Positions) > 1 {
		return quantile, shortfall, fmt.Errorf("it is for trades on one underlying, and these are on %d", len(s.Positions))
	}
	var values, noisy, biased, sparse []float64
	for i := range scenarios {
		position, err := s.Positions[0].moved(special.NormalCDF(score(i, scenarios)), horizon)
		if err != nil {
			return quantile, shortfall, fmt.Errorf("the underlying's quantiles cannot be found: %w", err)
		}
		result, err := (&Set{[]Position{position}, s.Counterparty, s.Own}).Estimate(ctx, e)
		if err != nil {
			return quantile, shortfall, err
		}
		f := result.Figures[figure]
		values, noisy, biased = append(values, f.Value), append(noisy, f.Value+f.StdError), append(biased, f.Value+f.Bias)
		if i%2 == 0 {
			sparse = append(sparse, f.Value)
		}
	}
	// The scenarios share their random numbers, so their errors are taken to move together.
	tail, withNoise, withBias, rough := tailOf(values, confidence), tailOf(noisy, confidence), tailOf(biased, confidence), tailOf(sparse, confidence)
	at := func(k int) estimate.Figure {
		bias := math.Abs(withBias[k]-tail[k]) + math.Abs(rough[k]-tail[k])
		return estimate.Figure{Value: tail[k], StdError: math.Abs(withNoise[k] - tail[k]), Bias: bias}
	}
	return at(0), at(1), nil
}

func score(i, count int) float64 { return farthestScore * (2*float64(i)/float64(count-1) - 1) }

// tailOf returns the quantile and the tail mean of a spline through values at even scores, which need not be monotone.
func tailOf(values []float64, confidence float64) [2]float64 {
	const cells = 20_000
	scores := make([]float64, len(values))
	for i := range scores {
		scores[i] = score(i, len(values))
	}
	var spline interp.NotAKnotCubic
	if spline.Fit(scores, values) != nil {
		return [2]float64{math.NaN(), math.NaN()}
	}
	type cell struct{ value, probability float64 }
	law, below := make([]cell, cells), 0.0
	for i := range law {
		from, to := score(i, cells+1), score(i+1, cells+1)
		upTo := special.NormalCDF(to)
		if i == cells-1 {
			upTo = 1
		}
		law[i], below = cell{max(spline.Predict((from+to)/2), 0), upTo - below}, upTo
	}
	slices.SortFunc(law, func(a, b cell) int { return cmp.Compare(b.value, a.value) })
	left, sum, i := 1-confidence, 0.0, 0
	for ; law[i].probability < left; i++ {
		left, sum = left-law[i].probability, sum+law[i].probability*law[i].value
	}
	quantile := law[i].value + (law[i+1].value-law[max(i-1, 0)].value)/2*(left/law[i].probability-0.5)
	return [2]float64{quantile, (sum + left*law[i].value) / (1 - confidence)}
}

package exposure

import (
	"context"
	"math"
	"slices"

	"github.com/recal/recal/internal/num/estimate"
	"github.com/recal/recal/internal/num/montecarlo"
)

// Point is the exposure at one time, undiscounted and not given any default.
type Point struct {
	Years float64
	// EE and ENE are the means of the positive and negative parts of the value. They are Exact, or else simulated.
	EE, ENE estimate.Figure
	Exact   bool
	// PFE is a quantile of the positive part, and is simulated.
	PFE estimate.Figure
}

// Profile returns the exposure at some ascending times.
func (s *Set) Profile(ctx context.Context, times []float64, confidence float64, plan montecarlo.Plan) ([]Point, error) {
	blocks, err := montecarlo.Run(ctx, plan, func(b montecarlo.Block) [][]float64 {
		w, values := s.newWalk(times), make([][]float64, len(times))
		for range b.Paths {
			for i := range times {
				value, _ := w.step(i, b.Random)
				values[i] = append(values[i], value)
			}
		}
		return values
	})
	if err != nil {
		return nil, err
	}
	formula, noFormula := s.expectation(Formula)
	points := make([]Point, len(times))
	for i, t := range times {
		var values []float64
		for _, block := range blocks {
			values = append(values, block[i]...)
		}
		if points[i] = pointOf(values, t, confidence); noFormula == nil {
			p, _ := formula(t, t, 0)
			points[i].EE, points[i].ENE, points[i].Exact = estimate.Figure{Value: p.positive}, estimate.Figure{Value: p.negative}, true
		}
	}
	return points, nil
}

// pointOf takes the standard error of the quantile from the order statistics two binomial deviations to either side.
func pointOf(values []float64, years, confidence float64) Point {
	var positive, negative montecarlo.Mean
	for _, value := range values {
		positive.Add(max(value, 0))
		negative.Add(max(-value, 0))
	}
	slices.Sort(values)
	n := float64(len(values))
	ranked := func(deviations float64) float64 {
		rank := n*confidence + deviations*math.Sqrt(n*confidence*(1-confidence))
		return max(values[int(min(max(rank, 0), n-1))], 0)
	}
	return Point{
		Years: years, PFE: estimate.Figure{Value: ranked(0), StdError: (ranked(2) - ranked(-2)) / 4},
		EE:  estimate.Figure{Value: positive.Value(), StdError: positive.StdError()},
		ENE: estimate.Figure{Value: negative.Value(), StdError: negative.StdError()},
	}
}

package estimate

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/internal/num/montecarlo"
)

// Stratified values each path at one date, drawn at random within a time step, so it has no bias from the grid. A pilot
// run shares the paths among the steps by [Neyman].
func (s *Simulation) Stratified(ctx context.Context, size Size) (Result, error) {
	const usualStrata = 16
	g := s.grid(cmp.Or(size.Steps, usualStrata))
	variances, err := s.pilotStrata(ctx, g)
	if err != nil {
		return Result{}, err
	}
	paths := float64(size.Paths)
	if size.Error > 0 {
		var spread float64
		for _, variance := range variances {
			spread += math.Sqrt(variance)
		}
		paths = spread * spread / (size.Error * size.Error)
	}
	result := Result{Figures: make([]Figure, s.Width), Steps: len(g)}
	for i, share := range Neyman(slices.Repeat([]float64{1}, len(g)), variances, paths) {
		means, err := s.stratum(ctx, g.start(i), g[i], share)
		if err != nil {
			return Result{}, err
		}
		for k, m := range means {
			f := &result.Figures[k]
			f.Value, f.StdError = f.Value+m.Value(), math.Hypot(f.StdError, m.StdError())
		}
	}
	result.Work = s.work
	return result, nil
}

// pilotStrata returns the variance in each step. None is under a share of their mean, since a pilot can miss a rare event.
func (s *Simulation) pilotStrata(ctx context.Context, g grid) ([]float64, error) {
	const leastShare = 0.1
	variances, floor := make([]float64, len(g)), 0.0
	for i, to := range g {
		means, err := s.stratum(ctx, g.start(i), to, pilotPaths/4)
		if err != nil {
			return nil, err
		}
		variances[i] = s.worst(means, montecarlo.Mean.Variance)
		floor += leastShare * variances[i] / float64(len(g))
	}
	for i := range variances {
		variances[i] = max(variances[i], floor)
	}
	return variances, nil
}

// stratum estimates the integrals over one step, which it cuts into slivers for the sake of their weights.
func (s *Simulation) stratum(ctx context.Context, from, to, paths float64) ([]montecarlo.Mean, error) {
	const slivers = 1 << 16
	width := (to - from) / slivers
	return s.means(ctx, paths, 1, s.Width, func() func([]float64, *rand.Rand) {
		before, after, date := make([]float64, s.Width), make([]float64, s.Width), make([]float64, 1)
		return func(values []float64, random *rand.Rand) {
			start := from + width*float64(random.IntN(slivers))
			date[0] = start + width/2
			s.Paths(date)(values, random)
			s.Weights(before, start)
			s.Weights(after, start+width)
			for k := range values {
				values[k] *= (after[k] - before[k]) * slivers
			}
		}
	})
}

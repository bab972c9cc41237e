package estimate

import (
	"context"
	"math"

	"github.com/recal/recal/internal/num/montecarlo"
)

// Multilevel adds to the sum on a coarse grid what each halving of its steps changes, with fewer paths for each. With no
// requested error it aims at the standard error that the size's paths would have on the coarse grid.
func (s *Simulation) Multilevel(ctx context.Context, size Size) (Result, error) {
	grids, paths, err := s.planLevels(ctx, size)
	result := Result{Figures: make([]Figure, s.Width)}
	for l := 0; l < len(grids) && err == nil; l++ {
		var found sums
		found, err = s.sample(ctx, grids[l], paths[l], s.Paths)
		for k, m := range found.term(l) {
			f := &result.Figures[k]
			*f = Figure{f.Value + m.Value(), math.Hypot(f.StdError, m.StdError()), math.Abs(found.excess[k].Value())}
		}
		result.Work, result.Steps = s.work, found.steps
	}
	return result, err
}

// term returns what the sums add at a level.
func (s sums) term(level int) []montecarlo.Mean {
	if level == 0 {
		return s.fine
	}
	return s.excess
}

// planLevels adds levels until a pilot run shows that the bias takes at most half of the squared error.
func (s *Simulation) planLevels(ctx context.Context, size Size) (grids []grid, paths []float64, _ error) {
	const leastLevels = 3
	var variances, steps []float64
	for coarse := s.grid(1); ; coarse = coarse.halved() {
		pilot, err := s.sample(ctx, coarse, pilotPaths/2, s.Paths)
		if err != nil {
			return nil, nil, err
		}
		variances = append(variances, s.worst(pilot.term(len(grids)), montecarlo.Mean.Variance))
		grids, steps = append(grids, coarse), append(steps, 1/float64(pilot.steps))
		if size.Error == 0 {
			size.Error = math.Sqrt(2 * variances[len(variances)-1] / float64(size.Paths))
		}
		if len(grids) >= leastLevels && s.worst(pilot.excess, cautious) <= size.Error/math.Sqrt2 || pilot.steps >= MostSteps {
			return grids, LevelPaths(variances, steps, size.Error), nil
		}
	}
}

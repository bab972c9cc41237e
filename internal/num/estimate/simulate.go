package estimate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/recal/recal/internal/num/montecarlo"
)

const (
	usualSteps = 32
	// MostSteps bounds a grid.
	MostSteps  = 4096
	pilotPaths = 2048
	leastPaths = 256
	mostWork   = 1e9
)

// Simulation is one use of a random estimator.
type Simulation struct {
	*Integrals
	// Plan gives the seed, the workers and the first of some thousands of streams.
	Plan montecarlo.Plan
	work int
}

// means runs on a new stream. Each path evaluates X so many times.
func (s *Simulation) means(ctx context.Context, paths float64, cost, width int, newPath func() func([]float64, *rand.Rand)) ([]montecarlo.Mean, error) {
	paths = max(math.Ceil(paths), leastPaths)
	if work := float64(s.work) + paths*float64(cost); !(work <= mostWork) {
		return nil, fmt.Errorf("it would take over %.2g valuations, and the limit is %.2g; allow a larger error, or fewer paths or steps", work, mostWork)
	}
	s.Plan.Stream++
	s.Plan.Paths, s.work = int(paths), s.work+int(paths)*cost
	return montecarlo.Means(ctx, s.Plan, width, newPath)
}

// sums are those over a grid, with X taken at the ends of its steps, and their excess over those of a grid with half
// the steps. The bias is of the first order in the step, so that excess estimates it.
type sums struct {
	fine, excess []montecarlo.Mean
	steps        int
}

// sample simulates on the halves of a grid's steps.
func (s *Simulation) sample(ctx context.Context, coarse grid, paths float64, sampler func([]float64) Sampler) (sums, error) {
	fine, w := coarse.halved(), s.Width
	weights := s.increments(fine)
	means, err := s.means(ctx, paths, len(fine), 2*w, func() func([]float64, *rand.Rand) {
		draw, rows := sampler(fine), make([]float64, len(weights))
		return func(values []float64, random *rand.Rand) {
			draw(rows, random)
			clear(values)
			for at := 0; at < len(rows); at += 2 * w {
				for k := range w {
					middle, end := rows[at+k], rows[at+w+k]
					values[k] += weights[at+k]*middle + weights[at+w+k]*end
					values[w+k] += weights[at+k] * (middle - end)
				}
			}
		}
	})
	if err != nil {
		return sums{}, err
	}
	return sums{means[:w], means[w:], len(fine)}, nil
}

func (s *Simulation) halfGrid(steps int) grid { return s.grid((steps + 1) / 2) }

// worst returns the greatest size of a statistic among the judged figures.
func (s *Simulation) worst(means []montecarlo.Mean, statistic func(montecarlo.Mean) float64) (most float64) {
	for _, m := range means[:s.Judged] {
		most = max(most, math.Abs(statistic(m)))
	}
	return most
}

// cautious is the size of a mean, with an allowance for its noise.
func cautious(m montecarlo.Mean) float64 { return math.Hypot(m.Value(), m.StdError()) }

func (s *Simulation) finish(ctx context.Context, coarse grid, paths float64, sampler func([]float64) Sampler) (Result, error) {
	found, err := s.sample(ctx, coarse, paths, sampler)
	result := Result{Work: s.work, Steps: found.steps}
	for k, m := range found.fine {
		result.Figures = append(result.Figures, Figure{m.Value(), m.StdError(), math.Abs(found.excess[k].Value())})
	}
	return result, err
}

// Pathwise is plain Monte Carlo, in which each path runs through all the dates.
func (s *Simulation) Pathwise(ctx context.Context, size Size) (Result, error) {
	return s.plain(ctx, size, s.Paths)
}

// Direct draws each date afresh from time 0, which removes the covariance between dates.
func (s *Simulation) Direct(ctx context.Context, size Size) (Result, error) {
	return s.plain(ctx, size, func(times []float64) Sampler {
		draws := make([]Sampler, len(times))
		for i := range times {
			draws[i] = s.Paths(times[i : i+1])
		}
		return func(rows []float64, random *rand.Rand) {
			for i, draw := range draws {
				draw(rows[i*s.Width:][:s.Width], random)
			}
		}
	})
}

// plain meets an error by doubling the steps until the bias takes at most half of its square.
func (s *Simulation) plain(ctx context.Context, size Size, sampler func([]float64) Sampler) (Result, error) {
	coarse := s.halfGrid(cmp.Or(size.Steps, usualSteps))
	if size.Error == 0 {
		return s.finish(ctx, coarse, float64(size.Paths), sampler)
	}
	for allowed := size.Error / math.Sqrt2; ; coarse = coarse.halved() {
		pilot, err := s.sample(ctx, coarse, pilotPaths, sampler)
		if err != nil {
			return Result{}, err
		}
		if bias := s.worst(pilot.excess, cautious); bias <= allowed || pilot.steps >= MostSteps {
			bias = min(bias, allowed)
			return s.finish(ctx, coarse, s.worst(pilot.fine, montecarlo.Mean.Variance)/(size.Error*size.Error-bias*bias), sampler)
		}
	}
}

// Split is [Simulation.Pathwise] with its work shared between paths and steps by [Budget].
func (s *Simulation) Split(ctx context.Context, size Size) (Result, error) {
	pilot, err := s.sample(ctx, s.halfGrid(usualSteps), pilotPaths, s.Paths)
	if err != nil {
		return Result{}, err
	}
	variance, bias := s.worst(pilot.fine, montecarlo.Mean.Variance), s.worst(pilot.excess, cautious)*float64(pilot.steps)
	steps, paths := usualSteps*1.0, float64(size.Paths)
	switch work := paths * float64(cmp.Or(size.Steps, usualSteps)); {
	case size.Error > 0: // At the optimum the bias takes a third of the square.
		steps, paths = math.Sqrt(3)*bias/size.Error, 1.5*variance/(size.Error*size.Error)
	case variance > 0 && bias > 0:
		steps, _ = Budget(variance, bias*bias, work)
		paths = work / min(max(steps, 2), MostSteps)
	}
	return s.finish(ctx, s.halfGrid(int(math.Ceil(min(max(steps, 2), MostSteps)))), paths, s.Paths)
}

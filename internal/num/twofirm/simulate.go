package twofirm

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/recal/recal/internal/num/montecarlo"
)

// A Path draws one history. For each horizon it writes the chance, given what it drew, that each firm has defaulted.
type Path func(defaulted [][2]float64, random *rand.Rand)

// Sample is what some paths show at one horizon.
type Sample struct {
	// Each is the mean of each firm's default, and Both that of their product.
	Each [2]montecarlo.Mean
	Both montecarlo.Mean

	paths    int
	known    [2]float64
	comoment montecarlo.Mean
}

// Simulate draws paths. It takes, for each horizon, the PDs that are known in closed form.
func Simulate(ctx context.Context, plan montecarlo.Plan, path Path, known [][2]float64) ([]Sample, error) {
	const width = 4
	means, err := montecarlo.Means(ctx, plan, width*len(known), func() func([]float64, *rand.Rand) {
		defaulted := make([][2]float64, len(known))
		return func(values []float64, random *rand.Rand) {
			path(defaulted, random)
			for h, d := range defaulted {
				copy(values[width*h:], []float64{d[0], d[1], d[0] * d[1], (d[0] - known[h][0]) * (d[1] - known[h][1])})
			}
		}
	})
	samples := make([]Sample, len(known))
	for h := 0; h < len(known) && err == nil; h++ {
		m := means[width*h:]
		if samples[h] = (Sample{[2]montecarlo.Mean(m), m[2], plan.Paths, known[h], m[3]}); math.IsNaN(m[2].Value()) {
			err = errors.New("the model cannot be simulated at these parameters")
		}
	}
	return samples, err
}

// IsRare reports whether the joint default, or either firm's survival, rests on too few paths for its error to be known.
func (s *Sample) IsRare() bool {
	const fewest = 10
	few := func(share, stdError float64) bool { return share*share <= fewest*stdError*stdError }
	return few(s.Both.Value(), s.Both.StdError()) ||
		few(1-s.Each[0].Value(), s.Each[0].StdError()) || few(1-s.Each[1].Value(), s.Each[1].StdError())
}

// Controlled keeps the known PDs, and takes only the covariance of the two defaults from the paths. That has less
// variance than their share, and to first order none of the error that the steps make in each firm's own default.
func (s *Sample) Controlled() Estimate {
	e := Estimate{PDs: s.known, Joint: s.known[0]*s.known[1] + s.comoment.Value()}
	e.Errors[2][2] = s.comoment.StdError() * s.comoment.StdError()
	return e
}

// Counted takes the PDs from the paths too. Each of them must end in default or not, with no chance between.
func (s *Sample) Counted() Estimate {
	return counted([2]float64{s.Each[0].Value(), s.Each[1].Value()}, s.Both.Value(), s.paths)
}

package exposure

import (
	"math"
	"math/rand/v2"

	"github.com/recal/recal/models"
)

// Factored is a process with a factor that several names can share.
type Factored interface {
	StepApart(path *models.Path, years float64, p []float64, own, common *rand.Rand)
}

// Process is a model at its fitted values.
type Process struct {
	Model  models.Simulator
	Values []float64
	// Shares says that the model is [Factored], and that its factor is that of the netting set.
	Shares bool
}

// advance moves a path on. Only a process with independent increments can do that exactly in one step.
func (p Process) advance(path *models.Path, years float64, own, common *rand.Rand) {
	const stepsPerYear = 24
	steps := 1.0
	if _, exact := p.Model.(models.Levy); !exact && p.Vol() == 0 {
		steps = math.Ceil(years * stepsPerYear)
	}
	for range int(steps) {
		if p.Shares {
			p.Model.(Factored).StepApart(path, years/steps, p.Values, own, common)
		} else {
			p.Model.Step(path, years/steps, p.Values, own)
		}
	}
}

// walk moves the underlyings of a set, and any firms that it follows, through some times.
type walk struct {
	times []float64
	// valuers has one for each position at each time.
	valuers   []func(*models.Path) (value, discount float64)
	positions int
	walkers   []walker
	// common draws from source, which gives each process that shares the factor the same numbers.
	source rand.PCG
	common *rand.Rand
}

type walker struct {
	Process
	path models.Path
}

func (s *Set) newWalk(times []float64) *walk {
	w := &walk{times: times, positions: len(s.Positions)}
	w.common = rand.New(&w.source)
	for _, p := range s.Positions {
		w.walkers = append(w.walkers, walker{Process: p.process()})
	}
	for _, t := range times {
		for _, p := range s.Positions {
			w.valuers = append(w.valuers, p.valuer(t))
		}
	}
	return w
}

// follow adds a firm's assets and returns their place, or -1 if there are none.
func (w *walk) follow(assets *Assets) int {
	if assets == nil {
		return -1
	}
	w.walkers = append(w.walkers, walker{Process: assets.Process})
	return len(w.walkers) - 1
}

func (w *walk) isBelow(place int, barrier float64) float64 {
	if place >= 0 && w.walkers[place].path.LogPrice < barrier {
		return 1
	}
	return 0
}

// step moves on to one of the times, and values the set there. The first starts a new path.
func (w *walk) step(i int, random *rand.Rand) (value, discount float64) {
	years, high, low := w.times[i], random.Uint64(), random.Uint64()
	if i > 0 {
		years -= w.times[i-1]
	}
	for j := range w.walkers {
		p := &w.walkers[j]
		if i == 0 {
			p.path = p.Model.Start(p.Values)
		}
		w.source.Seed(high, low)
		p.advance(&p.path, years, random, w.common)
	}
	for j := w.positions - 1; j >= 0; j-- {
		var part float64
		part, discount = w.valuers[i*w.positions+j](&w.walkers[j].path)
		value += part
	}
	return value, discount
}

// Value returns that of the set today.
func (s *Set) Value() (value float64) {
	for _, p := range s.Positions {
		part, _ := p.valuer(0)(new(p.process().Model.Start(p.process().Values)))
		value += part
	}
	return value
}

package evolutionary

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/cube"
	"github.com/recal/recal/optimize"
)

const (
	// leastPopulation is what a population shrinks to, and the fewest that can make a mutant.
	leastPopulation = 4
	// lifetime is the evaluations planned for the first population, per member.
	lifetime = 12
	// eliteShare is the part of the population that mutants are drawn toward.
	eliteShare = 0.11
	// gathered is the size in the unit cube below which a population is left to the local search.
	gathered = 1e-3
)

// DifferentialEvolution is L-SHADE with restarts. It tunes its own mutation and crossover rates from those that have
// succeeded, and shrinks its population as it goes. Each restart is twice as long as the last, so an easy problem is
// settled quickly and a hard one gets the time that it needs.
//
// R. Tanabe and A. S. Fukunaga, Improving the search performance of SHADE using linear population size reduction, IEEE
// Congress on Evolutionary Computation, 2014.
type DifferentialEvolution struct {
	// Population is the size of the first population, at least 4. Zero selects 6 per variable, and at least 20.
	Population int
	// Patience is how many restarts in a row may find nothing better before the search ends. Zero selects 2.
	Patience int
}

// Search implements [optimize.Method].
func (m DifferentialEvolution) Search(run *optimize.Run, x []float64) (float64, optimize.Status) {
	size := float64(cmp.Or(m.Population, max(20, 6*len(x))))
	if size < leastPopulation || m.Patience < 0 {
		return run.Refuse("differential evolution needs a Population of at least 4, and a Patience that is not negative")
	}
	box, start, plan := cube.Of(run, run.Rand), x, lifetime*size
	return run.Repeat(x, cmp.Or(m.Patience, 2), func(int) (float64, optimize.Status) {
		// A round that would leave too little for the next takes it all, bar a share for the local search.
		if left := 0.95 * float64(run.Remaining()); left < 3*plan {
			plan = left
		}
		best := newShade(box, scatter(box, int(size), start)).evolve(plan - size)
		start, plan, size = nil, 2*plan, 1.25*size
		return run.Polish(box.ToBox(x, best))
	})
}

// rates are the scale factor F and the crossover rate CR that make one trial point.
type rates struct{ scale, crossover float64 }

type shade struct {
	box             cube.Cube
	members, trials []Member
	// archive holds members that were beaten, which keep the differences diverse.
	archive  []Member
	archived int
	tried    []rates
	// memory holds the mean successful rates of recent generations, the oldest at index oldest.
	memory [6]rates
	oldest int
}

func newShade(box cube.Cube, members []Member) *shade {
	size, n := len(members), len(members[0].X)
	s := &shade{
		box: box, members: members, trials: newPopulation(size, n), archive: newPopulation(size, n), tried: make([]rates, size),
	}
	for i := range s.memory {
		s.memory[i] = rates{0.5, 0.5}
	}
	return s
}

// evolve spends about the planned evaluations, and returns the best point.
func (s *shade) evolve(plan float64) []float64 {
	first := float64(len(s.members))
	rank(s.members)
	for spent := 0.0; spent < plan && !s.box.Stopped() && !s.hasGathered(); {
		for i := range s.members {
			s.tried[i] = s.memory[s.box.Rand.IntN(len(s.memory))].vary(s.box.Rand)
			s.breed(i)
		}
		spent += float64(len(s.members))
		s.learn()
		s.replace()
		rank(s.members)
		s.members = s.members[:max(leastPopulation, int(math.Round(first-(first-leastPopulation)*spent/plan)))]
		s.archived = min(s.archived, len(s.members))
	}
	return s.members[0].X
}

func (s *shade) hasGathered() bool {
	for _, member := range s.members[1:] {
		if floats.Distance(member.X, s.members[0].X, math.Inf(1)) > gathered {
			return false
		}
	}
	return true
}

// vary draws F from a Cauchy law and CR from a normal one, about these rates.
func (r rates) vary(rng *rand.Rand) rates {
	scale := 0.0
	for scale <= 0 {
		scale = r.scale + 0.1*math.Tan(math.Pi*(rng.Float64()-0.5))
	}
	return rates{min(scale, 1), min(max(r.crossover+0.1*rng.NormFloat64(), 0), 1)}
}

// breed evaluates member i's trial, x + F(elite - x) + F(a - b) in the coordinates that cross over. One that would
// leave the cube goes halfway to the wall.
func (s *shade) breed(i int) {
	rng, size := s.box.Rand, len(s.members)
	x, trial, rates := s.members[i].X, &s.trials[i], s.tried[i]
	elite := s.members[rng.IntN(max(2, int(eliteShare*float64(size))))].X
	a, b := s.donors(i)
	certain := rng.IntN(len(x))
	for j, v := range x {
		if j == certain || rng.Float64() < rates.crossover {
			v += rates.scale * (elite[j] - v + a[j] - b[j])
		}
		if wall := min(max(v, 0), 1); wall != v {
			v = (x[j] + wall) / 2
		}
		trial.X[j] = v
	}
	trial.Value = s.box.Eval(trial.X)
}

// donors picks two different points other than member i. The second may be from the archive.
func (s *shade) donors(i int) (a, b []float64) {
	size, first, second := len(s.members), i, i
	for first == i {
		first = s.box.Rand.IntN(size)
	}
	for second == i || second == first {
		second = s.box.Rand.IntN(size + s.archived)
	}
	if second >= size {
		return s.members[first].X, s.archive[second-size].X
	}
	return s.members[first].X, s.members[second].X
}

// learn remembers the Lehmer means of the rates that succeeded, weighted by what each gained.
func (s *shade) learn() {
	var sum, squares rates
	for i, member := range s.members {
		if gain, r := member.Value-s.trials[i].Value, s.tried[i]; gain > 0 && gain < 1e300 {
			sum.scale += gain * r.scale
			squares.scale += gain * r.scale * r.scale
			sum.crossover += gain * r.crossover
			squares.crossover += gain * r.crossover * r.crossover
		}
	}
	if squares.scale > 0 {
		s.memory[s.oldest] = rates{squares.scale / sum.scale, squares.crossover / cmp.Or(sum.crossover, 1)}
		s.oldest = (s.oldest + 1) % len(s.memory)
	}
}

// replace lets each trial that is no worse take its parent's place.
func (s *shade) replace() {
	for i := range s.members {
		member, trial := &s.members[i], &s.trials[i]
		if trial.Value < member.Value {
			slot := s.archived
			if slot < len(s.members) {
				s.archived++
			} else {
				slot = s.box.Rand.IntN(slot)
			}
			s.archive[slot].set(*member)
		}
		if trial.Value <= member.Value {
			member.set(*trial)
		}
	}
}

package evolutionary

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/recal/recal/internal/num/cube"
	"github.com/recal/recal/internal/num/resample"
	"github.com/recal/recal/optimize"
)

// The standard deviation of a mutation falls geometrically between these, in the unit cube.
const firstMutation, lastMutation = 0.2, 0.005

// Selection is an algorithm of mutation, crossover and selection. In generation n every member takes a normal step, a
// quarter as many random pairs each have a child that replaces the worse parent, and each member survives with
// probability exp(-√n G), or else gives way to a copy of a fitter one.
//
// It departs from its source in working in the unit cube with shrinking steps, in measuring G from the best value in
// units of the median's distance from it, and in keeping the best point.
//
// H. Arian, Financial Engineering of the Stochastic Correlation in Credit Risk Models, University of Toronto, 2010,
// section 3.5.
type Selection struct {
	// Population is the number of members, at least 4. Zero selects 50.
	Population int
	// Generations is their number. Zero selects 100.
	Generations int
}

// Search implements [optimize.Method].
func (m Selection) Search(run *optimize.Run, x []float64) (float64, optimize.Status) {
	return (&breeder{Selection: m}).Search(run, x)
}

// Evolve is [optimize.Minimize] with this method, and also returns the last whole generation, best first, as it was
// before the local search. Its members of acceptable value are a set of answers, whose spread measures the uncertainty
// that a single optimum hides.
func (m Selection) Evolve(ctx context.Context, problem optimize.Problem, settings optimize.Settings) (optimize.Result, []Member, error) {
	b := &breeder{Selection: m}
	result, err := optimize.Minimize(ctx, problem, b, settings)
	for _, member := range b.members {
		b.box.ToBox(member.X, member.X)
	}
	rank(b.members)
	return result, b.members, err
}

// breeder is a Selection at work.
type breeder struct {
	Selection
	box cube.Cube
	// members is the last whole generation, and offspring the one in the making.
	members, offspring []Member
	best               Member
	costs, sorted      []float64
	chosen             []int
}

func (b *breeder) Search(run *optimize.Run, x []float64) (float64, optimize.Status) {
	size, generations := cmp.Or(b.Population, 50), cmp.Or(b.Generations, 100)
	if size < leastPopulation || generations < 1 {
		return run.Refuse("selection needs a Population of at least 4, and Generations that are not negative")
	}
	b.box, b.offspring, b.best.X = cube.Of(run, run.Rand), newPopulation(size, len(x)), make([]float64, len(x))
	b.costs, b.sorted, b.chosen = make([]float64, size), make([]float64, size), make([]int, size)
	start := x
	return run.Repeat(x, 0, func(int) (float64, optimize.Status) {
		if members := scatter(b.box, size, start); !run.Stopped() {
			b.members, start = members, nil
			b.evolve(generations)
		}
		return run.Polish(b.box.ToBox(x, b.best.X))
	})
}

func (b *breeder) evolve(generations int) {
	rank(b.members)
	b.best.set(b.members[0])
	for n := 1; n <= generations; n++ {
		b.mutate(firstMutation * math.Pow(lastMutation/firstMutation, float64(n)/float64(generations)))
		if b.cross(); b.box.Stopped() {
			return
		}
		b.choose(math.Sqrt(float64(n)))
	}
}

func (b *breeder) mutate(deviation float64) {
	for i, parent := range b.members {
		for j, v := range parent.X {
			b.offspring[i].X[j] = cube.Reflect(v + deviation*b.box.Rand.NormFloat64())
		}
		b.evaluate(&b.offspring[i])
	}
}

// cross makes children (G₂x₁ + G₁x₂) / (G₁ + G₂). That needs values that are not negative, so if any is, they are
// measured from the best.
func (b *breeder) cross() {
	size := len(b.offspring)
	for range size / 4 {
		i := b.box.Rand.IntN(size)
		better, worse := &b.offspring[i], &b.offspring[(i+1+b.box.Rand.IntN(size-1))%size]
		if worse.Value < better.Value {
			better, worse = worse, better
		}
		floor := min(b.best.Value, 0)
		share := (better.Value - floor) / (better.Value + worse.Value - 2*floor)
		if math.IsNaN(share) {
			share = 0.5
		}
		for j, v := range better.X {
			worse.X[j] = v + share*(worse.X[j]-v)
		}
		b.evaluate(worse)
	}
}

func (b *breeder) evaluate(member *Member) {
	if member.Value = b.box.Eval(member.X); member.Value < b.best.Value {
		b.best.set(*member)
	}
}

// choose selects the next generation from the offspring, and puts the best point so far in the place of its worst.
func (b *breeder) choose(pressure float64) {
	for i, member := range b.offspring {
		b.sorted[i] = member.Value
	}
	slices.Sort(b.sorted)
	finite, _ := slices.BinarySearch(b.sorted, math.Inf(1))
	least, median := b.sorted[0], b.sorted[finite/2]
	for i, member := range b.offspring {
		if b.costs[i] = 0; member.Value > least {
			b.costs[i] = (member.Value - least) / (median - least)
		}
	}
	resample.Boltzmann(b.chosen, b.costs, pressure, b.box.Rand)
	worst := 0
	for i, k := range b.chosen {
		if b.members[i].set(b.offspring[k]); b.members[i].Value > b.members[worst].Value {
			worst = i
		}
	}
	b.members[worst].set(b.best)
}

package vasicek

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/num/vec"
)

// Name is Count like obligors, which share some facilities equally.
type Name struct {
	Obligor
	Count      int
	Facilities []Facility
}

// Portfolio is some names with the same number of factors.
type Portfolio struct {
	names []Name
	cycle Cycle
	// levels and slopes are those of the names' probits. The slopes are by factor, and then by name.
	levels []float64
	slopes [][]float64
}

// NewPortfolio returns the portfolio of at least one name.
func NewPortfolio(names []Name, cycle Cycle) *Portfolio {
	p := &Portfolio{names: names, cycle: cycle, slopes: make([][]float64, len(names[0].Loadings))}
	for _, name := range names {
		probit := name.probit()
		p.levels = append(p.levels, probit.level)
		for k, slope := range probit.slopes {
			p.slopes[k] = append(p.slopes[k], slope)
		}
	}
	return p
}

// Given writes each name's default probability given the factors.
func (p *Portfolio) Given(pd []float64, factors ...float64) {
	copy(pd, p.levels)
	for k, x := range factors {
		floats.AddScaled(pd, -x, p.slopes[k])
	}
	vec.NormalCDF(pd, pd)
}

// Mixture returns the exact model of one factor. It takes every facility at its mean loss.
func (p *Portfolio) Mixture() *loss.Mixture {
	const reach = 7.5
	steepest := floats.Norm(p.slopes[0], math.Inf(1))
	m := &loss.Mixture{
		Density: distuv.UnitNormal.Prob, Lower: -reach, Upper: reach, Step: 0.5 / math.Hypot(1, steepest),
		Given: func(pd []float64, x float64) { p.Given(pd, x) },
	}
	for _, name := range p.names {
		m.Names = append(m.Names, loss.Name{Loss: Cycle{}.MeanLoss(name.Facilities, 0) / float64(name.Count), PD: name.PD, Count: name.Count})
	}
	return m
}

// Pool returns the limit, for one factor and no negative loading, in which each name is a bucket of very many.
func (p *Portfolio) Pool() *loss.Pool {
	return &loss.Pool{Buckets: len(p.names), Reach: 1, Given: func(losses []float64, worse float64) {
		x := mathext.NormalQuantile(worse)
		p.Given(losses, x)
		for i, name := range p.names {
			losses[i] *= p.cycle.MeanLoss(name.Facilities, x)
		}
	}}
}

// NewDraw returns a simulation of the whole model, for one goroutine.
func (p *Portfolio) NewDraw() loss.Draw {
	factors, direction := make([]float64, len(p.slopes)), p.direction()
	return func(losses []float64, random *rand.Rand) {
		for k := range factors {
			factors[k] = random.NormFloat64()
		}
		p.Given(losses, factors...)
		economy := floats.Dot(direction, factors)
		for i, pd := range losses {
			name := &p.names[i]
			losses[i] = 0
			if defaults := loss.Defaults(name.Count, pd, random); defaults > 0 {
				losses[i] = p.cycle.drawLoss(name.Facilities, defaults, economy, random) / float64(name.Count)
			}
		}
	}
}

// direction returns the unit mix of the factors that drives the cycle: the names' loadings, weighted by their losses.
func (p *Portfolio) direction() []float64 {
	mix := make([]float64, len(p.slopes))
	for _, name := range p.names {
		floats.AddScaled(mix, Cycle{}.MeanLoss(name.Facilities, 0), name.Loadings)
	}
	if floats.Norm(mix, 2) == 0 {
		mix[0] = 1
	}
	floats.Scale(1/floats.Norm(mix, 2), mix)
	return mix
}

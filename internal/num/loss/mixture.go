package loss

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
)

const (
	// MostNames bounds the names of a [Mixture], counts included.
	MostNames = 50_000
	// negligible is the probability below which a point of a law is dropped.
	negligible = 1e-14
	// lanes is the number of sums that the states are dealt to. It is fixed so that no figure depends on the workers.
	lanes = 8
)

// Name is Count like obligors, each of which loses Loss if it defaults. It does so with probability PD.
type Name struct {
	Loss, PD float64
	Count    int
}

// Mixture is a portfolio whose names default independently given one factor.
type Mixture struct {
	Names []Name
	// Density is the factor's, from Lower to Upper. With any probability that it lacks there, nobody defaults.
	Density      func(x float64) float64
	Lower, Upper float64
	// Step is small enough for the trapezoid rule to integrate any one name's default probability.
	Step float64
	// Given writes each name's default probability at a value of the factor. It is called concurrently.
	Given func(pd []float64, x float64)
}

// state is a node of the integral over the factor. The loss in it lies from first up to end, in units.
type state struct {
	x, weight  float64
	first, end int
}

// Figures adds the names' laws one at a time on a lattice, in each state of the factor, and then goes back through
// the same steps to find their parts. L. Andersen, J. Sidenius and S. Basu, All your hedges in one basket, Risk, 2003.
func (m *Mixture) Figures(ctx context.Context, confidences []float64, workers int) (*Figures, error) {
	c := convolution{Mixture: m, workers: workers}
	for i, name := range m.Names {
		if len(c.steps)+name.Count > MostNames {
			return nil, fmt.Errorf("the exact law takes at most %d names", MostNames)
		}
		c.steps = append(c.steps, slices.Repeat([]step{{name: i}}, name.Count)...)
	}
	// With the small names first, the law stays narrow for longest.
	slices.SortStableFunc(c.steps, func(a, b step) int { return cmp.Compare(m.Names[a.name].Loss, m.Names[b.name].Loss) })
	c.states = m.states()
	figures := c.moments()
	figures.Rounding = c.round()
	law, err := c.law(ctx)
	if err != nil {
		return nil, err
	}
	figures.Curve = law.Curve()
	figures.Tails, err = c.tails(ctx, law, confidences, figures.Mean.Values())
	return figures, err
}

// states returns the nodes of the trapezoid rule. No probability varies faster with the factor than the defaults'
// Fisher information I allows, so the rule's error near x is about the density times exp(-2π²/(step² I)).
func (m *Mixture) states() []state {
	const pilots, tolerance = 64, 1e-9
	step, pilotStep := m.Step, (m.Upper-m.Lower)/pilots
	before, after := make([]float64, len(m.Names)), make([]float64, len(m.Names))
	m.Given(after, m.Lower)
	for k := range pilots {
		x := m.Lower + (float64(k)+0.5)*pilotStep
		before, after = after, before
		m.Given(after, x+pilotStep/2)
		information := m.separation(before, after) / (pilotStep * pilotStep)
		if digits := math.Log(m.Density(x) / tolerance); digits > 0 {
			step = min(step, 1/math.Sqrt(1/(m.Step*m.Step)+information*digits/(2*math.Pi*math.Pi)))
		}
	}
	var states []state
	for k := range int((m.Upper-m.Lower)/step) + 1 {
		x := m.Lower + float64(k)*step
		if weight := step * m.Density(x); weight > negligible {
			states = append(states, state{x: x, weight: weight})
		}
	}
	return states
}

// separation returns the Fisher information between two nearby states, from their Hellinger distance.
func (m *Mixture) separation(p, q []float64) (sum float64) {
	for i, name := range m.Names {
		defaults, survives := math.Sqrt(p[i])-math.Sqrt(q[i]), math.Sqrt(1-p[i])-math.Sqrt(1-q[i])
		sum += 4 * float64(name.Count) * (defaults*defaults + survives*survives)
	}
	return sum
}

// convolution is the work on one mixture.
type convolution struct {
	*Mixture
	workers int
	states  []state
	steps   []step
	unit    float64
}

// moments returns the mean and the standard deviation, which need no lattice.
func (c *convolution) moments() *Figures {
	n := len(c.Names)
	sizes, means, covariances, pd := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for i, name := range c.Names {
		sizes[i] = float64(name.Count) * name.Loss
		means[i] = sizes[i] * name.PD
	}
	mean := floats.Sum(means)
	for i, name := range c.Names {
		covariances[i] = means[i] * (name.Loss - mean)
	}
	for _, s := range c.states {
		c.Given(pd, s.x)
		given := floats.Dot(sizes, pd)
		for i, q := range pd {
			covariances[i] += s.weight * sizes[i] * q * (given - c.Names[i].Loss*q)
		}
	}
	return &Figures{Mean: Sum(means), StdDev: Deviation(covariances)}
}

// round puts the losses on a lattice that is as fine as a fixed amount of work for each name allows.
func (c *convolution) round() Rounding {
	const workPerName, leastWork, mostPoints, mostUnits = 3e4, 1e8, 1 << 15, 1 << 20
	losses := make([]float64, len(c.steps))
	for i, s := range c.steps {
		losses[i] = c.Names[s.name].Loss
	}
	area, widest := c.extent()
	c.unit = Unit(losses, max(area/max(workPerName*float64(len(losses)), leastWork), widest/mostPoints, floats.Sum(losses)/mostUnits))
	rounding := Rounding{Unit: c.unit}
	for i := range c.steps {
		s := &c.steps[i]
		s.units, s.up = Split(losses[i], c.unit)
		rounding.Variance += c.Names[s.name].PD * s.up * (1 - s.up) * c.unit * c.unit
	}
	return rounding
}

// extent estimates the width in money of the law after each step in each state. It returns the sum and the largest.
func (c *convolution) extent() (area, widest float64) {
	pd := make([]float64, len(c.Names))
	for _, s := range c.states {
		c.Given(pd, s.x)
		deviations := 2 * math.Sqrt(2*math.Log(s.weight/negligible))
		var most, variance, width float64
		for _, step := range c.steps {
			loss, q := c.Names[step.name].Loss, pd[step.name]
			most, variance = most+loss, variance+loss*loss*q*(1-q)
			width = min(most, deviations*math.Sqrt(variance)+2*loss)
			area += width
		}
		widest = max(widest, width)
	}
	return area, widest
}

// eachState visits every state with a sweep that is ready for it. The states of a lane are visited in turn.
func (c *convolution) eachState(ctx context.Context, visit func(lane int, s *state, w *sweep)) error {
	var group errgroup.Group
	group.SetLimit(max(c.workers, 1))
	for lane := range lanes {
		group.Go(func() error {
			w := &sweep{steps: c.steps, pd: make([]float64, len(c.Names))}
			for k := lane; k < len(c.states) && ctx.Err() == nil; k += lanes {
				c.Given(w.pd, c.states[k].x)
				w.floor = negligible / c.states[k].weight
				visit(lane, &c.states[k], w)
			}
			return ctx.Err()
		})
	}
	return group.Wait()
}

func (c *convolution) law(ctx context.Context) (Lattice, error) {
	var sums [lanes][]float64
	err := c.eachState(ctx, func(lane int, s *state, w *sweep) {
		law := w.forward()
		s.first, s.end = law.first, law.end()
		sums[lane] = padded(sums[lane], s.end)
		floats.AddScaled(sums[lane][s.first:s.end], s.weight/floats.Sum(law.mass), law.mass)
	})
	mass := []float64{0}
	for _, sum := range sums {
		mass = padded(mass, len(sum))
		floats.Add(mass[:len(sum)], sum)
	}
	mass[0] += max(1-floats.Sum(mass), 0)
	return NewLattice(c.unit, mass), err
}

// padded returns x with zeros added, up to a length of at least n.
func padded(x []float64, n int) []float64 { return append(x, make([]float64, max(n-len(x), 0))...) }

func (c *convolution) tails(ctx context.Context, law Lattice, confidences, means []float64) ([]Tail, error) {
	var sums [lanes][]event
	for lane := range sums {
		for _, confidence := range confidences {
			units := law.Quantile(confidence)
			sums[lane] = append(sums[lane], c.newEvent(law, units, units+1), c.newEvent(law, units+1, len(law.cumulative)))
		}
	}
	err := c.eachState(ctx, func(lane int, s *state, w *sweep) { w.attribute(s, sums[lane]) })
	tails := make([]Tail, len(confidences))
	for k, confidence := range confidences {
		at, beyond := make([]float64, len(means)), make([]float64, len(means))
		for _, events := range sums {
			floats.AddScaled(at, c.unit, events[2*k].losses)
			floats.AddScaled(beyond, c.unit, events[2*k+1].losses)
		}
		if law.Quantile(confidence) == 0 {
			beyond = means // This holds even for probabilities that are too small for the lattice.
		}
		tails[k] = law.Tail(confidence, at, beyond)
	}
	return tails, err
}

func (c *convolution) newEvent(law Lattice, first, end int) event {
	const slight = 1e-9
	e := event{first: first, end: end, losses: make([]float64, len(c.Names))}
	if first > 0 {
		e.slight = slight * (law.cumulative[end-1] - law.cumulative[first-1])
	}
	return e
}

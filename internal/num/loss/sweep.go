package loss

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// stride is the number of steps between the laws that a sweep keeps. Those in between are worked out again.
const stride = 64

// step is one obligor. If it defaults it loses so many units, or with probability up one more.
type step struct {
	name, units int
	up          float64
}

// window is the part of a function on the lattice that is not negligible.
type window struct {
	first int
	mass  []float64
}

func (w window) end() int { return w.first + len(w.mass) }

// between returns the values from first up to end.
func (w window) between(first, end int) []float64 {
	within := func(units int) int { return min(max(units-w.first, 0), len(w.mass)) }
	return w.mass[within(first):within(end)]
}

// event is that the loss lies from first up to end, in units.
type event struct {
	first, end int
	// slight is a probability that is too small to bear on the event's.
	slight float64
	// losses sums each name's expected loss in the event, in units.
	losses []float64
}

// sweep adds up the obligors' losses in one state. It keeps its space from one state to the next.
type sweep struct {
	steps []step
	// pd is by name, and floor the probability below which the ends of a law are dropped.
	pd    []float64
	floor float64

	// kept are the laws before every stride-th step, and laws those before each step of one stride, and after it.
	kept  []window
	laws  [stride + 1]window
	space [stride][]float64
	spare []float64
}

// forward returns the law of the loss.
func (w *sweep) forward() window {
	strides := (len(w.steps) + stride - 1) / stride
	w.kept = slices.Grow(w.kept[:0], strides)[:strides]
	law := window{mass: []float64{1}}
	for k := range w.kept {
		w.kept[k] = window{law.first, append(w.kept[k].mass[:0], law.mass...)}
		law = w.kept[k]
		for i, s := range w.stride(k) {
			law = w.add(&w.space[i%2], law, s)
		}
	}
	return law
}

func (w *sweep) stride(k int) []step { return w.steps[k*stride : min((k+1)*stride, len(w.steps))] }

// add returns, in some space, a law with one more obligor.
func (w *sweep) add(space *[]float64, law window, s step) window {
	n, q := len(law.mass), w.pd[s.name]
	sum := resize(space, n+s.units+1)
	floats.ScaleTo(sum[:n], 1-q, law.mass)
	clear(sum[n:])
	floats.AddScaled(sum[s.units:s.units+n], q*(1-s.up), law.mass)
	if s.up > 0 {
		floats.AddScaled(sum[s.units+1:], q*s.up, law.mass)
	}
	// However unlikely the state is, the ends must not eat into the body.
	floor, first, end := min(w.floor, 1e-8), 0, len(sum)
	for end > 1 && sum[end-1] < floor {
		end--
	}
	for first < end-1 && sum[first] < floor {
		first++
	}
	return window{law.first + first, sum[first:end]}
}

func resize(space *[]float64, n int) []float64 {
	*space = slices.Grow((*space)[:0], n)[:n]
	return *space
}

// attribute adds a state's share to each name's expected loss in some events.
func (w *sweep) attribute(s *state, events []event) {
	var law window
	var open []*prospect
	for i := range events {
		e := &events[i]
		if e.first == 0 || e.end <= s.first || s.end <= e.first {
			continue
		}
		inside, outside := 1.0, 0.0
		if s.first < e.first || e.end < s.end {
			if law.mass == nil {
				law = w.forward()
			}
			inside = floats.Sum(law.between(e.first, e.end))
			outside = floats.Sum(law.mass) - inside
		}
		switch {
		case s.weight*inside <= e.slight:
		case s.weight*outside <= e.slight:
			for _, step := range w.steps {
				e.losses[step.name] += s.weight * w.pd[step.name] * (float64(step.units) + step.up)
			}
		default:
			open = append(open, newProspect(e, law, s.weight/(inside+outside)))
		}
	}
	if len(open) > 0 {
		w.backward(open)
	}
}

// prospect is the weighted probability of an event, by the loss of the obligors up to some step.
type prospect struct {
	*event
	chance window
}

func newProspect(e *event, law window, weight float64) *prospect {
	p := &prospect{e, window{law.first, make([]float64, len(law.mass))}}
	floats.AddConst(weight, p.chance.between(e.first, e.end))
	return p
}

// backward takes the prospects back through the steps of the last forward sweep.
func (w *sweep) backward(open []*prospect) {
	for k, start := range slices.Backward(w.kept) {
		steps := w.stride(k)
		w.laws[0] = start
		for i, s := range steps {
			w.laws[i+1] = w.add(&w.space[i], w.laws[i], s)
		}
		for i, s := range slices.Backward(steps) {
			for _, p := range open {
				w.undo(p, w.laws[i], s)
			}
		}
	}
}

// undo takes a prospect back over one step, given the law before it, and credits the obligor with its loss.
func (w *sweep) undo(p *prospect, law window, s step) {
	n, q := len(law.mass), w.pd[s.name]
	after, offset := resize(&w.spare, n+s.units+1), p.chance.first-law.first
	clear(after[:offset])
	clear(after[offset+copy(after[offset:], p.chance.mass):])

	p.chance.first = law.first
	before := floats.ScaleTo(resize(&p.chance.mass, n), 1-q, after[:n])
	for more, share := range [2]float64{q * (1 - s.up), q * s.up} {
		if units := s.units + more; share > 0 {
			floats.AddScaled(before, share, after[units:units+n])
			p.losses[s.name] += share * float64(units) * floats.Dot(law.mass, after[units:units+n])
		}
	}
}

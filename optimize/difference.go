package optimize

import "math"

// Steps as shares of a variable's size. The first two balance truncation against rounding: √ε and ∛ε.
const (
	forwardStep = 1.5e-8
	centralStep = 6e-6
	pollStep    = 1e-4
	// leastStep is the move below which a search has arrived.
	leastStep = 1e-10
	// pollNoise is the relative fall in value that a poll puts down to noise in the function.
	pollNoise = 1e-7
)

// probe evaluates at x with variable i moved by h, or as far as the bounds allow. It returns the move and the value,
// and leaves x as it was. Where there is no room to move, both are zero.
func (r *Run) probe(eval func([]float64) float64, x []float64, i int, h float64) sample {
	at := x[i]
	x[i] = clamp(at+h, r.problem.Lower[i], r.problem.Upper[i])
	moved := sample{x: x[i] - at}
	if moved.x != 0 {
		moved.f = eval(x)
	}
	x[i] = at
	return moved
}

// forward probes variable i on the side with more room, and on the other if the function is not finite there.
func (r *Run) forward(eval func([]float64) float64, x []float64, i int) (moved sample, ok bool) {
	h := forwardStep * r.scale(i, x[i])
	if r.problem.Upper[i]-x[i] < x[i]-r.problem.Lower[i] {
		h = -h
	}
	if moved = r.probe(eval, x, i, h); !moved.usable() {
		moved = r.probe(eval, x, i, -h)
	}
	return moved, moved.usable()
}

func (s sample) usable() bool { return s.x != 0 && finite(s.f) }

// partial estimates the derivative along variable i at x, where the objective is value. It is NaN if none can be had.
func (r *Run) partial(x []float64, i int, value float64, central bool) float64 {
	if r.width(i) == 0 {
		return 0
	}
	if h := centralStep * r.scale(i, x[i]); central && r.problem.Lower[i] <= x[i]-h && x[i]+h <= r.problem.Upper[i] {
		if up, down := r.probe(r.Eval, x, i, h), r.probe(r.Eval, x, i, -h); up.usable() && down.usable() {
			return (up.f - down.f) / (up.x - down.x)
		}
	}
	if moved, ok := r.forward(r.Eval, x, i); ok {
		return (moved.f - value) / moved.x
	}
	return math.NaN()
}

// poll judges a point from which a method can make no progress, without trusting any derivative: it is a minimum if the
// function is defined, and no lower, a small step either way along each variable.
func (r *Run) poll(x []float64, value float64) Status {
	floor := value - pollNoise*math.Abs(value) - r.rounding
	for i := range x {
		for _, h := range [...]float64{pollStep, -pollStep} {
			if moved := r.probe(r.Eval, x, i, h*r.scale(i, x[i])); moved.x != 0 && (!finite(moved.f) || moved.f < floor) {
				return Stalled
			}
		}
	}
	return Converged
}

package optimize

import (
	"fmt"
	"math"
)

const (
	epsilon = 0x1p-52
	// maxScalarSteps lets bisection cross the whole range of float64 twice over.
	maxScalarSteps = 4400
)

// Brent returns a root of f between lo and hi, where f must change sign. The root is within tol of the true one; a tol
// of zero asks for machine precision. Infinite values of f are allowed, and NaN is an error. It does not allocate.
//
// R. P. Brent, Algorithms for Minimization without Derivatives, Prentice-Hall, 1973, chapter 4.
func Brent(f func(float64) float64, lo, hi, tol float64) (float64, error) {
	if err := checkInterval(lo, hi, tol); err != nil {
		return math.NaN(), err
	}
	// The root lies between best and other; previous is the iterate before best.
	previous, best := sample{lo, f(lo)}, sample{hi, f(hi)}
	if err := checkSignChange(previous, best); err != nil {
		return math.NaN(), err
	}
	other := previous
	step, stepBefore := hi-lo, hi-lo
	for range maxScalarSteps {
		if math.Abs(other.f) < math.Abs(best.f) {
			previous, best, other = best, other, best
		}
		least, half := resolution(best.x, tol), other.x/2-best.x/2
		if best.f == 0 || math.Abs(half) <= least {
			return best.x, nil
		}
		guess := interpolate(previous, best, other)
		if share := guess / half; share >= 0 && share < 1.5 && math.Abs(guess) < math.Abs(stepBefore)/2 &&
			math.Abs(stepBefore) >= least && math.Abs(best.f) < math.Abs(previous.f) {
			stepBefore, step = step, guess
		} else {
			stepBefore, step = half, half
		}
		x := best.x + math.Copysign(max(math.Abs(step), least), half)
		previous, best = best, sample{x, f(x)}
		if math.IsNaN(best.f) {
			return math.NaN(), notFiniteAt(x)
		}
		if sameSign(best.f, other.f) {
			other = previous
			step, stepBefore = best.x-previous.x, best.x-previous.x
		}
	}
	return best.x, ErrUnfinished
}

// interpolate returns the step from b to the root of the inverse parabola through the samples, or of the secant if
// only two of them differ.
func interpolate(a, b, c sample) float64 {
	s := b.f / a.f
	if a.x == c.x {
		return (b.x - a.x) * s / (1 - s)
	}
	q, r := a.f/c.f, b.f/c.f
	return -s * ((c.x-b.x)*q*(q-r) - (b.x-a.x)*(r-1)) / ((q - 1) * (r - 1) * (s - 1))
}

// Newton is [Brent] for a function that also returns its slope. It takes Newton steps from guess, and bisects whenever
// one would leave the bracket or fails to shrink fast enough.
func Newton(f func(float64) (value, slope float64), guess, lo, hi, tol float64) (float64, error) {
	if err := checkInterval(lo, hi, tol); err != nil {
		return math.NaN(), err
	}
	atLo, _ := f(lo)
	atHi, _ := f(hi)
	switch err := checkSignChange(sample{lo, atLo}, sample{hi, atHi}); {
	case err != nil:
		return math.NaN(), err
	case atLo == 0:
		return lo, nil
	case atHi == 0:
		return hi, nil
	}
	x, step, stepBefore := guess, hi-lo, hi-lo
	if !(lo <= x && x <= hi) {
		x = lo/2 + hi/2
	}
	for range maxScalarSteps {
		value, slope := f(x)
		switch {
		case math.IsNaN(value):
			return math.NaN(), notFiniteAt(x)
		case value == 0:
			return x, nil
		case sameSign(value, atLo):
			lo = x
		default:
			hi = x
		}
		next := x - value/slope
		if !(lo <= next && next <= hi) || math.IsInf(slope, 0) || math.Abs(next-x) > stepBefore/2 {
			next = lo/2 + hi/2
		}
		x, step, stepBefore = next, math.Abs(next-x), step
		if step <= resolution(x, tol) {
			return x, nil
		}
	}
	return x, ErrUnfinished
}

// Bracket looks for a sign change of f between from and limit, which may lie on either side of it. It steps away from
// from, doubling the positive step each time, and returns the first interval over which the sign changes, ready for
// [Brent]. The limit may be infinite.
func Bracket(f func(float64) float64, from, step, limit float64) (lo, hi float64, err error) {
	if !finite(from) || !(step > 0) || math.IsNaN(limit) {
		return 0, 0, fmt.Errorf("%w: cannot step by %g from %g to %g", ErrInvalid, step, from, limit)
	}
	limit = clamp(limit, -math.MaxFloat64, math.MaxFloat64)
	near := sample{from, f(from)}
	for ; near.x != limit; step *= 2 {
		x := clamp(limit, near.x-step, near.x+step)
		far := sample{x, f(x)}
		if !sameSign(near.f, far.f) {
			return min(near.x, x), max(near.x, x), checkSignChange(near, far)
		}
		near = far
	}
	return 0, 0, fmt.Errorf("%w between %g and %g", ErrNoBracket, from, limit)
}

// sample is a value of a function of one variable.
type sample struct{ x, f float64 }

func checkInterval(lo, hi, tol float64) error {
	if !finite(lo) || !finite(hi) || lo > hi {
		return fmt.Errorf("%w: the bounds %g and %g must be finite and in order", ErrInvalid, lo, hi)
	}
	if !(tol >= 0) {
		return fmt.Errorf("%w: the tolerance %g must not be negative", ErrInvalid, tol)
	}
	return nil
}

func checkSignChange(a, b sample) error {
	switch {
	case math.IsNaN(a.f):
		return notFiniteAt(a.x)
	case math.IsNaN(b.f):
		return notFiniteAt(b.x)
	case sameSign(a.f, b.f):
		return fmt.Errorf("%w: the function is %g at %g and %g at %g", ErrNoBracket, a.f, a.x, b.f, b.x)
	}
	return nil
}

func notFiniteAt(x float64) error { return fmt.Errorf("%w at %g", ErrNotFinite, x) }

// resolution is the smallest step from x that is worth taking.
func resolution(x, tol float64) float64 {
	return 2*epsilon*math.Abs(x) + tol/2 + math.SmallestNonzeroFloat64
}

func sameSign(a, b float64) bool { return a > 0 && b > 0 || a < 0 && b < 0 }

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func clamp(x, lo, hi float64) float64 { return min(max(x, lo), hi) }

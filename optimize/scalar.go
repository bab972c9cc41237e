package optimize

import (
	"fmt"
	"math"
)

// goldenSection is (3 - √5) / 2.
const goldenSection = 0.3819660112501051

// MinimizeScalar returns a local minimum of f between lo and hi, and the value there, starting from guess. The minimum
// is within tol, plus 3e-8 of its size, of the true one. One that lies on a bound is returned exactly. It does not
// allocate.
//
// R. P. Brent, Algorithms for Minimization without Derivatives, Prentice-Hall, 1973, chapter 5.
func MinimizeScalar(f func(float64) float64, guess, lo, hi, tol float64) (x, value float64, err error) {
	if err := checkInterval(lo, hi, tol); err != nil {
		return math.NaN(), math.NaN(), err
	}
	best, ok := firstFinite(f, guess, lo, hi)
	if !ok {
		return math.NaN(), math.NaN(), fmt.Errorf("%w anywhere between %g and %g", ErrNotFinite, lo, hi)
	}
	s := scalarSearch{lo: lo, hi: hi, best: best, second: best, third: best}
	for range maxScalarSteps {
		least := math.Sqrt(epsilon)*math.Abs(s.best.x) + tol/3 + epsilon*epsilon*(hi-lo)
		if max(s.best.x-s.lo, s.hi-s.best.x) <= 2*least {
			if s.lo == lo {
				s.record(sampleAt(f, lo))
			} else if s.hi == hi {
				s.record(sampleAt(f, hi))
			}
			return s.best.x, s.best.f, nil
		}
		s.record(sampleAt(f, s.next(least)))
	}
	return s.best.x, s.best.f, ErrUnfinished
}

// firstFinite tries guess, and then an ever finer grid.
func firstFinite(f func(float64) float64, guess, lo, hi float64) (sample, bool) {
	if !math.IsNaN(guess) {
		if s := sampleAt(f, clamp(guess, lo, hi)); finite(s.f) {
			return s, true
		}
	}
	for cells := 2.0; cells <= 64; cells *= 2 {
		for k := 1.0; k < cells; k += 2 {
			if s := sampleAt(f, lo+(hi-lo)*k/cells); finite(s.f) {
				return s, true
			}
		}
	}
	return sample{}, false
}

func sampleAt(f func(float64) float64, x float64) sample {
	if value := f(x); finite(value) {
		return sample{x, value}
	}
	return sample{x, math.Inf(1)}
}

// scalarSearch holds the interval that is known to contain a minimum, and the three lowest samples in it.
type scalarSearch struct {
	lo, hi              float64
	best, second, third sample
	step, stepBefore    float64
}

// next returns the vertex of the parabola through the samples if it can be trusted, and else a golden-section point.
func (s *scalarSearch) next(least float64) float64 {
	x := s.best.x
	room := s.hi - x
	if x-s.lo > room {
		room = s.lo - x
	}
	r := (x - s.second.x) * (s.best.f - s.third.f)
	q := (x - s.third.x) * (s.best.f - s.second.f)
	step := ((x-s.third.x)*q - (x-s.second.x)*r) / (2 * (r - q))
	if math.Abs(s.stepBefore) > least && math.Abs(step) < math.Abs(s.stepBefore)/2 && s.lo < x+step && x+step < s.hi {
		if min(x+step-s.lo, s.hi-x-step) < 2*least {
			step = math.Copysign(least, room)
		}
		s.stepBefore, s.step = s.step, step
	} else {
		s.stepBefore, s.step = room, goldenSection*room
	}
	return clamp(x+math.Copysign(max(math.Abs(s.step), least), s.step), s.lo, s.hi)
}

func (s *scalarSearch) record(trial sample) {
	worse := trial
	switch {
	case trial.f <= s.best.f:
		worse = s.best
		s.best, s.second, s.third = trial, s.best, s.second
	case trial.f <= s.second.f || s.second.x == s.best.x:
		s.second, s.third = trial, s.second
	case trial.f <= s.third.f || s.third.x == s.best.x || s.third.x == s.second.x:
		s.third = trial
	}
	if worse.x < s.best.x {
		s.lo = worse.x
	} else {
		s.hi = worse.x
	}
}

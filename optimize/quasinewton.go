package optimize

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// firstStride is the length of a step taken with no knowledge of the curvature, in widths of the box.
	firstStride = 0.02
	// sufficientFall is Armijo's constant: the share of the fall along the tangent that a step must achieve.
	sufficientFall = 1e-4
)

// QuasiNewton is the local method for smooth functions: BFGS with Powell's damping, each step minimising the quadratic
// model exactly within the bounds. Without a gradient it takes forward differences, and central ones near the end.
// A step costs the cube of the number of variables, which suits up to about a hundred.
//
// J. Nocedal and S. J. Wright, Numerical Optimization, Springer, 2006, chapter 6 and procedure 18.2.
type QuasiNewton struct {
	// Tolerance is the share of the value that may be left to gain. Zero selects 1e-12.
	Tolerance float64
}

// Search implements [Method].
func (m QuasiNewton) Search(run *Run, x []float64) (float64, Status) {
	if !(m.Tolerance >= 0) {
		return run.Refuse("the Tolerance of a quasi-Newton search must not be negative")
	}
	n := len(x)
	s := bfgs{
		run: run, tolerance: cmp.Or(m.Tolerance, 1e-12), x: x, value: run.rescue(x, run.Eval), model: newQuadratic(run),
		trial: make([]float64, n), moved: make([]float64, n), turned: make([]float64, n), expected: make([]float64, n),
	}
	if res := run.problem.Residuals; res != nil && res.HasJacobian {
		s.analytic = newLinearization(run)
	}
	if !finite(s.value) {
		return s.value, Stalled
	}
	status := s.descend()
	return s.value, status
}

type bfgs struct {
	run       *Run
	tolerance float64
	x, trial  []float64
	value     float64
	model     *quadratic
	analytic  *linearization // gives the gradient, if the problem has a Jacobian
	central   bool           // whether differences are central
	updates   int            // since the Hessian was last forgotten
	// The last step s, the change y in the gradient over it, and the change Hs that the model expected.
	moved, turned, expected []float64
}

func (s *bfgs) descend() Status {
	if !s.differentiate() {
		return Stalled
	}
	s.forget()
	for forgotAt := math.Inf(1); !s.run.Stopped(); {
		before := s.value
		if s.model.solve(s.x, 0) && s.lineSearch() {
			copy(s.turned, s.model.gradient)
			if !s.differentiate() {
				return Stalled
			}
			s.update()
			if before-s.value > s.tolerance*math.Abs(s.value) {
				continue
			}
		}
		// Progress has ended. That is believed only of the best gradient, and of a model that has been rebuilt.
		switch {
		case !s.central && s.run.problem.Grad == nil && s.analytic == nil:
			if s.central = true; !s.differentiate() {
				return Stalled
			}
		case forgotAt-s.value > noiseFactor*s.tolerance*math.Abs(s.value)+s.run.rounding:
			forgotAt = s.value
			s.forget()
		default:
			return s.run.poll(s.x, s.value)
		}
	}
	return Stalled
}

// differentiate sets the model's gradient, and reports whether it is finite.
func (s *bfgs) differentiate() bool {
	gradient, given := s.model.gradient, s.run.problem.Grad
	if s.analytic != nil {
		if !finite(s.analytic.eval(s.x)) || !s.analytic.complete() {
			return false
		}
		s.analytic.gradient(gradient, s.analytic.residuals)
		return true
	}
	if given != nil {
		given(gradient, s.x)
	}
	for i := range gradient {
		if given == nil || !finite(gradient[i]) {
			gradient[i] = s.run.partial(s.x, i, s.value, s.central)
		}
		gradient[i] *= s.run.unit(i)
	}
	return finite(floats.Sum(gradient))
}

// forget makes the next step a short one straight downhill.
func (s *bfgs) forget() {
	lower, upper := s.run.Bounds()
	slope := 0.0
	for i, g := range s.model.gradient {
		if g > 0 && s.x[i] > lower[i] || g < 0 && s.x[i] < upper[i] {
			slope = math.Hypot(slope, g)
		}
	}
	s.setCurvature(slope / firstStride)
	s.updates = 0
}

func (s *bfgs) setCurvature(curvature float64) {
	s.model.hessian.Zero()
	for i := range s.x {
		s.model.hessian.SetSym(i, i, curvature)
	}
}

// lineSearch moves along the model's step to a point that is sufficiently lower, and reports whether there was one.
func (s *bfgs) lineSearch() bool {
	slope := floats.Dot(s.model.gradient, s.model.step)
	for multiple := 1.0; -slope*multiple > s.tolerance*math.Abs(s.value) && !s.run.Stopped(); {
		if s.model.move(s.trial, s.x, multiple); s.run.relativeStep(s.x, s.trial) <= leastStep {
			break
		}
		value := s.run.Eval(s.trial)
		if value < s.value+sufficientFall*slope*multiple {
			if multiple == 1 {
				multiple, value = s.stretch(slope, value)
			}
			s.model.move(s.trial, s.x, multiple)
			for i := range s.x {
				s.moved[i], s.x[i] = (s.trial[i]-s.x[i])/s.run.unit(i), s.trial[i]
			}
			s.value = value
			return true
		}
		vertex := -slope * multiple / (2 * (value - s.value - slope*multiple))
		multiple *= clamp(vertex, 0.05, 0.5)
	}
	return false
}

// stretch lengthens a step for as long as the function falls nearly as fast as its tangent.
func (s *bfgs) stretch(slope, value float64) (multiple, lowest float64) {
	for multiple = 1; value-s.value < 0.7*slope*multiple; {
		s.model.move(s.trial, s.x, 2.5*multiple)
		further := s.run.Eval(s.trial)
		if further >= value {
			break
		}
		multiple, value = 2.5*multiple, further
	}
	return multiple, value
}

// update applies H += yyᵀ/sᵀy - HssᵀH/sᵀHs, with y drawn toward Hs as far as keeps H positive definite.
func (s *bfgs) update() {
	floats.SubTo(s.turned, s.model.gradient, s.turned)
	seen := floats.Dot(s.moved, s.turned)
	if s.updates++; s.updates == 1 && seen > 0 {
		s.setCurvature(seen / floats.Dot(s.moved, s.moved))
	}
	hessian := s.model.hessian
	for i := range s.expected {
		s.expected[i] = rowDot(hessian, i, s.moved)
	}
	assumed := floats.Dot(s.moved, s.expected)
	if seen < 0.1*assumed {
		share := 0.9 * assumed / (assumed - seen)
		floats.Scale(share, s.turned)
		floats.AddScaled(s.turned, 1-share, s.expected)
		seen = 0.1 * assumed
	}
	for i, y := range s.turned {
		for j := i; j < len(s.turned); j++ {
			hessian.SetSym(i, j, hessian.At(i, j)+y*s.turned[j]/seen-s.expected[i]*s.expected[j]/assumed)
		}
	}
}

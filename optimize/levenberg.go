package optimize

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// firstRadius is the longest first step, in widths of the box.
	firstRadius = 0.25
	// A step is poor or good by the share of its predicted fall that it achieves.
	poorGain, goodGain = 0.25, 0.75
	// slowFall is the share of the loss below which a step's fall suggests that the residuals will stay large.
	slowFall = 0.2
	// noiseFactor is how far above the tolerance a predicted fall may be, and still be lost in the function's noise.
	noiseFactor = 1000
)

// LevenbergMarquardt is the local method for a problem with [Residuals]. Each step minimises the linearised loss
// exactly, within the bounds and a trust region. A step that fails is bent along the curve of the valley, by the
// second-order change that it revealed, before the region is shrunk. Where the residuals stay large, a secant estimate of
// their curvature keeps convergence fast. It does not allocate once it has started.
//
// J. J. Moré, The Levenberg-Marquardt algorithm: implementation and theory, Lecture Notes in Mathematics 630, 1978.
// M. K. Transtrum and J. P. Sethna, Improvements to the Levenberg-Marquardt algorithm for nonlinear least-squares
// minimization, 2012.
type LevenbergMarquardt struct {
	// Tolerance is the share of the loss that may be left to gain. Zero selects 1e-9.
	Tolerance float64
}

// Search implements [Method].
func (m LevenbergMarquardt) Search(run *Run, x []float64) (float64, Status) {
	if run.problem.Residuals == nil || !(m.Tolerance >= 0) {
		return run.Refuse("Levenberg-Marquardt needs Residuals, and a Tolerance that is not negative")
	}
	s := levenberg{
		run: run, tolerance: cmp.Or(m.Tolerance, 1e-9), radius: firstRadius, caution: 1,
		here: newLinearization(run), trial: newLinearization(run), model: newQuadratic(run), secant: newSecant(len(x)),
		straight: make([]float64, len(x)), gradient: make([]float64, len(x)),
	}
	status := Stalled
	if finite(run.rescue(x, s.here.eval)) {
		status = s.descend()
	}
	copy(x, s.here.x)
	return s.here.loss, status
}

type levenberg struct {
	run         *Run
	tolerance   float64
	here, trial *linearization
	model       *quadratic
	secant      *secant
	augmented   bool    // whether the model includes the secant term
	radius      float64 // of the trust region
	damping     float64 // λ, which holds the step to the radius
	caution     float64 // see linearization.hessian
	// straight and gradient keep the model's step and gradient while a step is bent.
	straight, gradient []float64
}

func (s *levenberg) descend() Status {
	for first := true; !s.run.Stopped() && s.here.complete(); first = false {
		if s.here.gradient(s.model.gradient, s.here.residuals); floats.Norm(s.model.gradient, 2) == 0 {
			return Converged
		}
		if !first {
			s.secant.update(s.trial, s.here, s.model.gradient)
		}
		if !s.plan() {
			return Stalled
		}
		s.model.move(s.trial.x, s.here.x, 1)
		left, enough := s.model.fall(), s.tolerance*max(s.here.loss, s.run.rounding/100)
		if left <= enough || s.run.relativeStep(s.here.x, s.trial.x) <= leastStep {
			return Converged
		}
		if noisy := left <= noiseFactor*enough; !s.improve(enough, noisy) {
			if noisy {
				return Converged
			}
			return s.run.poll(s.here.x, s.here.loss)
		}
	}
	return Stalled
}

// plan sets the model's Hessian and solves it with next to no damping, which shows how much is left to gain.
func (s *levenberg) plan() bool {
	s.damping = epsilon * floats.Norm(s.model.gradient, 2)
	if s.augmented {
		s.here.hessian(s.model.hessian, s.caution)
		floats.Add(s.model.hessian.RawSymmetric().Data, s.secant.matrix.RawSymmetric().Data)
		if s.augmented = s.model.solve(s.here.x, s.damping); s.augmented {
			return true
		}
	}
	s.here.hessian(s.model.hessian, s.caution)
	return s.model.solve(s.here.x, s.damping)
}

// accept moves to the trial point. The next model takes the secant term if progress has slowed, and the term would have
// made this step's predicted fall truer.
func (s *levenberg) accept(predicted float64) {
	fall, curve := s.here.loss-s.trial.loss, s.secant.record(s.here, s.trial, s.model.gradient)
	if s.augmented {
		predicted += curve
	}
	s.augmented = fall < slowFall*s.here.loss && math.Abs(predicted-curve-fall) < math.Abs(predicted-fall)
	s.here, s.trial = s.trial, s.here
}

// improve shrinks the trust region until a step lowers the loss, and moves there. It reports false once steps promise no
// more than enough, or at the first failure if there is only noise left to gain.
func (s *levenberg) improve(enough float64, noisy bool) bool {
	for !s.run.Stopped() {
		s.confine()
		s.model.move(s.trial.x, s.here.x, 1)
		length, predicted := s.model.length(), s.model.fall()
		if predicted <= enough || s.run.relativeStep(s.here.x, s.trial.x) <= leastStep {
			return false
		}
		if s.trial.eval(s.trial.x) >= s.here.loss {
			if noisy {
				return false
			}
			s.bend()
		}
		gain := (s.here.loss - s.trial.loss) / predicted
		switch {
		case gain < poorGain:
			s.radius, s.caution = length/3, min(1, 10*s.caution)
		case gain > goodGain:
			s.radius, s.caution = max(s.radius, 2*length), max(1e-4, s.caution/5)
		}
		if gain > 0 {
			s.accept(predicted)
			return true
		}
	}
	return false
}

// confine raises the damping until the step is about as long as the radius.
func (s *levenberg) confine() {
	if s.model.length() <= s.radius {
		return
	}
	excess := func(logDamping float64) float64 {
		if !s.model.solve(s.here.x, math.Exp(logDamping)) {
			return math.Inf(1)
		}
		return math.Log(s.model.length() / s.radius)
	}
	// No step is longer than |g|/λ, so the root lies below the ceiling, which also serves if none is found.
	ceiling := math.Log(2 * floats.Norm(s.model.gradient, 2) / s.radius)
	logDamping, err := Brent(excess, math.Log(s.damping), ceiling, 0.1)
	if err != nil {
		logDamping = ceiling
	}
	s.damping = math.Exp(logDamping)
	s.model.solve(s.here.x, s.damping)
}

// bend retries a failed step with geodesic acceleration, if the correction is small beside the step and promises a fall.
func (s *levenberg) bend() {
	if !finite(s.trial.loss) {
		return
	}
	copy(s.straight, s.model.step)
	copy(s.gradient, s.model.gradient)
	s.trial.bend(s.model.gradient, s.here)
	if s.model.solve(s.here.x, s.damping) &&
		floats.Distance(s.model.step, s.straight, 2) < floats.Norm(s.straight, 2)/2 &&
		s.run.problem.Residuals.loss(s.trial.residuals)-s.model.fall() < s.here.loss {
		s.model.move(s.trial.x, s.here.x, 1)
		s.trial.eval(s.trial.x)
	}
	copy(s.model.step, s.straight)
	copy(s.model.gradient, s.gradient)
}

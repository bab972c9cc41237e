package search

import (
	"math"
	"slices"

	"github.com/recal/recal/optimize"
	"github.com/recal/recal/schemas"
)

const (
	// onBound is the distance from a bound, as a share of its size, within which a variable lies on it.
	onBound = 1e-6
	// nearBound allows for a search along a flat valley, which stops just short of the bound that it runs to.
	nearBound = 1e-4
	// intervalWidth is the width of a 95% confidence interval, in standard errors.
	intervalWidth = 3.92
	// vaguest is the greatest ratio of that interval's ends at which a positive parameter still counts as known.
	vaguest = 100
)

// estimate describes the point found. The variables' states are judged by errs, their standard errors: +Inf for one
// that the data do not determine, and NaN for one that is not known.
func (s *space) estimate(found optimize.Result, uncertainty *Uncertainty, errs []float64) Estimate {
	estimate := Estimate{
		Values: slices.Clone(s.at(found.X)), Parameters: make([]schemas.Parameter, len(s.parameters)),
		Objective: found.Value, Evaluations: found.Evaluations, Converged: found.Status == optimize.Converged,
		Uncertainty: uncertainty,
	}
	if uncertainty != nil && !estimate.Converged {
		uncertainty.covariance = nil
	}
	for i, p := range s.parameters {
		estimate.Parameters[i] = schemas.Parameter{Name: p.Name, Value: estimate.Values[i], State: schemas.StateFixed}
	}
	for j, i := range s.free {
		published := &estimate.Parameters[i]
		published.State = s.state(j, found.X[j], errs[j])
		estimate.OnBound = estimate.OnBound || s.atBound(j, found.X[j], nearBound)
		// A standard error describes the spread about a minimum inside the bounds, and nothing else.
		if stdError := uncertainty.stdError(i); published.State == schemas.StateFree && !math.IsNaN(stdError) {
			published.StdError = new(stdError * s.slope(j))
		}
	}
	return estimate
}

// state judges variable j at the value x. A parameter is unidentified if its confidence interval is wider than its whole
// range. So that narrow bounds do not condemn a well-measured parameter, the range counts as at least its own size.
func (s *space) state(j int, x, stdError float64) schemas.State {
	p, value := s.parameters[s.free[j]], s.values[s.free[j]]
	width, atBound := s.upper[j]-s.lower[j], s.atBound(j, x, onBound)
	span := max(p.Upper-p.Lower, math.Abs(value)) / s.slope(j)
	if p.Log && !atBound {
		// On a bound it is judged by its value instead: one that the data put at nearly zero has a vague logarithm.
		span = min(max(width, 1), math.Log(vaguest))
	}
	switch {
	case intervalWidth*stdError > span:
		return schemas.StateUnidentified
	case atBound:
		return schemas.StateAtBound
	}
	return schemas.StateFree
}

func (s *space) atBound(j int, x, tolerance float64) bool {
	return min(x-s.lower[j], s.upper[j]-x) <= tolerance*min(s.upper[j]-s.lower[j], max(math.Abs(x), 1))
}

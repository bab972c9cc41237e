package search

import (
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/models"
	"github.com/recal/recal/optimize"
)

// space maps a model's parameters to the variables that a search moves: those that are not fixed, some as logarithms.
type space struct {
	parameters []models.Parameter
	// free holds the index of the parameter behind each variable.
	free                []int
	lower, upper, start []float64
	hints               [][]float64
	values              []float64
}

func newSpace(request Request) (*space, error) {
	if request.Start != nil && len(request.Start) != len(request.Parameters) {
		return nil, fmt.Errorf("%w: the start has %d values for %d parameters",
			optimize.ErrInvalid, len(request.Start), len(request.Parameters))
	}
	s := &space{parameters: slices.Clone(request.Parameters), values: make([]float64, len(request.Parameters))}
	for i := range s.parameters {
		p := &s.parameters[i]
		if width := p.Upper - p.Lower; !(width >= 0) || math.IsInf(width, 0) {
			return nil, fmt.Errorf("%w: the bounds of %s, %g and %g, must be finite and in order (bounds.%[2]s)",
				optimize.ErrInvalid, p.Name, p.Lower, p.Upper)
		}
		if s.values[i] = p.Lower; p.Lower == p.Upper {
			continue
		}
		// A user may have moved the lower bound to zero, which has no logarithm.
		p.Log = p.Log && p.Lower > 0
		s.free = append(s.free, i)
		s.lower, s.upper = append(s.lower, variable(p, p.Lower)), append(s.upper, variable(p, p.Upper))
	}
	s.start = s.point(request.Start)
	for _, hint := range request.Hints {
		s.hints = append(s.hints, s.point(hint))
	}
	return s, nil
}

// point returns the variables nearest to some parameter values. One that is missing or NaN is taken to be typical.
func (s *space) point(values []float64) []float64 {
	x := make([]float64, len(s.free))
	for j, i := range s.free {
		p := &s.parameters[i]
		value := p.Typical
		if i < len(values) && !math.IsNaN(values[i]) {
			value = values[i]
		}
		x[j] = variable(p, min(max(value, p.Lower), p.Upper))
	}
	return x
}

func variable(p *models.Parameter, value float64) float64 {
	if p.Log {
		return math.Log(value)
	}
	return value
}

// at returns the values of all the parameters at the point x. They are good until the next call.
func (s *space) at(x []float64) []float64 {
	for j, i := range s.free {
		switch p := &s.parameters[i]; {
		case x[j] <= s.lower[j]:
			s.values[i] = p.Lower
		case x[j] >= s.upper[j]:
			s.values[i] = p.Upper
		case p.Log:
			s.values[i] = min(max(math.Exp(x[j]), p.Lower), p.Upper)
		default:
			s.values[i] = x[j]
		}
	}
	return s.values
}

// slope is the derivative of a parameter with respect to its variable j, at the point last given to at.
func (s *space) slope(j int) float64 {
	if i := s.free[j]; s.parameters[i].Log {
		return s.values[i]
	}
	return 1
}

// size is the change in variable j, at the value x, that counts as a relative change of one. A parameter for which
// zero is an ordinary value is measured against a typical one, or else against its range.
func (s *space) size(j int, x float64) float64 {
	switch p := &s.parameters[s.free[j]]; {
	case p.Log:
		return 1
	case p.Typical == 0:
		return max(math.Abs(x), (p.Upper-p.Lower)/10)
	default:
		return max(math.Abs(x), math.Abs(p.Typical))
	}
}

// clone returns the same space with scratch values of its own.
func (s *space) clone() *space {
	other := *s
	other.values = slices.Clone(s.values)
	return &other
}

// problem returns the box and the start, for the caller to add an objective to.
func (s *space) problem() task {
	return task{Problem: optimize.Problem{Lower: s.lower, Upper: s.upper, Start: s.start}, hints: s.hints}
}

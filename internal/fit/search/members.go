package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/schemas"
)

// mostMembers is how many of a population's members a band is evaluated at.
const mostMembers = 64

// populations are the methods that keep many points at once.
var populations = []schemas.Method{
	schemas.MethodEvolutionary, schemas.MethodDifferentialEvolution, schemas.MethodCMAES, schemas.MethodSelection,
}

// admissible collects the points of a search that price every quote within its bid and ask.
type admissible struct {
	halfWidths []float64
	members    []member
}

type member struct {
	values []float64
	misfit float64
}

// newAdmissible returns nil, which collects nothing, unless a population is to fit quotes that have widths.
func newAdmissible(request *Request, residuals int) *admissible {
	if len(request.HalfWidths) != residuals || !slices.Contains(populations, request.Method) {
		return nil
	}
	return &admissible{halfWidths: request.HalfWidths}
}

// consider keeps the members that fit worst, since those mark out the edge of the set and the rest crowd its centre.
func (a *admissible) consider(values, residuals []float64) {
	if a == nil {
		return
	}
	for i, r := range residuals {
		if !(math.Abs(r) <= a.halfWidths[i]) {
			return
		}
	}
	misfit := floats.Norm(residuals, 2)
	at, known := slices.BinarySearchFunc(a.members, misfit, func(m member, misfit float64) int { return cmp.Compare(misfit, m.misfit) })
	if at < mostMembers && !known {
		a.members = slices.Insert(a.members[:min(len(a.members), mostMembers-1)], at, member{slices.Clone(values), misfit})
	}
}

// points returns the members' parameter values.
func (a *admissible) points() (points [][]float64) {
	if a != nil {
		for _, m := range a.members {
			points = append(points, m.values)
		}
	}
	return points
}

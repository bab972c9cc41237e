package firm

import (
	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/regime"
	"github.com/recal/recal/models"
)

// Reestimate returns the values that one step of EM proposes, within the bounds.
func (h *History) Reestimate(model Switching, p []float64, bounds []models.Parameter, penalty regime.Penalty) []float64 {
	h.LogLikelihood(model, p)
	return h.propose(model, p, bounds, penalty)
}

// propose is Reestimate where the last likelihood was at p.
func (h *History) propose(model Switching, p []float64, bounds []models.Parameter, penalty regime.Penalty) []float64 {
	return model.Values(model.Process(p).Reestimate(h.moves(model), h.step, penalty, func(next regime.Process) regime.Process {
		return model.Process(confine(model.Values(next), bounds))
	}))
}

// climb runs EM for at most so many steps, until none gains the tolerance. The assets move with the parameters, which
// EM does not allow for, so a step is only a proposal: it is halved until the likelihood of the equity rises.
func (m *maximiser) climb(from candidate, steps int, tolerance float64) candidate {
	const halvings = 5
	model, ok := m.Model.(Switching)
	if !ok {
		return from
	}
	m.objective(from.values)
	for range steps {
		next := m.history.propose(model, from.values, m.Parameters, m.penalty)
		level := m.objective(next)
		for i := 0; i < halvings && !(level > from.level); i++ {
			floats.Add(next, from.values)
			floats.Scale(0.5, next)
			level = m.objective(next)
		}
		if !(level > from.level+tolerance) {
			break
		}
		from = candidate{next, level}
	}
	return from
}

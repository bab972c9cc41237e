package transitions

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/models"
)

// A ladder is the rungs up from default: each rating's start, if it has one, and then the edge to the next rating. A
// search moves the gaps between the rungs, which keeps them in order. Gaps are in the root of the credit quality, where a
// year's move is about 1.
type ladder struct {
	// starts and edges are places among the rungs.
	starts, edges []int
	// shared is the number of the model's own parameters, which come before the gaps.
	shared int
}

func newLadder(m *matrix, shared int) ladder {
	l := ladder{shared: shared}
	for rating := range m.ratings {
		if slices.Contains(m.starts, rating) {
			l.starts = append(l.starts, l.rungs())
		}
		if rating < len(m.ratings)-1 {
			l.edges = append(l.edges, l.rungs())
		}
	}
	return l
}

func (l ladder) rungs() int { return len(l.starts) + len(l.edges) }

// gaps returns the parameters that follow the model's.
func (l ladder) gaps() []models.Parameter {
	const height = 10 // About that of the best rating.
	gap := models.Parameter{Name: "gap", Lower: 0.01, Upper: 20, Typical: height / float64(l.rungs()), Log: true}
	return slices.Repeat([]models.Parameter{gap}, l.rungs())
}

// qualities returns the credit quality at some rungs, each raised by lift in its root.
func (l ladder) qualities(rungs []int, p []float64, lift float64) []float64 {
	qualities := make([]float64, len(rungs))
	for i, rung := range rungs {
		root := lift
		for _, gap := range p[l.shared : l.shared+rung+1] {
			root += gap
		}
		qualities[i] = root * root
	}
	return qualities
}

// An accuracy is the step of a derivative, and the tolerance of the model's probabilities.
type accuracy struct{ step, tolerance float64 }

// A search explores at the rough accuracy and ends at the fine one.
var rough, fine = accuracy{1e-4, 1e-3}, accuracy{1e-5, 1e-7}

const (
	// floor is about the least probability that a published matrix shows. Below it, misses count as they are.
	floor = 1e-4
	// defaultWeight has the column of default, from which the published probabilities come, count for more than another.
	defaultWeight = 7
)

// weight makes a miss a difference of roots, whose sampling error is the same for rare moves as for common ones.
func weight(place int, model, observed float64) float64 {
	w := 1 / (math.Sqrt(model+floor) + math.Sqrt(observed+floor))
	if place == 0 {
		return defaultWeight * w
	}
	return w
}

// misses is the least-squares target: the weighted miss of each cell of each row.
type misses struct {
	*fit
	accuracy
}

func (m misses) Len() int { return len(m.matrix.rows) * (1 + len(m.matrix.ratings)) }

// cells returns the model's probabilities in the order of the residuals, with the starts and the edges lifted.
func (m misses) cells(p []float64, startLift, edgeLift float64) []float64 {
	l := m.ladder
	table := m.model.Transitions(m.matrix.years, l.qualities(l.starts, p, startLift), l.qualities(l.edges, p, edgeLift), p[:l.shared], m.tolerance)
	cells := make([]float64, 0, m.Len())
	for _, row := range m.matrix.rows {
		cells = append(cells, table[row.horizon][row.start]...)
	}
	return cells
}

// slopes returns the derivatives of the cells, given their values after a step.
func slopes(after, before []float64, step float64) []float64 {
	for i := range after {
		after[i] = (after[i] - before[i]) / step
	}
	return after
}

func (m misses) Eval(r []float64, jac *mat.Dense, p []float64) {
	cells, width := m.cells(p, 0, 0), 1+len(m.matrix.ratings)
	for i, cell := range cells {
		observed := m.matrix.rows[i/width].shares[i%width]
		r[i] = weight(i%width, cell, observed) * (cell - observed)
	}
	if jac == nil {
		return
	}
	jac.Zero()
	for j, parameter := range m.parameters[:m.ladder.shared] {
		if parameter.Lower < parameter.Upper {
			bumped, step := slices.Clone(p), m.step*curvefit.Size(parameter, p[j])
			bumped[j] += step
			jac.SetCol(j, slopes(m.cells(bumped, 0, 0), cells, step))
		}
	}
	m.differentiateByGaps(jac, cells, p)
	for i, cell := range cells {
		scale, row := weight(i%width, cell, cell), jac.RawRowView(i)
		for j := range row {
			row[j] *= scale
		}
	}
}

// differentiateByGaps needs two evaluations, however many ratings there are. A row depends on its own start alone, and
// its probability of ending below an edge on that edge alone, so all the starts can move at once, and then all the edges.
func (m misses) differentiateByGaps(jac *mat.Dense, cells, p []float64) {
	l, width := m.ladder, 1+len(m.matrix.ratings)
	byStart, byEdges := slopes(m.cells(p, m.step, 0), cells, m.step), slopes(m.cells(p, 0, m.step), cells, m.step)
	for i, row := range m.matrix.rows {
		// A rung moves with every gap below it.
		add := func(place, rung int, slope float64) {
			gaps := jac.RawRowView(i*width + place)[l.shared:]
			for gap := range rung + 1 {
				gaps[gap] += slope
			}
		}
		for place := range width {
			add(place, l.starts[row.start], byStart[i*width+place])
		}
		var below float64
		for edge, rung := range l.edges {
			below += byEdges[i*width+1+edge]
			add(1+edge, rung, below)
			add(2+edge, rung, -below)
		}
	}
}

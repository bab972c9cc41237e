package evolutionary

import (
	"cmp"
	"slices"

	"github.com/recal/recal/internal/num/cube"
)

// Member is a point of a population.
type Member struct {
	X []float64
	// Value is +Inf where the function is not finite.
	Value float64
}

func (m *Member) set(other Member) {
	copy(m.X, other.X)
	m.Value = other.Value
}

func newPopulation(size, n int) []Member {
	members, coordinates := make([]Member, size), make([]float64, size*n)
	for i := range members {
		members[i].X = coordinates[i*n : (i+1)*n : (i+1)*n]
	}
	return members
}

// scatter returns an evaluated population spread uniformly over the cube. It includes start, unless that is nil.
func scatter(box cube.Cube, size int, start []float64) []Member {
	lower, _ := box.Bounds()
	members := newPopulation(size, len(lower))
	for i := range members {
		if box.Draw(members[i].X); i == 0 && start != nil {
			box.FromBox(members[i].X, start)
		}
		members[i].Value = box.Eval(members[i].X)
	}
	return members
}

// rank puts the best member first.
func rank(members []Member) {
	slices.SortStableFunc(members, func(a, b Member) int { return cmp.Compare(a.Value, b.Value) })
}

package cds

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A triangle is the rows of a lower triangular matrix, each as far as the diagonal. With a dozen rows, the general
// routines would take longer than the bootstrap.
type triangle [][]float64

func newTriangle(n int) triangle {
	rows, block := make(triangle, n), make([]float64, n*(n+1)/2)
	for i := range rows {
		rows[i], block = block[:i+1], block[i+1:]
	}
	return rows
}

func (t triangle) inverse() triangle {
	inverse := newTriangle(len(t))
	for i, row := range t {
		inverse[i][i] = 1
		for k, entry := range row[:i] {
			floats.AddScaled(inverse[i][:k+1], -entry, inverse[k])
		}
		floats.Scale(1/row[i], inverse[i])
	}
	return inverse
}

// norm returns the greatest singular value, to a few percent, by the power method from the longest row.
func (t triangle) norm() (norm float64) {
	const steps = 4
	x, next := make([]float64, len(t)), make([]float64, len(t))
	copy(x, slices.MaxFunc(t, func(a, b []float64) int { return cmp.Compare(floats.Dot(a, a), floats.Dot(b, b)) }))
	for range steps {
		floats.Scale(1/math.Sqrt(floats.Dot(x, x)), x)
		clear(next)
		for i, row := range t {
			floats.AddScaled(next[:i+1], floats.Dot(row, x[:i+1]), row)
		}
		norm, x, next = math.Sqrt(floats.Dot(next, x)), next, x
	}
	return norm
}

// Package loadings writes a correlation matrix as loadings on independent factors, with a row for each variable.
package loadings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Longest bounds the length of a row of fitted loadings, so that each variable keeps a part of its own.
const Longest = 0.98

// spectrum returns the eigenvalues, ascending, and the eigenvectors.
func spectrum(matrix mat.Symmetric) ([]float64, *mat.Dense, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, true) {
		return nil, nil, errors.New("the eigenvalues of the correlation matrix cannot be found")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	return eigen.Values(nil), &vectors, nil
}

// components returns the leading eigenvectors, each times the root of its eigenvalue's excess over a floor.
func components(values []float64, vectors *mat.Dense, count int, floor float64) *mat.Dense {
	n := len(values)
	loadings := mat.NewDense(n, count, nil)
	loadings.Apply(func(i, k int, _ float64) float64 {
		return vectors.At(i, n-1-k) * math.Sqrt(max(values[n-1-k]-floor, 0))
	}, loadings)
	return loadings
}

// Exact returns loadings that give every correlation off the diagonal, and leave each variable a part of its own. If
// the matrix is not positive definite, the error names the variables that are most to blame.
func Exact(correlations *mat.SymDense, names []string) (*mat.Dense, error) {
	const least, mostNamed = 1e-10, 5
	values, vectors, err := spectrum(correlations)
	if err != nil {
		return nil, err
	}
	if values[0] > least {
		return components(values, vectors, len(values), values[0]), nil
	}
	weights, order := mat.Col(nil, 0, vectors), make([]int, len(names))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(math.Abs(weights[j]), math.Abs(weights[i])) })
	var blamed []string
	for _, i := range order[:min(mostNamed, len(order))] {
		if math.Abs(weights[i]) > math.Abs(weights[order[0]])/4 {
			blamed = append(blamed, names[i])
		}
	}
	return nil, fmt.Errorf("the correlation matrix is not positive definite: its least eigenvalue is %.3g, mostly through the correlations among %s",
		values[0], strings.Join(blamed, ", "))
}

// Fit returns the loadings on some factors that best give the correlations off the diagonal, by least squares. The
// factors are the principal axes, the strongest first, and each is signed so that its loadings have a positive sum.
func Fit(correlations *mat.SymDense, factors int) (*mat.Dense, error) {
	values, vectors, err := spectrum(correlations)
	if err != nil {
		return nil, err
	}
	loadings := Refit(correlations, components(values, vectors, factors, max(values[0], 0)))
	var gram mat.SymDense
	gram.SymOuterK(1, loadings.T())
	if _, vectors, err = spectrum(&gram); err != nil {
		return nil, err
	}
	var axes mat.Dense
	axes.Mul(loadings, vectors)
	for k := range factors {
		column := mat.Col(nil, factors-1-k, &axes)
		floats.Scale(math.Copysign(1, floats.Sum(column)), column)
		loadings.SetCol(k, column)
	}
	return loadings, nil
}

// Refit improves some loadings L without turning them. With R the correlations whose diagonal is that of LLᵀ, the
// best ones solve L = R L (LᵀL)⁻¹, and each step goes half way there.
func Refit(correlations *mat.SymDense, start *mat.Dense) *mat.Dense {
	const mostSteps, tolerance, ridge = 500, 1e-9, 1e-12
	loadings, reduced := mat.DenseCopyOf(start), mat.DenseCopyOf(correlations)
	n, factors := loadings.Dims()
	var gram, product, target mat.Dense
	for step, change := 0, 1.0; step < mostSteps && change > tolerance; step++ {
		for i := range n {
			reduced.Set(i, i, floats.Dot(loadings.RawRowView(i), loadings.RawRowView(i)))
		}
		gram.Mul(loadings.T(), loadings)
		for k := range factors {
			gram.Set(k, k, gram.At(k, k)+ridge)
		}
		product.Mul(reduced, loadings)
		if target.Solve(&gram, product.T()) != nil {
			break
		}
		change = 0
		for i := range n {
			row, next := loadings.RawRowView(i), mat.Col(nil, i, &target)
			floats.Add(next, row)
			floats.Scale(min(0.5, Longest/floats.Norm(next, 2)), next)
			change = max(change, floats.Distance(row, next, 2))
			copy(row, next)
		}
	}
	return loadings
}

// Gap is how far the correlation that some loadings give two variables falls short of theirs.
type Gap struct {
	First, Second int
	Size          float64
}

// Misfit returns the root mean square of the gaps off the diagonal, and the widest.
func Misfit(correlations *mat.SymDense, loadings *mat.Dense) (rms float64, widest Gap) {
	var squares, pairs float64
	for i := range correlations.SymmetricDim() {
		for j := range i {
			gap := correlations.At(i, j) - floats.Dot(loadings.RawRowView(i), loadings.RawRowView(j))
			if squares, pairs = squares+gap*gap, pairs+1; math.Abs(gap) >= math.Abs(widest.Size) {
				widest = Gap{j, i, gap}
			}
		}
	}
	return math.Sqrt(squares / max(pairs, 1)), widest
}

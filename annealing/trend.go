package annealing

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/num/cube"
)

const (
	// samplesPerTerm sets the size of one survey.
	samplesPerTerm = 5
	// maxCoupled is the most variables for which the trend has cross terms, whose fit costs the sixth power of it.
	maxCoupled = 16
)

// trend is the least-squares quadratic through every point surveyed so far, in coordinates about the cube's centre.
type trend struct {
	n int
	// products lists the pairs of variables in the second-order terms, which follow the n linear ones. The constant is last.
	products [][2]int
	// The normal equations.
	gram    *mat.SymDense
	moments *mat.VecDense
}

func newTrend(n int) *trend {
	t := &trend{n: n}
	for i := range n {
		for j := range i + 1 {
			if i == j || n <= maxCoupled {
				t.products = append(t.products, [2]int{i, j})
			}
		}
	}
	terms := n + len(t.products) + 1
	t.gram, t.moments = mat.NewSymDense(terms, nil), mat.NewVecDense(terms, nil)
	return t
}

// survey adds random points of the cube.
func (t *trend) survey(box cube.Cube) {
	u, terms := make([]float64, t.n), mat.NewVecDense(t.moments.Len(), nil)
	terms.SetVec(terms.Len()-1, 1)
	for range samplesPerTerm * terms.Len() {
		box.Draw(u)
		value := box.Eval(u)
		if math.IsInf(value, 1) {
			continue
		}
		for i, v := range u {
			terms.SetVec(i, v-0.5)
		}
		for k, pair := range t.products {
			terms.SetVec(t.n+k, terms.AtVec(pair[0])*terms.AtVec(pair[1]))
		}
		t.gram.SymRankOne(t.gram, 1, terms)
		t.moments.AddScaledVec(t.moments, value, terms)
	}
}

// bottom writes the trend's minimum, moved into the cube, or a random point if the trend is not a bowl.
func (t *trend) bottom(box cube.Cube, u []float64) (bowl bool) {
	box.Draw(u)
	coefficients, ok := solve(t.gram, t.moments)
	if !ok {
		return false
	}
	hessian := mat.NewSymDense(t.n, nil)
	for k, pair := range t.products {
		coefficient := coefficients.AtVec(t.n + k)
		if pair[0] == pair[1] {
			coefficient *= 2
		}
		hessian.SetSym(pair[0], pair[1], coefficient)
	}
	uphill, bowl := solve(hessian, coefficients.SliceVec(0, t.n))
	if bowl {
		for i := range u {
			u[i] = 0.5 - uphill.AtVec(i)
		}
		clip(u)
	}
	return bowl
}

// solve returns a⁻¹b if a is positive definite.
func solve(a *mat.SymDense, b mat.Vector) (*mat.VecDense, bool) {
	var factor mat.Cholesky
	var x mat.VecDense
	return &x, factor.Factorize(a) && factor.SolveVecTo(&x, b) == nil
}

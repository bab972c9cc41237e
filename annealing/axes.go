package annealing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/num/cube"
	"github.com/recal/recal/internal/num/curvature"
)

const (
	// curvatureStep is that of the differences, in the unit cube.
	curvatureStep = 1e-4
	// offset is how far from a point its axes are measured. At a minimum several curvatures are often equal, which
	// leaves the axes undefined.
	offset = 0.02
)

func coordinateAxes(n int) [][]float64 {
	axes := make([][]float64, n)
	for i := range axes {
		axes[i] = make([]float64, n)
		axes[i][i] = 1
	}
	return axes
}

// principalAxes returns the eigenvectors of the Hessian near u, or the coordinate axes if it is not finite. Where the
// function is a sum of terms in rotated variables, these are the directions in which each term changes alone.
func principalAxes(box cube.Cube, u []float64) [][]float64 {
	near, axes := make([]float64, len(u)), coordinateAxes(len(u))
	for i, v := range u {
		near[i] = curvatureStep + (1-2*curvatureStep)*cube.Reflect(v+offset*box.Rand.NormFloat64())
	}
	hessian := curvature.Hessian(box.Eval, near, box.Eval(near), slices.Repeat([]float64{curvatureStep}, len(u)))
	var eigen mat.EigenSym
	if sum := floats.Sum(hessian.RawSymmetric().Data); math.IsNaN(sum-sum) || !eigen.Factorize(hessian, true) {
		return axes
	}
	for k, axis := range axes {
		mat.Col(axis, k, eigen.RawQ())
	}
	return axes
}

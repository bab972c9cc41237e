// Package curvature measures the second derivatives of a function inside bounds, and turns the curvature of a
// likelihood into variances.
package curvature

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Hessian returns the second derivatives of f at x, where it is value, by central differences with the given steps,
// which the caller keeps inside any bounds. A variable whose step is zero has a row of zeros.
func Hessian(f func([]float64) float64, x []float64, value float64, steps []float64) *mat.SymDense {
	n := len(x)
	hessian, at := mat.NewSymDense(n, nil), slices.Clone(x)
	// bow is the second difference along the steps of i and j together.
	bow := func(i, j int) float64 {
		at[i], at[j] = x[i]+steps[i], x[j]+steps[j]
		up := f(at)
		at[i], at[j] = x[i]-steps[i], x[j]-steps[j]
		down := f(at)
		at[i], at[j] = x[i], x[j]
		return (up - value) + (down - value)
	}
	alone := make([]float64, n)
	for i, h := range steps {
		if h == 0 {
			continue
		}
		alone[i] = bow(i, i)
		hessian.SetSym(i, i, alone[i]/(h*h))
		for j, k := range steps[:i] {
			if k != 0 {
				hessian.SetSym(i, j, (bow(i, j)-alone[i]-alone[j])/(2*h*k))
			}
		}
	}
	return hessian
}

// Variances returns the diagonal of the inverse of an information matrix. A variance is +Inf where the information
// does not determine the variable: it has none of its own, or the others can stand in for it so well that its variance
// is inflated by more than maxInflation. That test does not depend on the units of the variables. A variance is NaN
// where the information is not finite.
func Variances(information mat.Symmetric, maxInflation float64) []float64 {
	n := information.SymmetricDim()
	variances := slices.Repeat([]float64{math.NaN()}, n)
	correlation := normalize(information)
	var eigen mat.EigenSym
	if sum := floats.Sum(correlation.RawSymmetric().Data); math.IsNaN(sum-sum) || !eigen.Factorize(correlation, true) {
		return variances
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	// With this floor, a flat or downward direction condemns each variable that makes up over 1% of it.
	floor := 1e-4 / maxInflation
	for i := range variances {
		inflation := 0.0
		for k, value := range eigen.RawValues() {
			inflation += vectors.At(i, k) * vectors.At(i, k) / max(value, floor)
		}
		if variances[i] = inflation / information.At(i, i); inflation > maxInflation || information.At(i, i) <= 0 {
			variances[i] = math.Inf(1)
		}
	}
	return variances
}

// normalize scales the matrix to a unit diagonal, and cuts loose the variables whose diagonal is not positive.
func normalize(a mat.Symmetric) *mat.SymDense {
	n := a.SymmetricDim()
	scaled := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			if a.At(i, i) <= 0 || a.At(j, j) <= 0 {
				continue
			}
			scaled.SetSym(i, j, a.At(i, j)/math.Sqrt(a.At(i, i))/math.Sqrt(a.At(j, j)))
		}
	}
	return scaled
}

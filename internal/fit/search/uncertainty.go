package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// Z90 is the number of standard errors on each side of a 90% interval.
	Z90 = 1.6448536269514722
	// WorstCondition is the condition number past which rounding hides how much worse it is.
	WorstCondition = 1e8
)

// Uncertainty is how well the data determine an estimate. A target gives its outcome the [Uncertainty.Condition], as
// curvefit.Take does, and calls [Uncertainty.BandDefaults] on its default probabilities. Nil knows nothing, and every
// method may be called on it.
type Uncertainty struct {
	space *space
	// x is the estimate, as variables, and covariance is theirs. It is nil if the size of the noise is not known.
	x          []float64
	covariance *mat.Dense
	// quantile is the number of standard errors on each side of a 90% interval.
	quantile  float64
	condition float64
	// members are parameter values, found by a population, that price every quote within its bid and ask.
	members [][]float64
}

// Known reports whether there are bands to be had.
func (u *Uncertainty) Known() bool { return u != nil && u.covariance != nil }

// Condition returns how many times more the fit responds to the best-determined relative change in the parameters than
// to the worst, or nil if that is not known.
func (u *Uncertainty) Condition() *float64 {
	if u == nil || math.IsNaN(u.condition) {
		return nil
	}
	return new(u.condition)
}

// stdError is that of the variable behind parameter i, or NaN.
func (u *Uncertainty) stdError(i int) float64 {
	if !u.Known() || !slices.Contains(u.space.free, i) {
		return math.NaN()
	}
	j := slices.Index(u.space.free, i)
	return math.Sqrt(u.covariance.At(j, j))
}

// newUncertainty takes the curvature A of a loss at its minimum x, the covariance B of the loss's slope there, and the
// variance s² for which B is about s²A. The covariance is the sandwich A⁻¹BA⁻¹ (White, 1982). B is nil if it is exactly
// s²A, and s² is NaN if it is not known.
//
// The bounds count as one further, very rough observation of each variable. So a direction in which the loss is flat
// has the variance of its whole range, and widens the band of whatever moves along it.
func newUncertainty(s *space, x []float64, curvature, scatter *mat.SymDense, variance float64) *Uncertainty {
	u := &Uncertainty{space: s, x: x, quantile: Z90, condition: math.NaN()}
	sizes, spans := make([]float64, len(x)), make([]float64, len(x))
	for j := range x {
		sizes[j] = s.size(j, x[j])
		spans[j] = max(s.upper[j]-s.lower[j], sizes[j])
	}
	var eigen mat.EigenSym
	if !factorize(&eigen, rescaled(curvature, sizes), false) {
		return u
	}
	u.condition = WorstCondition
	if least, most := floats.Min(eigen.RawValues()), floats.Max(eigen.RawValues()); least > 0 {
		u.condition = min(math.Sqrt(most/least), WorstCondition)
	}
	if !math.IsNaN(variance) && factorize(&eigen, rescaled(curvature, spans), true) {
		u.covariance = sandwich(&eigen, scatter, spans, variance)
	}
	return u
}

// sandwich returns the covariance, given the eigensystem of the curvature in units of the variables' spans.
func sandwich(eigen *mat.EigenSym, scatter *mat.SymDense, spans []float64, variance float64) *mat.Dense {
	var vectors, middle, covariance mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.RawValues()
	// On exact data, a curvature that is lost in rounding must still count as flat.
	ridge := max(variance, 1e-15*floats.Max(values), math.SmallestNonzeroFloat32)
	if scatter != nil {
		middle.Product(vectors.T(), rescaled(scatter, spans), &vectors)
	} else {
		middle.ReuseAs(len(spans), len(spans))
		for k, value := range values {
			middle.Set(k, k, variance*max(value, 0))
		}
	}
	for k := range values {
		middle.Set(k, k, max(middle.At(k, k), 0)+ridge*ridge)
	}
	vectors.Apply(func(j, k int, v float64) float64 { return spans[j] * v / (max(values[k], 0) + ridge) }, &vectors)
	covariance.Product(&vectors, &middle, vectors.T())
	return &covariance
}

func factorize(eigen *mat.EigenSym, a *mat.SymDense, vectors bool) bool {
	sum := floats.Sum(a.RawSymmetric().Data)
	return !math.IsNaN(sum-sum) && eigen.Factorize(a, vectors)
}

// rescaled returns a matrix of second derivatives in other units of the variables.
func rescaled(a *mat.SymDense, units []float64) *mat.SymDense {
	scaled := mat.NewSymDense(len(units), nil)
	for j := range units {
		for k := range j + 1 {
			scaled.SetSym(j, k, a.At(j, k)*units[j]*units[k])
		}
	}
	return scaled
}

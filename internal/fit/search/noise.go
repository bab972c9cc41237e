package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/curvature"
)

const (
	// maxInflation is the variance inflation beyond which the other parameters stand in for one, even on exact data:
	// they undo all but a part in 3,000 of its effect on the residuals.
	maxInflation = 1e7
	// plenty is the number of residuals from which each can speak for its own noise.
	plenty = 100
)

// assess returns the uncertainty of the least-squares estimate x, and the plain standard errors, from s²(JᵀJ)⁻¹, by
// which the variables' states are judged. Variables on a bound stay in J: holding one that the data leave loose would
// make those that trade off against it look known.
func (m *mappedResiduals) assess(x []float64, request *Request) (*Uncertainty, []float64) {
	n := m.target.Len()
	residuals, jacobian := make([]float64, n), mat.NewDense(n, len(x), nil)
	m.eval(residuals, jacobian, x)
	var information, scatter mat.SymDense
	information.SymOuterK(1, jacobian.T())

	variances := scatterOf(residuals, len(x), request.HuberAt)
	errs, pooled := curvature.Variances(&information, maxInflation), floats.Sum(variances)/float64(n)
	for j, variance := range errs {
		if !math.IsInf(variance, 1) {
			errs[j] = math.Sqrt(pooled * variance)
		}
	}

	if n < plenty {
		variances = slices.Repeat([]float64{pooled}, n)
	}
	floats.Scale(persistence(residuals, len(x)), variances)
	stated := allowForWidths(variances, request.HalfWidths)
	for i, variance := range variances {
		floats.Scale(math.Sqrt(variance), jacobian.RawRowView(i))
	}
	scatter.SymOuterK(1, jacobian.T())
	u := newUncertainty(m.space, x, &information, &scatter, floats.Sum(variances)/float64(n))
	if !stated && n > len(x) {
		u.quantile = distuv.StudentsT{Sigma: 1, Nu: float64(n - len(x))}.Quantile(0.95)
	}
	return u, errs
}

// allowForWidths replaces the residuals' variances by those that the bid-ask widths imply, and reports that it did, if
// those come to more in all or the residuals are too few to tell.
func allowForWidths(variances, halfWidths []float64) bool {
	stated := math.Pow(WidthError(floats.Norm(halfWidths, 2)), 2)
	if len(halfWidths) != len(variances) || !(stated > 0) || floats.Sum(variances) >= stated {
		return false
	}
	for i, halfWidth := range halfWidths {
		variances[i] = WidthError(halfWidth) * WidthError(halfWidth)
	}
	return true
}

// WidthError is the standard error of a mid quote, if the true value is equally likely to be anywhere from bid to ask.
func WidthError(halfWidth float64) float64 { return halfWidth / math.Sqrt(3) }

// scatterOf returns each residual's share in s², so that s² is their mean. They are NaN if the residuals are too few to
// tell. Under a Huber loss s² is the variance of the clipped residuals over the square of the share that are not clipped
// (Huber, Robust Statistics, 1981, section 7.6). The clip is widened to take in a fair share, as the few that a
// near-absolute loss sets to zero say nothing of the noise.
func scatterOf(residuals []float64, parameters int, huberAt float64) []float64 {
	n := len(residuals)
	if n <= parameters {
		return slices.Repeat([]float64{math.NaN()}, n)
	}
	squares := floats.MulTo(make([]float64, n), residuals, residuals)
	inside := n
	if huberAt > 0 {
		sorted := slices.Clone(squares)
		slices.Sort(sorted)
		clip := max(huberAt*huberAt, sorted[parameters+(n-parameters)/4])
		for i, square := range squares {
			if square > clip {
				squares[i], inside = clip, inside-1
			}
		}
	}
	share := float64(inside) / float64(n)
	floats.Scale(float64(n)/float64(n-parameters)/(share*share), squares)
	return squares
}

// persistence returns how many neighbouring residuals are worth one independent one: (1+ρ)/(1-ρ), where ρ is the
// correlation of each with the next. Where a model's misfit outweighs the noise the residuals run smoothly, and more
// quotes along the same curve tell nothing new. As many as there are parameters always count.
func persistence(residuals []float64, parameters int) float64 {
	n := len(residuals)
	rho := floats.Dot(residuals[1:], residuals[:n-1]) / floats.Dot(residuals, residuals)
	if chance := Z90 / math.Sqrt(float64(n)); !(rho > chance) {
		return 1
	}
	return max(1, min((1+rho)/(1-rho), float64(n)/float64(parameters)))
}

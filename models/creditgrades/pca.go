package creditgrades

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/num/images"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
)

// PCA gives two firms' assets a covariance with fixed eigenvectors and square-root eigenvalues. Its parameters are
// leverage; v0, kappa, theta and sigma; the same four of the second eigenvalue, ending in _2; and angle.
type PCA struct{ firstPassage }

var _ models.FirmPair = PCA{}

// The places of the eigenvalues' parameters and of the angle.
const firstEigenvalue, secondEigenvalue, angle = 1, 5, 9

// Spec implements [models.Model].
func (PCA) Spec() models.Spec {
	return models.Spec{
		Name:    "creditgrades_pca",
		Summary: "CreditGrades for one firm or two, whose covariance has two square-root principal components",
		Dynamics: "the covariance is E diag(v, v_2) E', with E = [[cos angle, -sin angle], [sin angle, cos angle]]; " +
			"v and v_2 are independent, and each moves as the variance of creditgrades_heston",
		Source: sourceArian + ", chapter 3",
		Caveats: []string{
			caveatLeverage, caveatSign,
			"For one firm the angle only rescales the components, so a fit to its options fixes it at 45 degrees.",
			"A default curve cannot show two components, so a fit to one fixes the angle at 0, which is creditgrades_heston.",
		},
		Parameters: slices.Concat(
			[]models.Parameter{models.Leverage()},
			factorParameters("", "the first eigenvalue", 0.08), factorParameters("_2", "the second eigenvalue", 0.04),
			[]models.Parameter{{
				Name: "angle", Meaning: "angle of the first eigenvector, in radians",
				Lower: -math.Pi / 2, Upper: math.Pi / 2, Min: -math.Pi, Max: math.Pi,
			}},
		),
	}
}

// LogLaplace implements [models.IntegratedVariance].
func (PCA) LogLaplace(dst, arguments, years, p []float64) {
	sin, cos := math.Sincos(p[angle])
	clear(dst)
	factorOf(p[firstEigenvalue:]).times(cos*cos).addLogLaplace(dst, arguments, years)
	factorOf(p[secondEigenvalue:]).times(sin*sin).addLogLaplace(dst, arguments, years)
}

// Survival implements [models.DefaultCurve].
func (m PCA) Survival(dst, years, p []float64, _ *market.Curve) {
	images.Survival(dst, years, distance(p), transformOf(m, p))
}

// Calls implements [models.KnockOut].
func (m PCA) Calls(dst, strikes []float64, years float64, p []float64) {
	images.Calls(dst, strikes, years, distance(p), transformOf(m, p))
}

// Second implements [models.FirmPair]. The eigenvalues change places, which reverses the angle.
func (PCA) Second(p []float64) []float64 {
	return slices.Concat(p[:firstEigenvalue], p[secondEigenvalue:angle], p[firstEigenvalue:secondEigenvalue], []float64{-p[angle]})
}

// Correlation implements [models.FirmPair].
func (PCA) Correlation(years float64, p []float64) float64 {
	sin, cos := math.Sincos(p[angle])
	first, second := factorOf(p[firstEigenvalue:]).meanIntegral(years), factorOf(p[secondEigenvalue:]).meanIntegral(years)
	return sin * cos * (first - second) / math.Sqrt((cos*cos*first+sin*sin*second)*(sin*sin*first+cos*cos*second))
}

// Mirror implements [models.FirmPair].
func (PCA) Mirror(p []float64) []float64 { return append(slices.Clone(p[:angle]), -p[angle]) }

// Unseen implements [models.FirmPair].
func (PCA) Unseen(firms int, _ float64) map[string]float64 {
	if firms == 1 {
		return map[string]float64{"angle": math.Pi / 4}
	}
	return nil
}

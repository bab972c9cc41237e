package twofirm

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/recal/recal/internal/num/adaptive"
	"github.com/recal/recal/internal/num/special"
)

// Gaussian returns the probability of two defaults under the Gaussian copula, which is also that of two of Merton's
// firms. It keeps about ten digits however small that is, by integrating over the tail of the safer firm.
func Gaussian(pds [2]float64, correlation float64) float64 {
	const tolerance, deviations = 1e-11, 9
	safer, riskier := min(pds[0], pds[1]), max(pds[0], pds[1])
	if safer <= 0 || riskier >= 1 {
		return safer
	}
	x, y, own := mathext.NormalQuantile(safer), mathext.NormalQuantile(riskier), math.Sqrt(1-correlation*correlation)
	return adaptive.Integrate(func(u float64) float64 {
		return math.Exp(-u*u/2) * special.NormalCDF((y-correlation*u)/own)
	}, min(x, 0)-deviations, x, tolerance) / (math.Sqrt2 * math.SqrtPi)
}

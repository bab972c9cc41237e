package dependence

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/optimize"
)

// DefaultCorrelation returns the correlation of two default indicators, from their probabilities and that of both. It
// is NaN if either default is certain or impossible.
func DefaultCorrelation(p1, p2, joint float64) float64 {
	if !uncertain(p1) || !uncertain(p2) {
		return math.NaN()
	}
	return (joint - p1*p2) / (math.Sqrt(p1*(1-p1)) * math.Sqrt(p2*(1-p2)))
}

// ImpliedAssetCorrelation returns the correlation at which the Gaussian copula gives a joint default probability: the
// root of N2(N⁻¹(p1), N⁻¹(p2); ρ) = joint. A probability on one of Fréchet's bounds gives -1 or 1.
func ImpliedAssetCorrelation(p1, p2, joint float64) (float64, error) {
	const rounding = 1e-12
	least, most := max(p1+p2-1, 0), min(p1, p2)
	switch {
	case !uncertain(p1) || !uncertain(p2):
		return 0, fmt.Errorf("default probabilities of %g and %g imply no asset correlation", p1, p2)
	case !(joint >= least*(1-rounding) && joint <= most*(1+rounding)):
		return 0, fmt.Errorf("the joint default probability %g is not between %g and %g", joint, least, most)
	case joint <= least:
		return -1, nil
	case joint >= most:
		return 1, nil
	}
	x, y := mathext.NormalQuantile(p1), mathext.NormalQuantile(p2)
	return optimize.Brent(func(rho float64) float64 {
		switch rho {
		case -1:
			return least - joint
		case 1:
			return most - joint
		}
		return special.BivariateNormalCDF(x, y, rho) - joint
	}, -1, 1, 0)
}

func uncertain(p float64) bool { return p > 0 && p < 1 }

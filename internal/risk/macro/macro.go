// Package macro is a model of a default probability that follows the economy. A firm defaults if its variance gamma
// return is below an index, which is linear in some covariates.
//
// A. A. Hekimoğlu, Efficient Simulation and Modelling of Counterparty Credit Risk, PhD thesis, Middle East Technical
// University, 2018, section 4.10.
package macro

import (
	"math"

	"github.com/recal/recal/internal/num/vgamma"
	"github.com/recal/recal/optimize"
)

// Return is the law of a firm's return. Its sigma is 1, since any other would only rescale the index.
type Return struct{ Nu, Theta float64 }

// part returns the law of the factor, or of the firm's own shock, that has some weight in the return. The squares of
// the two weights sum to 1.
func (r Return) part(weight float64) vgamma.Law {
	return vgamma.Law{Sigma: 1, Nu: r.Nu / (weight * weight), Theta: weight * r.Theta}
}

// PD returns the probability of default at an index.
func (r Return) PD(index float64) float64 { return r.part(1).CDF(index, 1) }

// ConditionalPD is [Return.PD] given the value of a factor on which the return has a loading between 0 and 1.
func (r Return) ConditionalPD(index, loading, factor float64) float64 {
	own := math.Sqrt(1 - loading*loading)
	return r.part(own).CDF((index-loading*factor)/own, 1)
}

// Downturn returns the value that the factor exceeds with some confidence.
func (r Return) Downturn(loading, confidence float64) (float64, error) {
	return quantile(r.part(loading), 1-confidence)
}

func quantile(law vgamma.Law, p float64) (float64, error) {
	const farthest = 1e4
	miss := func(x float64) float64 { return law.CDF(x, 1) - p }
	lower, upper, err := optimize.Bracket(miss, 0, 1, math.Copysign(farthest, -miss(0)))
	if err != nil {
		return 0, err
	}
	return optimize.Brent(miss, lower, upper, 1e-12)
}

// Package vasicek holds the Gaussian factor model of default: a name defaults when its standardised asset return, a
// weighted sum of normal factors and a normal shock of its own, falls below a threshold. Low factors are bad.
//
// O. Vasicek, The distribution of loan portfolio value, Risk, 2002. Yüksel (2007), chapter 3.
package vasicek

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/recal/recal/internal/num/special"
)

// MostCorrelated bounds the share of a name's variance that is due to the factors.
const MostCorrelated = 0.99

// Obligor is a default probability, and loadings on independent factors. The sum of their squares is its asset
// correlation with a name that is like it.
type Obligor struct {
	PD       float64
	Loadings []float64
}

// Like returns the obligor of one factor that has an asset correlation with its like.
func Like(pd, correlation float64) Obligor { return Obligor{pd, []float64{math.Sqrt(correlation)}} }

// Correlation returns the asset correlation with another obligor.
func (o Obligor) Correlation(other Obligor) float64 { return floats.Dot(o.Loadings, other.Loadings) }

// JointDefault returns the probability that this obligor and another both default.
func (o Obligor) JointDefault(other Obligor) float64 {
	return special.BivariateNormalCDF(o.threshold(), other.threshold(), o.Correlation(other))
}

// threshold is finite even if default is certain or impossible.
func (o Obligor) threshold() float64 {
	const far = 50
	return min(max(mathext.NormalQuantile(o.PD), -far), far)
}

// probit writes the default probability given the factors x as N(level - slopes·x).
type probit struct {
	level  float64
	slopes []float64
}

func (o Obligor) probit() probit {
	scale := 1 / math.Sqrt(1-o.Correlation(o))
	return probit{scale * o.threshold(), floats.ScaleTo(make([]float64, len(o.Loadings)), scale, o.Loadings)}
}

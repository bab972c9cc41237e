// Package creditrisk holds CreditRisk+, in which each name defaults at a rate that is its mean rate times a weighted
// sum of sector factors. The factors are gamma variables of mean 1. In the compound gamma model their shapes are all
// scaled by one more such variable.
//
// Credit Suisse Financial Products, CreditRisk+, 1997. G. Giese, Enhancing CreditRisk+, Risk, 2003. Klaas (2009),
// chapter 5.
package creditrisk

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/loss"
)

// Name is some like obligors, and their weights in the sectors, which add up to 1.
type Name struct {
	loss.Name
	Weights []float64
}

// rate returns the mean number of defaults.
func (n *Name) rate() float64 { return float64(n.Count) * n.PD }

// Portfolio is some names and their sectors.
type Portfolio struct {
	Names []Name
	// Variances are the sectors' own, and may be zero. Common is the covariance of any two, and adds to each variance.
	Variances []float64
	Common    float64
}

// sectorLosses returns the expected loss in each sector.
func (p *Portfolio) sectorLosses() []float64 {
	losses := make([]float64, len(p.Variances))
	for _, name := range p.Names {
		floats.AddScaled(losses, name.rate()*name.Loss, name.Weights)
	}
	return losses
}

// logGammaMoment returns ln E[exp(z g)] = -ln(1 - variance z)/variance, for a gamma variable g of mean 1.
func logGammaMoment(variance float64, z complex128) complex128 {
	if variance == 0 {
		return z
	}
	x, y := -variance*real(z), -variance*imag(z)
	return complex(-math.Log1p(x*(2+x)+y*y)/(2*variance), -math.Atan2(y, 1+x)/variance)
}

// logMoment returns ln E[exp(Σ z[k] g[k])] for the sector factors g. The real parts must be within its domain.
func (p *Portfolio) logMoment(z []complex128) complex128 {
	var sum complex128
	for k, variance := range p.Variances {
		sum += logGammaMoment(variance, z[k])
	}
	return logGammaMoment(p.Common, sum)
}

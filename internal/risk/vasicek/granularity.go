package vasicek

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/loss"
)

// Granular returns the figures of [Portfolio.Pool], corrected to first order for the finite number of names. The
// standard deviation is exact. The portfolio must have no cycle.
//
// R. Martin and T. Wilde, Unsystematic credit risk, Risk, 2002.
func (p *Portfolio) Granular(ctx context.Context, confidences []float64) (*loss.Figures, error) {
	pool := p.Pool()
	figures, err := pool.Figures(ctx, confidences)
	if err != nil {
		return nil, err
	}
	covariances := figures.StdDev.Values()
	for i, name := range p.names {
		size := p.cycle.MeanLoss(name.Facilities, 0)
		own := size*size*(name.PD-name.JointDefault(name.Obligor)) + lossVariance(name.Facilities)*name.PD
		covariances[i] = covariances[i]*figures.StdDev.Value + own/float64(name.Count)
	}
	figures.StdDev = loss.Deviation(covariances)
	for k, tail := range figures.Tails {
		atRisk, shortfall, ok := p.adjustments(tail.Confidence)
		if !ok {
			return nil, errors.New("the loss does not depend on the factor, so there is no granularity adjustment")
		}
		floats.Add(atRisk, tail.ValueAtRisk.Values())
		floats.Add(shortfall, tail.Shortfall.Values())
		figures.Tails[k].ValueAtRisk, figures.Tails[k].Shortfall = loss.Sum(atRisk), loss.Sum(shortfall)
	}
	const tailFrom = 0.9 // The adjustment is an expansion about the tail.
	figures.Curve = nil
	for _, level := range loss.Levels() {
		if atRisk, _, ok := p.adjustments(level); ok && level >= tailFrom {
			quantile := floats.Sum(pool.Quantile(level)) + floats.Sum(atRisk)
			figures.Curve = append(figures.Curve, loss.Point{Loss: quantile, Cumulative: loss.Estimate{Value: level}})
		}
	}
	return figures, nil
}

// moments are of a loss given the factor: two derivatives of its mean m, and its variance v with one derivative.
type moments struct{ m1, m2, v, v1 float64 }

func (p *Portfolio) momentsAt(i int, x float64) moments {
	name, slope := p.names[i], p.slopes[0][i]
	z, n := p.levels[i]-slope*x, float64(name.Count)
	size, variance := p.cycle.MeanLoss(name.Facilities, 0), lossVariance(name.Facilities)
	q, q1 := distuv.UnitNormal.CDF(z), -slope*distuv.UnitNormal.Prob(z)
	return moments{
		m1: size * q1, m2: size * slope * z * q1,
		v: q * (size*size*(1-q) + variance) / n, v1: q1 * (size*size*(1-2*q) + variance) / n,
	}
}

// adjustments returns each name's Euler part of what is added to the value at risk, (x v - v' + v m″/m')/2m', and to
// the shortfall, -n(x) v/(2m' (1 - confidence)), where x is the factor's quantile.
func (p *Portfolio) adjustments(confidence float64) (atRisk, shortfall []float64, ok bool) {
	x := mathext.NormalQuantile(1 - confidence)
	var all moments
	each := make([]moments, len(p.names))
	for i := range each {
		each[i] = p.momentsAt(i, x)
		all = moments{all.m1 + each[i].m1, all.m2 + each[i].m2, all.v + each[i].v, all.v1 + each[i].v1}
	}
	bend := all.m2 / all.m1
	whole := (x*all.v - all.v1 + all.v*bend) / (2 * all.m1)
	for _, own := range each {
		share := own.m1 / all.m1
		atRisk = append(atRisk, (2*(x*own.v-own.v1+own.v*bend)+all.v*(own.m2/all.m1-bend*share))/(2*all.m1)-whole*share)
		shortfall = append(shortfall, -distuv.UnitNormal.Prob(x)*(2*own.v-all.v*share)/(2*all.m1*(1-confidence)))
	}
	return atRisk, shortfall, all.m1 < 0
}

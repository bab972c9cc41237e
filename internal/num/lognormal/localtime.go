package lognormal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/legendre"
	"github.com/recal/recal/internal/num/special"
)

// localTime returns the density of the time that the log price is expected to spend at x, within so many years.
func (m Motion) localTime(x, years float64) float64 {
	const driftless = 1e-7
	variance, spread, distance := m.Vol*m.Vol, m.Vol*math.Sqrt(years), math.Abs(x)
	speed := math.Abs(m.trend())
	if speed*years < driftless*spread {
		return 2 * (spread*distuv.UnitNormal.Prob(x/spread) - distance*special.NormalCDF(-distance/spread)) / variance
	}
	term := func(v float64) float64 {
		return math.Exp((m.trend()*x-v*distance)/variance + special.LogNormalCDF((v*years-distance)/spread))
	}
	return (term(speed) - term(-speed)) / speed
}

// legendreNodes is the number of them on each smooth piece of an integrand.
const legendreNodes = 24

// Nodes is the most that [Motion.Accumulated] evaluates.
const Nodes = 3 * legendreNodes

var rule = legendre.New(legendreNodes)

// Accumulated returns the integral, over so many years, of E max(scale × price - strike, 0). It is one integral over
// the price, against its expected local time.
func (m Motion) Accumulated(scale, strike, years float64) (sum float64) {
	if years == 0 {
		return 0
	}
	reach := 8*m.Vol*math.Sqrt(years) + (math.Abs(m.trend())+m.Vol*m.Vol)*years
	cuts := []float64{-reach, 0, reach}
	if kink := math.Log(strike / scale); math.Abs(kink) < reach {
		cuts = append(cuts, kink)
	}
	slices.Sort(cuts)
	for i, to := range cuts[1:] {
		sum += rule.Integrate(func(x float64) float64 {
			if payoff := scale*math.Exp(x) - strike; payoff > 0 {
				return payoff * m.localTime(x, years)
			}
			return 0
		}, cuts[i], to)
	}
	return sum
}

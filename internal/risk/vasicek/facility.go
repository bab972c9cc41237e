package vasicek

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/num/special"
)

// Facility is a claim on an obligor. By default the obligor has also drawn a uniform share of the Undrawn amount.
type Facility struct {
	Drawn, Undrawn float64
	loss.Severity
}

// Exposure returns the mean exposure at default, taken over all states of the economy.
func (f Facility) Exposure() float64 { return f.Drawn + f.Undrawn/2 }

// Certain reports whether the loss at default is known in advance.
func (f Facility) Certain() bool { return f.Undrawn == 0 && f.StdDev == 0 }

// Cycle ties recoveries and drawings to the economy X, a standard normal variable. Each is driven by
// √q X + √(1 - q) Z, with a Z of its own for each obligor, and the fields are the two correlations q.
//
// If Recovery is positive, the recovery is normal, as in J. Frye, Depressing recoveries, Risk, 2000. Drawings follow
// P. Kupiec, A generalized single common factor model of portfolio credit risk, Journal of Derivatives, 2008, and rise
// as the economy falls.
type Cycle struct{ Recovery, Draw float64 }

// RecoveryCDF returns the probability, given the economy, that Frye's recovery is below a share.
func (c Cycle) RecoveryCDF(s loss.Severity, share, economy float64) float64 {
	return special.NormalCDF(((share-1+s.Mean)/s.StdDev - math.Sqrt(c.Recovery)*economy) / math.Sqrt(1-c.Recovery))
}

// MeanLoss returns the mean loss at default on some facilities, given the economy.
func (c Cycle) MeanLoss(facilities []Facility, economy float64) (sum float64) {
	for _, f := range facilities {
		exposure := f.Drawn
		if f.Undrawn > 0 {
			exposure += f.Undrawn * special.NormalCDF(-economy*math.Sqrt(c.Draw/(2-c.Draw)))
		}
		sum += exposure * (f.Mean - f.StdDev*math.Sqrt(c.Recovery)*economy)
	}
	return sum
}

// drawLoss draws the sum of the losses on some facilities in each of several defaults.
func (c Cycle) drawLoss(facilities []Facility, defaults int, economy float64, random *rand.Rand) (sum float64) {
	if !slices.ContainsFunc(facilities, func(f Facility) bool { return !f.Certain() }) {
		return float64(defaults) * c.MeanLoss(facilities, economy)
	}
	driver := func(q float64) float64 { return math.Sqrt(q)*economy + math.Sqrt(1-q)*random.NormFloat64() }
	for range defaults {
		drawn, recovery := special.NormalCDF(-driver(c.Draw)), driver(c.Recovery)
		for _, f := range facilities {
			severity := f.Mean - f.StdDev*recovery
			if f.StdDev > 0 && c.Recovery == 0 {
				law := f.Law()
				law.Src = random
				severity = law.Rand()
			}
			sum += (f.Drawn + f.Undrawn*drawn) * severity
		}
	}
	return sum
}

// lossVariance returns the variance of the loss at default on some facilities, with no cycle.
func lossVariance(facilities []Facility) float64 {
	var severities, drawn float64
	for _, f := range facilities {
		severities += f.StdDev * f.StdDev * (f.Exposure()*f.Exposure() + f.Undrawn*f.Undrawn/12)
		drawn += f.Undrawn * f.Mean
	}
	return severities + drawn*drawn/12
}

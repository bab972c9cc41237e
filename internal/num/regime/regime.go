// Package regime holds the mathematics of the regime-switching jump-diffusion: its law as a series, and the step of
// its EM algorithm.
//
// S. Radnev, A regime switching jump-diffusion model and its application to credit risk and option pricing, 2012.
package regime

import (
	"math"

	"github.com/recal/recal/internal/num/mixture"
)

// Process is dV/V = Drift[j] dt + Vol[j] dW + compensated jumps, where the regime j starts at 0 and is left at the
// rate Switch[j].
type Process struct {
	Vol, Drift, Switch [2]float64
	// Jumps come at the rate Intensity, and each adds a normal amount to ln V.
	Intensity, JumpMean, JumpStd float64
}

// From returns the same process with its regimes numbered from the given one.
func (p Process) From(regime int) Process {
	if regime == 1 {
		for _, pair := range []*[2]float64{&p.Vol, &p.Drift, &p.Switch} {
			pair[0], pair[1] = pair[1], pair[0]
		}
	}
	return p
}

// Growing returns the process with one drift in both regimes.
func (p Process) Growing(drift float64) Process {
	p.Drift = [2]float64{drift, drift}
	return p
}

// Compensator returns the growth rate that the jumps bring.
func (p Process) Compensator() float64 { return p.Intensity * math.Expm1(p.logJumpGrowth()) }

func (p Process) logJumpGrowth() float64 { return p.JumpMean + p.JumpStd*p.JumpStd/2 }

// TotalVol returns the annualised standard deviation of ln V while it stays in its first regime.
func (p Process) TotalVol() float64 {
	return math.Sqrt(p.Vol[0]*p.Vol[0] + p.Intensity*(p.JumpMean*p.JumpMean+p.JumpStd*p.JumpStd))
}

// Law returns the law of the change in ln V over so many years.
func (p Process) Law(years float64) *mixture.Normal {
	const negligible = 1e-60
	return p.mix(years, p.occupation(years), negligible)
}

// PricingLaw is a shorter series than [Process.Law], for a process with one drift. It prices options to about an
// absolute error, in units of the larger of the strike and the forward.
func (p Process) PricingLaw(years, absoluteError float64) *mixture.Normal {
	return p.mix(years, p.condense(p.occupation(years), years, absoluteError), absoluteError/4)
}

const negligibleInStep = 1e-18

// StepLaw returns the law of the change in ln V over a step that is spent in the first regime.
func (p Process) StepLaw(step float64) *mixture.Normal {
	return p.mix(step, []spell{{step, 1}}, negligibleInStep)
}

// mix sums over the time spent in the first regime and over the number of jumps, given which the change is normal.
func (p Process) mix(years float64, spells []spell, negligible float64) *mixture.Normal {
	const mostTerms = 2e6
	fewest, counts := p.jumpCounts(years, negligible)
	if len(counts) == 0 || len(spells)*len(counts) > mostTerms {
		return mixture.Undefined()
	}
	law, compensation := mixture.WithRoom(len(spells)*len(counts)), p.Compensator()*years
	for _, s := range spells {
		variance := p.variance(s.years, years)
		mean := p.Drift[0]*s.years + p.Drift[1]*(years-s.years) - compensation - variance/2
		for i, probability := range counts {
			if n, weight := fewest+float64(i), s.probability*probability; weight > 0 {
				law.Add(weight, mean+n*p.JumpMean, variance+n*p.JumpStd*p.JumpStd)
			}
		}
	}
	return law
}

// variance is that of the diffusion, if so many of the years are spent in the first regime.
func (p Process) variance(first, years float64) float64 {
	return p.Vol[0]*p.Vol[0]*first + p.Vol[1]*p.Vol[1]*(years-first)
}

// jumpCounts returns the probabilities of each number of jumps from the fewest on. It leaves out those that are
// negligible both as they are and when weighted by V.
func (p Process) jumpCounts(years, negligible float64) (fewest float64, probabilities []float64) {
	mean := p.Intensity * years
	if !(mean > 0) {
		return 0, []float64{1}
	}
	growth, compensation := p.logJumpGrowth(), p.Compensator()*years
	logMean, logNegligible, likeliest := math.Log(mean), math.Log(negligible), mean*math.Exp(max(growth, 0))
	logProbability := -mean
	for n := 0.0; ; n++ {
		switch matters := logProbability+max(0, n*growth-compensation) > logNegligible; {
		case !matters && len(probabilities) == 0 && n < likeliest:
			fewest++
		case !matters && !(n < likeliest):
			return fewest, probabilities
		default:
			probabilities = append(probabilities, math.Exp(logProbability))
		}
		logProbability += logMean - math.Log(n+1)
	}
}

// Transitions returns the probability of being in each regime a step after being in each, for the rates of leaving them.
func Transitions(rates [2]float64, step float64) [2][2]float64 {
	span := step
	if total := rates[0] + rates[1]; total > 0 {
		span = -math.Expm1(-total*step) / total
	}
	return [2][2]float64{{1 - rates[0]*span, rates[0] * span}, {rates[1] * span, 1 - rates[1]*span}}
}

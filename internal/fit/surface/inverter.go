package surface

import (
	"math"

	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/internal/num/vec"
)

const (
	logRootTwoPi = 0.9189385332046728
	// fineLastStep leaves an error far below the pricer's.
	fineLastStep = 4e-3
)

// blackPoints is Black's normalised time value b(k, s) at one total vol s for each strike.
type blackPoints struct {
	totalVols []float64
	// logValues are ln b, and ratios are b over its derivative in s.
	logValues, ratios []float64
}

func newBlackPoints(n int) blackPoints {
	columns := fourier.Columns(3, n)
	return blackPoints{columns[0], columns[1], columns[2]}
}

func logVega(h, s float64) float64 { return -h*h/2 - s*s/8 - logRootTwoPi }

// evaluate uses b = vega (R(h - s/2) - R(h + s/2)), where h = |k|/s and R is Mills' ratio. Nothing in it underflows.
func (b *blackPoints) evaluate(logStrikes, scratch []float64) {
	n := len(logStrikes)
	totalVols, logValues, ratios, near, far := b.totalVols[:n], b.logValues[:n], b.ratios[:n], scratch[:n], scratch[n:2*n]
	for i, k := range logStrikes {
		s := totalVols[i]
		h := math.Abs(k) / s
		near[i], far[i], logValues[i] = h-s/2, h+s/2, logVega(h, s)
	}
	vec.Mills(scratch, scratch[:2*n])
	for i := range ratios {
		ratios[i] = near[i] - far[i]
	}
	vec.Log(near, ratios)
	for i, logRatio := range near {
		logValues[i] += logRatio
	}
}

// An inverter turns a smile's time values into total vols, all at once and starting from the market's.
type inverter struct {
	blackPoints
	// vegas are the derivatives of the time values in the total vols, or 0 where a value had to be limited.
	vegas []float64
	// limited are the time values, moved off the no-arbitrage limits, and targets their logarithms.
	limited, targets []float64
	// steps are the relative size of each last Newton step.
	steps, scratch []float64
	// lastStep is a relative step in vol that ends an inversion. It leaves an error near its fourth power.
	lastStep float64
}

func newInverter(n int) inverter {
	columns := fourier.Columns(4, n)
	return inverter{newBlackPoints(n), columns[0], columns[1], columns[2], columns[3], make([]float64, 2*n), fineLastStep}
}

// invert sets the total vols and vegas of time values that are known to within noise. It returns the least derivative
// of a value in its annual vol.
func (in *inverter) invert(s *smile, values []float64, noise float64) (leastVega float64) {
	values = values[:len(s.logStrikes)]
	headroom, limited := max(noise, fourier.MinTolerance), in.limited[:len(values)]
	for i, ceiling := range s.expiry.Ceilings() {
		limited[i] = values[i]
		if value, highest := values[i], ceiling-headroom; value < noise || value > highest {
			limited[i] = max(min(max(value, noise), highest), min(noise, ceiling/2))
		}
	}
	in.approach(s, limited)

	// The scalar inverse takes the stragglers, and the values held under their ceilings.
	for i, value := range limited {
		if !(in.steps[i] < in.lastStep) || value < values[i] {
			in.totalVols[i] = black.TotalVol(s.logStrikes[i], value)
		}
	}

	leastVega = math.Inf(1)
	for i, vega := range in.setVegas(s.logStrikes, in.totalVols) {
		if limited[i] != values[i] {
			in.vegas[i], vega = 0, 0
		}
		if vega < leastVega {
			leastVega = vega
		}
	}
	return leastVega * s.rootYears
}

// approach steps all the vols together, for as long as that is cheaper than inverting those that are left one by one.
func (in *inverter) approach(s *smile, values []float64) {
	const maxPasses, scalarCost = 3, 8
	vec.Log(in.targets, values)
	pending := in.step(s.logStrikes, &s.market)
	for pass := 0; pass < maxPasses && scalarCost*pending > len(values); pass++ {
		in.evaluate(s.logStrikes, in.scratch)
		pending = in.step(s.logStrikes, &in.blackPoints)
	}
}

// step takes one fourth-order Householder step on ln b from the given points, and counts the steps that are not yet
// under lastStep. See Jäckel (2015), "Let's be rational".
func (in *inverter) step(logStrikes []float64, from *blackPoints) (pending int) {
	n := len(logStrikes)
	starts, logValues, ratios := from.totalVols[:n], from.logValues[:n], from.ratios[:n]
	targets, steps, totalVols := in.targets[:n], in.steps[:n], in.totalVols[:n]
	for i, k := range logStrikes {
		s, ratio := starts[i], ratios[i]
		inverse := 1 / (s * ratio)
		h, elasticity := k*ratio*inverse, s*s*inverse
		newton := (targets[i] - logValues[i]) * ratio * ratio * inverse
		// The second and third derivatives of ln b over the first, times s and s².
		bend := h*h - s*s/4
		second := bend - elasticity
		third := second*(second-elasticity) - 3*h*h - s*s/4
		step := newton * (1 + newton*second/2) / (1 + newton*(second+newton*third*(1.0/6)))
		if steps[i] = math.Abs(newton); !(steps[i] < in.lastStep) {
			pending++
			// Far from the root the higher orders can mislead, but Newton's direction is right.
			if !(step*newton > 0.1*newton*newton && step > -0.7 && step < 2) {
				step = math.Copysign(0.5, newton)
			}
		}
		totalVols[i] = s + s*step
	}
	return pending
}

func (in *inverter) setVegas(logStrikes, totalVols []float64) []float64 {
	vegas := in.vegas[:len(logStrikes)]
	for i, k := range logStrikes {
		vegas[i] = logVega(k/totalVols[i], totalVols[i])
	}
	vec.Exp(vegas, vegas)
	return vegas
}

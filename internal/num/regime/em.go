package regime

import (
	"math"

	"github.com/recal/recal/internal/num/vec"
)

// Moves are the changes in ln V over each step if it leads from one given regime to another, and the probabilities
// that it does. Those of an impossible transition are empty.
type Moves struct{ Returns, Probabilities []float64 }

// Penalty keeps each volatility s away from 0, where the likelihood is unbounded, by adding
// -Weight (2 ln s + Mode²/s²) to the log-likelihood.
type Penalty struct{ Weight, Mode float64 }

// At returns the penalty of one volatility.
func (p Penalty) At(vol float64) float64 {
	return -p.Weight * (2*math.Log(vol) + p.Mode*p.Mode/(vol*vol))
}

// Reestimate makes one step of the EM algorithm, whose missing data are the regimes, the numbers of jumps and their
// sizes. The moves are by the regime left and the regime entered. The function confine brings a process within its
// bounds.
func (p Process) Reestimate(moves *[2][2]Moves, step float64, penalty Penalty, confine func(Process) Process) Process {
	const empty = 1e-9
	next := p
	var jumps normalSums
	var logDrift [2]float64
	var steps float64
	for to := range 2 {
		var diffusion normalSums
		for from := range 2 {
			p.From(to).expect(&diffusion, &jumps, moves[from][to], step)
		}
		logDrift[to], steps = p.From(to).logDrift(), steps+diffusion.count
		if diffusion.count > empty {
			pseudo := 2 * penalty.Weight
			logDrift[to] += diffusion.shift() / step
			next.Vol[to] = math.Sqrt((diffusion.scatter()/step + pseudo*penalty.Mode*penalty.Mode) / (diffusion.count + pseudo))
		}
	}
	if jumps.count > empty {
		next.Intensity, next.JumpMean = jumps.count/(steps*step), p.JumpMean+jumps.shift()
		next.JumpStd = math.Sqrt(jumps.scatter() / jumps.count)
	}
	next.Switch = switchRates(moves, step, p.Switch)
	next = confine(next)
	for j := range 2 {
		next.Drift[j] += logDrift[j] - next.From(j).logDrift()
	}
	return confine(next)
}

// logDrift is the drift of ln V between jumps, in the first regime.
func (p Process) logDrift() float64 { return p.Drift[0] - p.Compensator() - p.Vol[0]*p.Vol[0]/2 }

// normalSums are the expected number of draws of a normal variable, and the sums of their distances from its present
// mean and of the squares of those.
type normalSums struct{ count, first, second float64 }

func (s *normalSums) shift() float64 { return s.first / s.count }

func (s *normalSums) scatter() float64 { return max(s.second-s.first*s.shift(), 0) }

// add takes in so many draws of a variance from each of some totals. Given a total, a draw is normal too.
func (s *normalSums) add(draws, variance float64, totals normalSums, totalVariance float64) {
	share := variance / totalVariance
	s.count += draws * totals.count
	s.first += draws * share * totals.first
	s.second += draws * (share*share*totals.second + variance*(1-share)*totals.count)
}

// expect adds what the moves into the first regime say of its diffusion and of the jumps.
func (p Process) expect(diffusion, jumps *normalSums, moves Moves, step float64) {
	law, n := p.StepLaw(step), len(moves.Returns)
	block := make([]float64, 2*n)
	logDensities, shares := block[:n], block[n:]
	law.LogDensities(logDensities, moves.Returns)
	fewest, _ := p.jumpCounts(step, negligibleInStep)
	diffusionVariance, jumpVariance := p.Vol[0]*p.Vol[0]*step, p.JumpStd*p.JumpStd
	for component := range law.Len() {
		law.LogTerms(shares, moves.Returns, component)
		for i := range shares {
			shares[i] -= logDensities[i]
		}
		vec.Exp(shares, shares)
		count := fewest + float64(component)
		mean, variance := p.logDrift()*step+count*p.JumpMean, diffusionVariance+count*jumpVariance
		var totals normalSums
		for i, r := range moves.Returns {
			weight, e := moves.Probabilities[i]*shares[i], r-mean
			totals = normalSums{totals.count + weight, totals.first + weight*e, totals.second + weight*e*e}
		}
		diffusion.add(1, diffusionVariance, totals, variance)
		jumps.add(count, jumpVariance, totals, variance)
	}
}

// switchRates inverts [Transitions] at the expected shares of the steps that leave each regime.
func switchRates(moves *[2][2]Moves, step float64, old [2]float64) [2]float64 {
	var leaving [2]float64
	for from := range 2 {
		var counts [2]float64
		for to := range 2 {
			for _, probability := range moves[from][to].Probabilities {
				counts[to] += probability
			}
		}
		if total := counts[0] + counts[1]; total > 0 {
			leaving[from] = counts[1-from] / total
		}
	}
	total := leaving[0] + leaving[1]
	if !(total > 0 && total < 1) {
		return old
	}
	perShare := -math.Log1p(-total) / (total * step)
	return [2]float64{leaving[0] * perShare, leaving[1] * perShare}
}

package process

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/num/regime"
)

// mostJumps is the highest intensity sought in a history. More jumps than that stand in for diffusion.
const mostJumps = 25

// BoundsFor scales the bounds to the volatility of the assets, which is 2% for some banks. The floors keep the
// likelihood bounded: without them, one regime or one jump shrinks onto a single return.
func (regimeFirm) BoundsFor(vol, _ float64) map[string][2]float64 {
	vols, drifts := [2]float64{0.08 * vol, 10 * vol}, [2]float64{-8*vol - 0.2, 8*vol + 0.2}
	return map[string][2]float64{
		"sigma": vols, "sigma_1": vols, "sigma_2": vols, "mu_1": drifts, "mu_2": drifts,
		"jump_intensity": {0.01, mostJumps},
		"jump_log_mean":  {-2 * vol, min(2*vol, 0.5)},
		"jump_log_std":   {vol / 32, min(2*vol, 1)},
	}
}

// GuessFrom reads several starts off the returns of the assets: each way of dating the switch, with each way of
// telling the jumps from the diffusion.
func (f regimeFirm) GuessFrom(returns []float64, step float64) (starts [][]float64) {
	cuts := []float64{math.Inf(1)}
	if f.form.jumps {
		cuts = []float64{2, 3.5}
	}
	for _, cut := range cuts {
		base, calm := separateJumps(returns, step, cut)
		guesses := []regime.Process{base}
		if f.form.switches {
			guesses = switchGuesses(base, calm, step)
		}
		if f.form.twoWay {
			guesses = append(guesses, alternatingGuesses(base)...)
		}
		for _, guess := range guesses {
			starts = append(starts, f.Values(guess))
		}
	}
	return starts
}

// separateJumps takes for jumps the returns that are so many robust standard deviations from the median. It also
// returns the squared deviations, with those cut down to that size.
func separateJumps(returns []float64, step, cut float64) (p regime.Process, calm []float64) {
	const perMeanDeviation = 1.2533 // sqrt(π/2)
	median, n := stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(returns)), nil), float64(len(returns))
	deviations := slices.Clone(returns)
	floats.AddConst(-median, deviations)
	scale := perMeanDeviation * floats.Norm(deviations, 1) / n
	var jumps, sum, squares float64
	for _, d := range deviations {
		if math.Abs(d) > cut*scale {
			jumps, sum, squares = jumps+1, sum+d, squares+d*d
		}
		calm = append(calm, min(d*d, cut*cut*scale*scale))
	}
	// One more jump, of no mean, keeps the guess sound where there are none.
	jumps, squares = jumps+1, squares+9*scale*scale
	p.Intensity, p.JumpMean = jumps/(n*step), sum/jumps
	p.JumpStd = math.Sqrt(squares/jumps - p.JumpMean*p.JumpMean)
	vol := math.Sqrt(stat.Mean(calm, nil) / step)
	p.Vol = [2]float64{vol, vol}
	return p.Growing(stat.Mean(returns, nil)/step + stat.Variance(returns, nil)/(2*step)), calm
}

// switchGuesses dates the likeliest change of variance within each quarter of the history, and within its first
// weeks, whose few returns would otherwise be outweighed.
func switchGuesses(base regime.Process, squares []float64, step float64) []regime.Process {
	const quarters, parts, earliest, shortest = 4, 5, 16, 3
	sums, n := floats.CumSum(make([]float64, len(squares)), squares), len(squares)
	guesses, best := slices.Repeat([]regime.Process{base}, parts), slices.Repeat([]float64{math.Inf(1)}, parts)
	for i := shortest; i <= n-shortest; i++ {
		before, after := sums[i-1]/float64(i), (sums[n-1]-sums[i-1])/float64(n-i)
		part := quarters * i / n
		if i < n/earliest {
			part = quarters
		}
		if cost := float64(i)*math.Log(before) + float64(n-i)*math.Log(after); cost < best[part] {
			best[part] = cost
			guesses[part].Vol = [2]float64{math.Sqrt(before / step), math.Sqrt(after / step)}
			guesses[part].Switch = [2]float64{1 / (float64(i) * step), 1}
		}
	}
	return guesses
}

// alternatingGuesses have long or short spells of unrest, and start in one or in the calm between them.
func alternatingGuesses(base regime.Process) (guesses []regime.Process) {
	base.Vol = [2]float64{0.7 * base.Vol[0], 1.6 * base.Vol[0]}
	for _, rate := range []float64{4, 20} {
		base.Switch = [2]float64{rate, 2 * rate}
		guesses = append(guesses, base, base.From(1))
	}
	return guesses
}

package passage

import (
	"math"
	"sync"

	"github.com/recal/recal/internal/num/vec"
)

// block is the number of calls inverted together. Each block stops as soon as it has settled.
const block = 64

// callScratch has a row for each of the four terms of a call: the assets and the debt, and then their images.
type callScratch struct {
	scales, chances, densities [4 * block]float64
	// The calls' values, and their first two derivatives in the distance.
	values, logValues, slopes, bends [block]float64
}

var callScratches = sync.Pool{New: func() any { return new(callScratch) }}

// InvertCalls is [Call.Invert] for many calls that differ only in their accruals, which are Drift × Years. On entry
// distances holds first guesses, and logs the logarithms of the values. On return they hold the distances, or NaN, and
// the logarithms of the slopes there.
func InvertCalls(distances, logs, accruals []float64, logStrike, stdDev float64) {
	scratch := callScratches.Get().(*callScratch)
	defer callScratches.Put(scratch)
	for from := 0; from < len(logs); from += block {
		to := min(from+block, len(logs))
		scratch.invert(distances[from:to], logs[from:to], accruals[from:to], logStrike, stdDev)
	}
}

// invert applies Newton's method to the logarithm of the value. That is concave, so steps from below fall short, and
// only one from above need be kept off the barrier.
func (s *callScratch) invert(x, logs, accruals []float64, logStrike, stdDev float64) {
	// A last step of this size, beside the distance and the deviation, leaves an error of about its square.
	const maxPasses, tolerance = 100, 1e-5
	for i := range x {
		if !(x[i] > 0) {
			x[i] = stdDev
		}
	}
	for pass, settled := 0, false; !settled; pass++ {
		s.evaluate(x, accruals, logStrike, stdDev)
		settled = true
		for i := range x {
			elasticity := s.slopes[i] / s.values[i]
			step := (logs[i] - s.logValues[i]) / elasticity
			switch size := math.Abs(step); {
			case size <= tolerance*x[i] && size <= tolerance*stdDev && size*math.Abs(s.bends[i]) <= tolerance*s.slopes[i]:
				step *= 1 + step*(elasticity-s.bends[i]/s.slopes[i])/2
				x[i], s.slopes[i] = x[i]+step, s.slopes[i]+step*s.bends[i]
			case pass == maxPasses:
				x[i] = math.NaN()
			case !(s.values[i] > 0): // It is so far out of the money as to underflow.
				x[i], settled = max(2*x[i], logStrike-accruals[i]), false
			case step < -x[i]*7/8:
				x[i], settled = x[i]/8, false
			default:
				x[i], settled = x[i]+step, false
			}
		}
	}
	vec.Log(logs, s.slopes[:len(x)])
}

// evaluate is [Call.Value] for a block.
func (s *callScratch) evaluate(x, accruals []float64, logStrike, stdDev float64) {
	// An image that is scaled by more than this has a chance of next to nothing.
	const highest = 700
	n, perStdDev := len(x), 1/stdDev
	scales, chances := s.scales[:4*n], s.chances[:4*n]
	power := func(i int) float64 { return 2*accruals[i]*perStdDev*perStdDev - 1 }
	for i, distance := range x {
		logDebt, logScale := logStrike-accruals[i], -power(i)*distance
		if logScale > highest {
			logScale = highest
		}
		d1, image := (distance-logDebt)*perStdDev+stdDev/2, (-distance-logDebt)*perStdDev+stdDev/2
		scales[i], scales[n+i], scales[2*n+i], scales[3*n+i] = distance, logDebt, logScale-distance, logScale+logDebt
		chances[i], chances[n+i], chances[2*n+i], chances[3*n+i] = d1, d1-stdDev, image, image-stdDev
	}
	vec.Exp(scales, scales)
	vec.Normal(chances, s.densities[:], chances)
	for i := range x {
		assets, imageAssets := scales[i]*chances[i], scales[2*n+i]*chances[2*n+i]
		image := imageAssets - scales[3*n+i]*chances[3*n+i]
		a, peaks := power(i), scales[i]*s.densities[i]-scales[2*n+i]*s.densities[2*n+i]
		s.values[i], s.slopes[i] = assets-scales[n+i]*chances[n+i]-image, assets+a*image+imageAssets
		s.bends[i] = assets + peaks*perStdDev - a*a*image - (2*a+1)*imageAssets
	}
	vec.Log(s.logValues[:n], s.values[:n])
}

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
	scales, chances   [4 * block]float64
	values, logValues [block]float64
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
	const maxPasses, tolerance, rounding = 100, 1e-9, 1e-14
	var slopes [block]float64
	for i := range x {
		if !(x[i] > 0) {
			x[i] = stdDev
		}
	}
	for pass, settled := 0, false; !settled; pass++ {
		s.evaluate(slopes[:len(x)], x, accruals, logStrike, stdDev)
		settled = true
		for i := range x {
			step := (logs[i] - s.logValues[i]) * s.values[i] / slopes[i]
			switch {
			case pass == maxPasses && !(math.Abs(step) <= tolerance*x[i]+rounding):
				x[i] = math.NaN()
			case !(s.values[i] > 0): // It is so far out of the money as to underflow.
				x[i], settled = max(2*x[i], logStrike-accruals[i]), false
			case step < -x[i]*7/8:
				x[i], settled = x[i]/8, false
			default:
				settled = settled && math.Abs(step) <= tolerance*x[i]+rounding
				x[i] += step
			}
		}
	}
	vec.Log(logs, slopes[:len(x)])
}

// evaluate is [Call.Value] for a block.
func (s *callScratch) evaluate(slopes, x, accruals []float64, logStrike, stdDev float64) {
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
	vec.NormalCDF(chances, chances)
	for i := range x {
		assets, imageAssets := scales[i]*chances[i], scales[2*n+i]*chances[2*n+i]
		image := imageAssets - scales[3*n+i]*chances[3*n+i]
		s.values[i], slopes[i] = assets-scales[n+i]*chances[n+i]-image, assets+power(i)*image+imageAssets
	}
	vec.Log(s.logValues[:n], s.values[:n])
}

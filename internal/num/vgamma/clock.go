package vgamma

import (
	"iter"
	"math"

	"github.com/recal/recal/internal/num/mixture"
	"github.com/recal/recal/internal/num/special"
)

// Clock yields the values and weights of a rule for E f(G), where f depends on G through a normal law that is cut at
// no more than reach from its start. It is the trapezoid rule in ln G, and good to about 1e-10. Its last value is 0,
// and stands for all clocks below the shortest; most of them are when years < Nu.
func (l Law) Clock(years, reach, shortest float64) iter.Seq2[float64, float64] {
	const negligible, sharpest, lowest = 1e-24, 1e6, -45
	shape := years / l.Nu
	step := min(0.3, 0.6/math.Sqrt(shape+min(reach*(1+math.Abs(l.Theta)/(l.Sigma*l.Sigma)), sharpest)))
	// Weighting by exp X stretches the clock by exp(Nu Growth).
	top := math.Log1p((10*math.Sqrt(shape) + 45) / shape)
	if stretch := l.Nu * l.Growth(); stretch > 0 && !math.IsInf(stretch, 0) {
		top += stretch
	}
	bottom, logPeak := max(lowest-math.Log(shape), math.Log(shortest/years)), logPeakDensity(shape)
	return func(yield func(clock, weight float64) bool) {
		rest := 1.0
		for t := top; t > bottom; t -= step {
			excess := math.Expm1(t)
			weight := step * math.Exp(logPeak+shape*(t-excess))
			if t < 0 && weight < negligible {
				return
			}
			if rest -= weight; !yield(years*math.Exp(t), weight) {
				return
			}
		}
		yield(0, max(rest, 0))
	}
}

// logPeakDensity is that of the logarithm of a gamma variable. Stirling's series keeps large shapes from cancelling.
func logPeakDensity(shape float64) float64 {
	if shape > 200 {
		return math.Log(shape/(2*math.Pi))/2 - (1-1/(30*shape*shape))/(12*shape)
	}
	return shape*(math.Log(shape)-1) - special.LogGamma(shape)
}

// Mixture returns the law of X + shift, for use within reach of the shift.
func (l Law) Mixture(years, shift, reach float64) *mixture.Normal {
	const point = 1e-200 // The variance of a clock that has not moved.
	return l.mix(l.Clock(years, reach, 0), shift, point)
}

// Blurred returns the law of X + shift plus normal noise of a small variance. Its density is smooth and bounded.
func (l Law) Blurred(years, shift, noise float64) *mixture.Normal {
	const unseen = 1e-4 // A variance of this share of the noise does not show.
	return l.mix(l.Clock(years, 0, unseen*noise/(l.Sigma*l.Sigma)), shift, noise)
}

func (l Law) mix(clock iter.Seq2[float64, float64], shift, noise float64) *mixture.Normal {
	const usual = 80
	law := mixture.WithRoom(usual)
	for g, weight := range clock {
		if weight != 0 {
			law.Add(weight, shift+l.Theta*g, noise+l.Sigma*l.Sigma*g)
		}
	}
	return law
}

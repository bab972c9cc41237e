package besq

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Firm is the sum of its own process and a common one, which stays at zero once it is there. That time is the shock, and
// the firm defaults at its own process's next zero. Both dimensions lie between 0 and 2.
type Firm struct{ Common, Own Process }

// reach is the exponent past which an integrand is left out.
const reach = 36

// overRatios integrates f(v) dv over the positive numbers, for an f that is bounded near 0, has no feature below the
// scale finest, and is nothing past last. It is the trapezoid rule in x, where v = finest exp(x - exp(-x)).
func overRatios(f func(v, logV float64) float64, finest, last, step float64) (sum float64) {
	const first = -3.2
	logFinest, shrink := math.Log(finest), math.Exp(-step)
	for x, squeeze := first, math.Exp(-first); ; x, squeeze = x+step, squeeze*shrink {
		logV := logFinest + x - squeeze
		v := math.Exp(logV)
		if !(v < last) {
			return sum * step
		}
		sum += f(v, logV) * v * (1 + squeeze)
	}
}

// DefaultBy returns the probability of default within t years, which is that the shock comes before the own process's
// last zero. With that zero at t/(1 + v), F the law of the shock, a = 1 - Own.Dimension/2 and c = Own.Start/2t, it is
//
//	F(t) Own.ZeroBy(t) - sin(πa)/π ∫ v^-a exp(-c (1 + v)) [F(t) - F(t/(1 + v))] / (1 + v) dv
func (f Firm) DefaultBy(years float64) float64 {
	common, ratio := newTail(f.Common.shape()), f.Common.Start/(2*years)
	shocked := common.at(ratio)
	most := shocked * f.Own.ZeroBy(years)
	if !(most > math.Exp(-reach)) {
		return most
	}
	a, c := f.Own.shape(), f.Own.Start/(2*years)
	late := overRatios(func(v, logV float64) float64 {
		between := shocked
		if x := ratio * (1 + v); x < reach {
			between -= common.at(x)
		}
		return math.Exp(-a*logV-c*(1+v)) * between / (1 + v)
	}, 1/(1+c+ratio), reach/c, 0.4)
	return max(most-math.Sin(math.Pi*a)/math.Pi*late, 0)
}

// JointDefaultBy returns the probability that this firm and another, with the same common process, both default within
// t years. It integrates over the shock's time, t/(1 + v).
func (f Firm) JointDefaultBy(years float64, other Process) float64 {
	if shocked := f.Common.ZeroBy(years); !(shocked > 0) {
		return shocked
	}
	a, c := f.Common.shape(), f.Common.Start/(2*years)
	return overRatios(func(v, _ float64) float64 {
		u, share := c*(1+v), v/(1+v)
		return c * math.Pow(u, a-1) * math.Exp(-u) * f.Own.zeroInLast(share, years) * other.zeroInLast(share, years)
	}, 1/(1+c+(f.Own.Start+other.Start)/(2*years)), reach/c, 0.3) / math.Gamma(a)
}

// PoolLossCDF returns the probability that no more than a share of a large pool of such firms defaults within so many
// years. The law has an atom at 0, where the shock has not come, and ends at Own.ZeroBy(years).
func (f Firm) PoolLossCDF(share, years float64) float64 {
	switch {
	case share < 0:
		return 0
	case share >= f.Own.ZeroBy(years):
		return 1
	}
	// The loss rises steeply with the share of the years that is left after the shock, so bisect the logarithm of that.
	const halvings = 60
	low, high := -40.0, 0.0
	for range halvings {
		if middle := (low + high) / 2; f.Own.zeroInLast(math.Exp(middle), years) > share {
			high = middle
		} else {
			low = middle
		}
	}
	return 1 - f.Common.ZeroBy(-years*math.Expm1(low))
}

// PoolLossQuantile returns the least share at which [Firm.PoolLossCDF] reaches a level between 0 and 1.
func (f Firm) PoolLossQuantile(level, years float64) float64 {
	if !(level >= 0 && level <= 1) {
		return math.NaN()
	}
	shock := f.Common.Start / (2 * mathext.GammaIncRegCompInv(f.Common.shape(), 1-level))
	return f.Own.ZeroBetween(shock, years)
}

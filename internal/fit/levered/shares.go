package levered

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/models"
)

const (
	// gridSize is the number of values that the assets may take at an option's expiry.
	gridSize = 129
	// LeastTimeValue is where the grid stops telling an option's value from nothing.
	LeastTimeValue = 1e-9
)

// Shares prices European options on a firm's equity, which is itself a call on the assets. It serves one goroutine.
//
// At an option's expiry the assets lie on a grid, with probabilities that are butterflies of options on them, and the
// equity is valued at each point. For lognormal assets that converges to Geske (1979), The valuation of compound
// options. A stochastic variance takes two values at each point, which match the first three moments of the gamma law
// with its mean and variance there. Two regimes each have their own probability at each point, and their own equity.
type Shares struct {
	assets *Assets
	// transform is ln E[exp(z X + tilt v)], where v is the variance or the regime, for the scalars years, tilt and the
	// parameters. tilted prices under the measure that exp(tilt v) weights, for the scalars tilt and the parameters.
	transform     *formula.Program
	tilted, plain *fourier.Pricer

	logAssets, logStrikes, scratch [gridSize]float64
	// branches hold one law of the equity at expiry for each regime, or each of the variance's values.
	branches [2]branch
}

type branch struct{ weights, equity [gridSize]float64 }

// logTransform is that of a process with a stochastic variance or two regimes, and otherwise ignores the state.
func logTransform(process models.Characteristic, z, zState, years models.Expr, p []models.Expr) models.Expr {
	switch process := process.(type) {
	case models.StochasticVariance:
		return process.LogTransform(z, zState, years, p)
	case models.TwoRegimes:
		return process.LogRegimeTransform(z, zState, years, p)
	}
	return process.Cumulant(z, years, p)
}

// hasShares reports whether [Shares] can price under a process: whether its future, at any time, turns on nothing but
// a regime or a stochastic variance. In the latter case, two years' cumulant is one year's taken through the transform
// of another.
func hasShares(process models.Characteristic) bool {
	if _, ok := process.(models.TwoRegimes); ok {
		return true
	}
	var typical []float64
	for _, p := range process.Spec().Parameters {
		typical = append(typical, p.Typical)
	}
	_, stochastic := process.(models.StochasticVariance)
	_, drained := process.(models.Drained)
	_, discounts := process.(models.Discounter)
	gap := formula.Value(func(z models.Expr, p []models.Expr) models.Expr {
		year := z.Constant(1)
		from := func(first models.Expr) models.Expr {
			return process.Cumulant(z, year, slices.Concat([]models.Expr{first}, p[1:]))
		}
		later, slope := from(p[0]), z.Constant(0)
		if stochastic {
			later = from(z.Constant(0))
			slope = from(z.Constant(1)).Sub(later)
		}
		return later.Add(logTransform(process, z, slope, year, p)).Sub(process.Cumulant(z, z.Constant(2), p))
	}, complex(0.5, 3), typical)
	return !drained && !discounts && cmplx.Abs(gap) < 1e-10
}

// NewShares returns the pricer for assets whose process hasShares.
func NewShares(assets *Assets) *Shares {
	process, n := assets.process, len(assets.process.Spec().Parameters)
	s := &Shares{assets: assets, plain: assets.pricer()}
	s.transform = formula.Compile(2+n, func(z models.Expr, scalars []models.Expr) []models.Expr {
		return []models.Expr{logTransform(process, z, scalars[1], scalars[0], scalars[2:])}
	})
	s.tilted = fourier.New(func(z, years models.Expr, scalars []models.Expr) models.Expr {
		at := func(z models.Expr) models.Expr { return logTransform(process, z, scalars[0], years, scalars[1:]) }
		mass := at(z.Constant(0))
		return at(z).Sub(mass).Sub(z.Mul(at(z.Constant(1)).Sub(mass)))
	}, 1+n)
	return s
}

// timeValues writes the undiscounted time values, over √(FK), of options at the given ln(K/F), where F is the forward
// of the share. The debt is due at maturity, which is after the expiry. It reports whether they could be had.
func (s *Shares) timeValues(dst, logStrikes []float64, logCover, expiry, maturity float64, p []float64) bool {
	s.layGrid(expiry, p)
	branches, ok := s.branch(logCover, expiry, maturity, p)
	if !ok {
		return false
	}
	forward := 0.0
	for b := range branches {
		forward += floats.Dot(branches[b].weights[:], branches[b].equity[:])
	}
	for i, k := range logStrikes {
		root, value := math.Exp(k/2), 0.0
		for b := range branches {
			value += branches[b].option(forward*root*root, math.Copysign(1, k))
		}
		dst[i] = value / (forward * root)
	}
	return forward > 0
}

// branch fills and returns as many branches as the process needs.
func (s *Shares) branch(logCover, expiry, maturity float64, p []float64) ([]branch, bool) {
	switch process := s.assets.process.(type) {
	case models.StochasticVariance:
		return s.branches[:], s.branchOnVariance(logCover, expiry, maturity, p)
	case models.TwoRegimes:
		return s.branches[:], s.branchOnRegime(logCover, expiry, maturity, p, process.Switched(p))
	}
	only := &s.branches[0]
	return s.branches[:1], s.weigh(&only.weights, 0, expiry, p) && s.valueEquity(&only.equity, logCover, maturity-expiry, p)
}

// branchOnRegime fills both branches. A tilt of ln 2 counts the second regime twice, and so parts it from the first.
func (s *Shares) branchOnRegime(logCover, expiry, maturity float64, p, switched []float64) bool {
	first, second := &s.branches[0], &s.branches[1]
	if !s.weigh(&first.weights, 0, expiry, p) || !s.weigh(&second.weights, math.Ln2, expiry, p) {
		return false
	}
	floats.Sub(second.weights[:], first.weights[:])
	floats.Sub(first.weights[:], second.weights[:])
	return s.valueEquity(&first.equity, logCover, maturity-expiry, p) && s.valueEquity(&second.equity, logCover, maturity-expiry, switched)
}

// Vols writes the Black volatilities of options at the given ln(K/F), and reports whether they could be had.
func (s *Shares) Vols(dst, logStrikes []float64, logCover, expiry, maturity float64, p []float64) bool {
	ok := s.timeValues(dst, logStrikes, logCover, expiry, maturity, p)
	for i, k := range logStrikes {
		dst[i] = volOf(dst[i], k, expiry)
	}
	return ok
}

// volOf returns the Black volatility of a time value over √(FK), which is first brought within the range that has one.
func volOf(timeValue, logStrike, expiry float64) float64 {
	timeValue = min(max(timeValue, LeastTimeValue), (1-1e-6)*math.Exp(-math.Abs(logStrike)/2))
	return black.TotalVol(logStrike, timeValue) / math.Sqrt(expiry)
}

// option returns the expected payoff of a call, for side 1, or of a put. The grid's law is exact at strikes on it, and
// the last term makes the value between them a cubic rather than a line.
func (b *branch) option(strike, side float64) (value float64) {
	for j := range gridSize {
		gap := b.equity[j] - strike
		payoff := max(side*gap, 0)
		if j > 0 && j < gridSize-1 {
			spacing := math.Abs(b.equity[j+1]-b.equity[j-1]) / 2
			if distance := math.Abs(gap); distance < spacing {
				payoff -= distance * (1 - distance/spacing) * (1 - distance/spacing) / 2
			}
		}
		value += b.weights[j] * payoff
	}
	return value
}

// moments returns the transform at z = 0, 1/2 and 1.
func (s *Shares) moments(tilt, years float64, p []float64) (zero, half, one float64) {
	points := []vec.Quad{{Re: [...]float64{0, 0.5, 1, 1}}}
	s.transform.Set(slices.Concat([]float64{years, tilt}, p))
	s.transform.Run([][]vec.Quad{points}, points)
	return points[0].Re[0], points[0].Re[1], points[0].Re[2]
}

// layGrid spaces the log returns closely at their centre, and reaches far enough for a large jump.
func (s *Shares) layGrid(expiry float64, p []float64) {
	_, half, _ := s.moments(0, expiry, p)
	stdDev := math.Sqrt(-8 * half)
	core := 1.5 * stdDev
	end := math.Asinh(min(12*stdDev+1.5, 10) / core)
	floats.Span(s.logAssets[:], -end, end)
	vec.Exp(s.logAssets[:], s.logAssets[:])
	for j, growth := range s.logAssets {
		s.logAssets[j] = core * (growth - 1/growth) / 2
	}
}

// weigh writes the expected value of exp(tilt v) on each point of the grid. With no tilt that is its probability.
func (s *Shares) weigh(weights *[gridSize]float64, tilt, expiry float64, p []float64) bool {
	logMass, _, logMean := s.moments(tilt, expiry, p)
	for j, x := range s.logAssets {
		s.logStrikes[j] = x - (logMean - logMass)
	}
	values, strikes := weights[:], s.scratch[:]
	if !puts(values, s.tilted, fourier.NewExpiry(expiry, s.logStrikes[:]), s.logStrikes[:], slices.Concat([]float64{tilt}, p), 1e-10) {
		return false
	}
	vec.Exp(strikes, s.logStrikes[:])
	mass, below := math.Exp(logMass), 0.0
	for j := range gridSize {
		slope := 1.0
		if j < gridSize-1 {
			slope = (values[j+1] - values[j]) / (strikes[j+1] - strikes[j])
		}
		weights[j], below = mass*(slope-below), slope
	}
	return true
}

// valueEquity writes the equity at each point of the grid, with so many years left.
func (s *Shares) valueEquity(equity *[gridSize]float64, logCover, years float64, p []float64) bool {
	for j, x := range s.logAssets {
		s.logStrikes[j] = -logCover - x
	}
	if !puts(equity[:], s.plain, fourier.NewExpiry(years, s.logStrikes[:]), s.logStrikes[:], p, 1e-8) {
		return false
	}
	vec.Exp(s.scratch[:], s.logStrikes[:])
	for j, debt := range s.scratch {
		equity[j] = (equity[j]+1)/debt - 1
	}
	return true
}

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
	// varianceLevels is the number of variances at which the equity is valued there.
	varianceLevels = 5
	// LeastTimeValue is where the grid stops telling an option's value from nothing.
	LeastTimeValue = 1e-9
)

// Shares prices European options on a firm's equity, which is itself a call on the assets. It serves one goroutine.
//
// At an option's expiry the assets lie on a grid, with probabilities that are butterflies of options on them, and the
// equity is valued at each point. For lognormal assets that converges to Geske (1979), The valuation of compound
// options. A stochastic variance takes two values at each point, which match the first three moments of the gamma law
// with its mean and variance there.
type Shares struct {
	assets *Assets
	// stochastic says that the first parameter is a variance that moves.
	stochastic bool
	// transform is ln E[exp(z X + tilt v)] for the scalars years, tilt and the parameters. tilted prices under the
	// measure that exp(tilt v) weights, for the scalars tilt and the parameters.
	transform     *formula.Program
	tilted, plain *fourier.Pricer

	logAssets, logStrikes, scratch [gridSize]float64
	// branches hold one law of the equity at expiry for each of the variance's values.
	branches [2]branch
}

type branch struct{ weights, equity [gridSize]float64 }

// logTransform is that of a process with a stochastic variance, and otherwise ignores the variance.
func logTransform(process models.Characteristic, z, zVariance, years models.Expr, p []models.Expr) models.Expr {
	if stochastic, ok := process.(models.StochasticVariance); ok {
		return stochastic.LogTransform(z, zVariance, years, p)
	}
	return process.Cumulant(z, years, p)
}

// HasShares reports whether [Shares] can price under a process: whether its future, at any time, turns on nothing but
// a stochastic variance. If so, two years' cumulant is one year's taken through the transform of another.
func HasShares(process models.Characteristic) bool {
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

// NewShares returns the pricer for assets whose process [HasShares].
func NewShares(assets *Assets) *Shares {
	process, n := assets.process, len(assets.process.Spec().Parameters)
	s := &Shares{assets: assets, plain: assets.pricer()}
	_, s.stochastic = process.(models.StochasticVariance)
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
	branches := s.branches[:1]
	if s.stochastic {
		branches = s.branches[:]
		if !s.branchOnVariance(logCover, expiry, maturity, p) {
			return false
		}
	} else if !s.weigh(&branches[0].weights, 0, expiry, p) || !s.valueEquity(&branches[0].equity, logCover, maturity-expiry, p) {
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
		dst[i] = min(max(value/(forward*root), LeastTimeValue), (1-1e-6)*min(root, 1/root))
	}
	return forward > 0
}

// Vols writes the Black volatilities of options at the given ln(K/F), and reports whether they could be had.
func (s *Shares) Vols(dst, logStrikes []float64, logCover, expiry, maturity float64, p []float64) bool {
	ok := s.timeValues(dst, logStrikes, logCover, expiry, maturity, p)
	for i, k := range logStrikes {
		dst[i] = black.TotalVol(k, dst[i]) / math.Sqrt(expiry)
	}
	return ok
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

// branchOnVariance fills both branches. The equity is valued at Chebyshev points in the root of the variance, and
// interpolated between them.
func (s *Shares) branchOnVariance(logCover, expiry, maturity float64, p []float64) bool {
	// Where the probability is less than this, the pricer's error hides the variance's moments.
	const leastWeight = 1e-6
	// The tilt is small against the scale of the variance, yet large enough for a second difference.
	overallMean, overallVariance := s.varianceMoments(expiry, p)
	tilt := min(0.02/(overallMean+overallVariance/overallMean), 0.3)
	var down, level, up [gridSize]float64
	if !s.weigh(&down, -tilt, expiry, p) || !s.weigh(&level, 0, expiry, p) || !s.weigh(&up, tilt, expiry, p) {
		return false
	}
	highest := 2*overallMean + 20*math.Sqrt(overallVariance)

	var roots, shares [varianceLevels]float64
	var table [varianceLevels][gridSize]float64
	later := slices.Clone(p)
	for l := range roots {
		roots[l] = math.Sqrt(highest) * (1 - math.Cos(math.Pi*(float64(l)+0.5)/varianceLevels)) / 2
		if later[0] = roots[l] * roots[l]; !s.valueEquity(&table[l], logCover, maturity-expiry, later) {
			return false
		}
	}
	for j, weight := range level {
		mean, variance := overallMean, overallVariance
		if weight > leastWeight {
			mean, variance = tiltedMoments(down[j], weight, up[j], tilt)
		}
		scale := variance / mean
		spread := math.Sqrt(variance + scale*scale)
		for b, side := range [...]float64{-1, 1} {
			lagrange(shares[:], roots[:], math.Sqrt(min(max(mean+scale+side*spread, 0), highest)))
			s.branches[b].weights[j], s.branches[b].equity[j] = weight*(1-side*scale/spread)/2, 0
			for l, share := range shares {
				s.branches[b].equity[j] += share * table[l][j]
			}
		}
	}
	return true
}

// varianceMoments returns the mean and the variance of the variance at expiry.
func (s *Shares) varianceMoments(expiry float64, p []float64) (mean, variance float64) {
	const tilt = 0.05
	down, _, _ := s.moments(-tilt, expiry, p)
	up, _, _ := s.moments(tilt, expiry, p)
	return (up - down) / (2 * tilt), max((up+down)/(tilt*tilt), 1e-24)
}

// tiltedMoments returns the mean and the variance of v, from three values of its transform that are tilt apart.
func tiltedMoments(down, level, up, tilt float64) (mean, variance float64) {
	mean = max((up-down)/(2*tilt*level), 1e-12)
	return mean, max((up-2*level+down)/(tilt*tilt*level)-mean*mean, 1e-24)
}

package creditrisk

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/loss"
)

const (
	// points is the size of the lattice, unless the losses have a common unit that needs another.
	points = 1 << 14
	// The transform is padding times as long as the lattice, and damps what wraps round by the factor aliasing.
	padding, aliasing = 4, 1e-12
)

// Poisson returns the figures of the model in which the number of each name's defaults is Poisson given the factors.
// It inverts the generating function by Fourier transform, which unlike Panjer's recursion cannot underflow.
func (p *Portfolio) Poisson(ctx context.Context, confidences []float64) (*loss.Figures, error) {
	figures := p.moments()
	g := p.generate(ctx, p.ceiling(figures, max(slices.Max(confidences), loss.TopLevel)))
	law := loss.NewLattice(g.Unit, g.invert(g.whole))
	figures.Rounding, figures.Curve = g.Rounding, law.Curve()

	at, beyond := make([][]float64, len(confidences)), make([][]float64, len(confidences))
	for c := range confidences {
		at[c], beyond[c] = make([]float64, len(p.Names)), figures.Mean.Values()
	}
	for k := 0; k < len(p.Variances) && ctx.Err() == nil; k++ {
		tilted := g.tilted(k)
		cumulative := floats.CumSum(make([]float64, len(tilted)), tilted)
		for c, confidence := range confidences {
			g.addParts(at[c], 1, k, tilted[:law.Quantile(confidence)+1])
			g.addParts(beyond[c], -1, k, cumulative[:law.Quantile(confidence)+1])
		}
	}
	for c, confidence := range confidences {
		figures.Tails = append(figures.Tails, law.Tail(confidence, at[c], beyond[c]))
	}
	return figures, ctx.Err()
}

// moments returns the mean and the standard deviation.
func (p *Portfolio) moments() *loss.Figures {
	sectors := p.sectorLosses()
	common := p.Common * floats.Sum(sectors)
	floats.Mul(sectors, p.Variances)
	means, covariances := make([]float64, len(p.Names)), make([]float64, len(p.Names))
	for i, name := range p.Names {
		means[i] = name.rate() * name.Loss
		covariances[i] = means[i] * (name.Loss + common + floats.Dot(name.Weights, sectors))
	}
	return &loss.Figures{Mean: loss.Sum(means), StdDev: loss.Deviation(covariances)}
}

// ceiling returns a loss above the quantile of a level: the least of Cantelli's bound and some of Chernoff's.
func (p *Portfolio) ceiling(figures *loss.Figures, level float64) float64 {
	const tries, growth = 24, 1.5
	least := figures.Mean.Value + figures.StdDev.Value*math.Sqrt(level/(1-level))
	for try, t := 0, -math.Log(1-level)/least; try < tries && least > 0; try++ {
		t *= growth
		exponents := make([]float64, len(p.Variances))
		for _, name := range p.Names {
			floats.AddScaled(exponents, name.rate()*math.Expm1(t*name.Loss), name.Weights)
		}
		var sum float64
		for k, variance := range p.Variances {
			sum += realLogGammaMoment(variance, exponents[k])
		}
		if bound := (realLogGammaMoment(p.Common, sum) - math.Log(1-level)) / t; bound < least {
			least = bound
		}
	}
	return least
}

// realLogGammaMoment is infinite outside its domain.
func realLogGammaMoment(variance, x float64) float64 {
	if variance*x >= 1 {
		return math.Inf(1)
	}
	return real(logGammaMoment(variance, complex(x, 0)))
}

// generator is the generating function of the loss in units, on a circle just inside the unit one.
type generator struct {
	*Portfolio
	loss.Rounding
	transform *fourier.FFT
	// powers are those of the circle's radius, one for each point of the lattice.
	powers []float64
	// sectors are the polynomials P[k](z) = Σ weight rate (z^units - 1), whole is the function, and slope its derivative
	// with respect to the sum of the sectors' log moments.
	sectors      [][]complex128
	whole, slope []complex128
}

func (p *Portfolio) generate(ctx context.Context, ceiling float64) *generator {
	g := p.newGenerator(ceiling)
	for k := range p.Variances {
		g.sectors = append(g.sectors, g.polynomial(k))
	}
	g.whole, g.slope = make([]complex128, len(g.sectors[0])), make([]complex128, len(g.sectors[0]))
	z := make([]complex128, len(g.sectors))
	for j := 0; j < len(g.whole) && ctx.Err() == nil; j++ {
		for k := range z {
			z[k] = g.sectors[k][j]
		}
		logWhole := p.logMoment(z)
		g.whole[j], g.slope[j] = cmplx.Exp(logWhole), cmplx.Exp(complex(1+p.Common, 0)*logWhole)
	}
	return g
}

func (p *Portfolio) newGenerator(ceiling float64) *generator {
	losses := make([]float64, len(p.Names))
	for i, name := range p.Names {
		losses[i] = name.Loss
	}
	const mostUnits = 1 << 40
	g := &generator{Portfolio: p}
	g.Unit = loss.Unit(losses, max(ceiling/points, slices.Max(losses)/mostUnits))
	for _, name := range p.Names {
		_, up := loss.Split(name.Loss, g.Unit)
		g.Variance += name.rate() * up * (1 - up) * g.Unit * g.Unit
	}
	size := 64
	for float64(size) < ceiling/g.Unit {
		size *= 2
	}
	g.transform, g.powers = fourier.NewFFT(padding*size), make([]float64, size+1)
	for n := range g.powers {
		g.powers[n] = math.Pow(aliasing, float64(n)/float64(padding*size))
	}
	return g
}

// eachRate visits the mean number of defaults, through one sector, of each name at each of its rounded losses.
func (g *generator) eachRate(sector int, visit func(name, units int, rate float64)) {
	for i, name := range g.Names {
		if rate := name.rate() * name.Weights[sector]; rate > 0 {
			units, up := loss.Split(name.Loss, g.Unit)
			visit(i, units, rate*(1-up))
			visit(i, units+1, rate*up)
		}
	}
}

// polynomial leaves out the powers beyond the lattice, which have no bearing on the probabilities within it.
func (g *generator) polynomial(sector int) []complex128 {
	coefficients := make([]float64, g.transform.Len())
	g.eachRate(sector, func(_, units int, rate float64) {
		coefficients[0] -= rate
		if units < len(g.powers) {
			coefficients[units] += rate * g.powers[units]
		}
	})
	return g.transform.Coefficients(nil, coefficients)
}

// invert returns the probabilities that a function generates.
func (g *generator) invert(values []complex128) []float64 {
	mass := g.transform.Sequence(nil, values)[:len(g.powers)]
	for n := range mass {
		mass[n] = max(mass[n], 0) / (float64(g.transform.Len()) * g.powers[n])
	}
	return mass
}

// tilted returns the law of the loss with each state weighted by a sector's factor. The derivative of the generating
// function with respect to the sector's polynomial generates it.
func (g *generator) tilted(sector int) []float64 {
	values := make([]complex128, len(g.slope))
	for j := range values {
		values[j] = g.slope[j] / (1 - complex(g.Variances[sector], 0)*g.sectors[sector][j])
	}
	return g.invert(values)
}

// addParts adds a multiple of each name's expected loss, through one sector, in an event. The tilted probability of
// that event is the last of chances, and that of the event so many units lower is so many places earlier.
func (g *generator) addParts(parts []float64, multiple float64, sector int, chances []float64) {
	g.eachRate(sector, func(name, units int, rate float64) {
		if units < len(chances) {
			parts[name] += multiple * rate * float64(units) * g.Unit * chances[len(chances)-1-units]
		}
	})
}

package creditrisk

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/loss"
)

// OneFactor reports whether there is one sector, with a variance, and no common factor. [Portfolio.Bernoulli] and
// [Portfolio.Clayton] need that.
func (p *Portfolio) OneFactor() bool {
	return len(p.Variances) == 1 && p.Variances[0] > 0 && p.Common == 0
}

// Bernoulli returns the model in which a name defaults at most once, with probability min(1, PD g) given the factor g.
func (p *Portfolio) Bernoulli() *loss.Mixture {
	const step = 0.05 // The cap puts a kink into the integrand.
	m, shape := p.mixture(step, 1), 1/p.Variances[0]
	for i, name := range p.Names {
		if name.PD > 1e-6 {
			m.Names[i].PD = name.PD*mathext.GammaIncReg(shape+1, shape/name.PD) + mathext.GammaIncRegComp(shape, shape/name.PD)
		}
	}
	m.Given = func(pd []float64, x float64) {
		factor := math.Exp(x)
		for i := range pd {
			pd[i] = min(1, p.Names[i].PD*factor)
		}
	}
	return m
}

// Clayton returns the model in which a name defaults at the first event of its Poisson process, whose rate is set to
// keep its PD. The survival probabilities u are then joined by Clayton's copula, (Σ (u^-b - 1) + 1)^(-1/b), where b is
// the sector's variance.
func (p *Portfolio) Clayton() *loss.Mixture {
	const step = 0.2
	variance, rates := p.Variances[0], make([]float64, len(p.Names))
	for i, name := range p.Names {
		rates[i] = math.Expm1(-variance*math.Log1p(-name.PD)) / variance
	}
	m := p.mixture(step, max(1, slices.Max(rates)))
	m.Given = func(pd []float64, x float64) {
		factor := math.Exp(x)
		for i, rate := range rates {
			pd[i] = -math.Expm1(-rate * factor)
		}
	}
	return m
}

// mixture returns one over the logarithm of the factor, from where even the highest rate gives no default.
func (p *Portfolio) mixture(step, highestRate float64) *loss.Mixture {
	const tail, leastRate = 1e-14, 1e-10
	shape := 1 / p.Variances[0]
	law := distuv.Gamma{Alpha: shape, Beta: shape}
	m := &loss.Mixture{
		Density: func(x float64) float64 { return math.Exp(x + law.LogProb(math.Exp(x))) },
		Lower:   math.Log(max(law.Quantile(tail), leastRate/highestRate)),
		Upper:   math.Log(mathext.GammaIncRegCompInv(shape, tail) / shape),
		Step:    min(step, 0.5/math.Sqrt(shape)),
	}
	for _, name := range p.Names {
		m.Names = append(m.Names, name.Name)
	}
	return m
}

// NewDraw returns a simulation, for one goroutine, of [Portfolio.Bernoulli] with any sectors.
func (p *Portfolio) NewDraw() loss.Draw {
	factors := make([]float64, len(p.Variances))
	return func(losses []float64, random *rand.Rand) {
		common := drawGamma(1, p.Common, random)
		for k, variance := range p.Variances {
			factors[k] = drawGamma(common, variance, random)
		}
		for i := range p.Names {
			name := &p.Names[i]
			losses[i] = name.Loss * float64(loss.Defaults(name.Count, name.PD*floats.Dot(name.Weights, factors), random))
		}
	}
}

func drawGamma(mean, scale float64, random *rand.Rand) float64 {
	if scale == 0 || mean == 0 {
		return mean
	}
	return distuv.Gamma{Alpha: mean / scale, Beta: 1 / scale, Src: random}.Rand()
}

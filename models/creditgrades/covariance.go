package creditgrades

import (
	"math"
	"math/rand/v2"

	"github.com/recal/recal/internal/num/chisquare"
)

// CovarianceStart returns the state that [PCA.CovarianceStep] moves, and the covariance today: the first firm's
// variance, the covariance and the second firm's variance.
func (PCA) CovarianceStart(p []float64) (state, covariance [3]float64) {
	state = [3]float64{p[firstEigenvalue], p[secondEigenvalue]}
	sin, cos := math.Sincos(p[angle])
	return state, rotate(state[0], state[1], sin, cos)
}

// CovarianceStep returns a function that draws the state so many years on, exactly, and returns the covariance then.
func (PCA) CovarianceStep(years float64, p []float64) func(state *[3]float64, random *rand.Rand) [3]float64 {
	first, second := factorOf(p[firstEigenvalue:]).step(years), factorOf(p[secondEigenvalue:]).step(years)
	sin, cos := math.Sincos(p[angle])
	return func(state *[3]float64, random *rand.Rand) [3]float64 {
		state[0], state[1] = first(state[0], random), second(state[1], random)
		return rotate(state[0], state[1], sin, cos)
	}
}

func rotate(first, second, sin, cos float64) [3]float64 {
	return [3]float64{cos*cos*first + sin*sin*second, sin * cos * (first - second), sin*sin*first + cos*cos*second}
}

// step returns the exact step of the variance, which is a multiple of a noncentral chi-squared variable.
func (f factor) step(years float64) func(v float64, random *rand.Rand) float64 {
	decay := math.Exp(-f.kappa * years)
	scale := -f.sigma * f.sigma * math.Expm1(-f.kappa*years) / (4 * f.kappa)
	if scale == 0 {
		return func(v float64, _ *rand.Rand) float64 { return f.theta + (v-f.theta)*decay }
	}
	law, kept := chisquare.New(4*f.kappa*f.theta/(f.sigma*f.sigma)), decay/scale
	return func(v float64, random *rand.Rand) float64 { return scale * law.Draw(kept*v, random) }
}

// CovarianceStart is as [PCA.CovarianceStart]. The state is the covariance itself.
func (Wishart) CovarianceStart(p []float64) (state, covariance [3]float64) {
	start := wishartOf(p).start
	state = [3]float64{start.a, start.b, start.d}
	return state, state
}

// CovarianceStep is as [PCA.CovarianceStep]. A change of basis makes the process one with M = 0 and V = I over a year,
// whose two rows can be moved one after the other.
//
// A. Ahdida and A. Alfonsi, Exact and high-order discretization schemes for Wishart processes and their affine
// extensions, Annals of Applied Probability 23 (2013), 1025-1073.
func (Wishart) CovarianceStep(years float64, p []float64) func(state *[3]float64, random *rand.Rand) [3]float64 {
	w := wishartOf(p)
	decay, noise := w.transition(years)
	root := matrix{a: math.Sqrt(noise.a), c: noise.b / math.Sqrt(noise.a), d: math.Sqrt(noise.det() / noise.a)}
	into, back, law := congruenceOf(root.inverse().mul(decay)), congruenceOf(root), chisquare.New(w.beta-1)
	return func(state *[3]float64, random *rand.Rand) [3]float64 {
		first, cross, second := into.apply(state[0], state[1], state[2])
		first, cross = moveRow(first, cross, second, &law, random)
		second, cross = moveRow(second, cross, first, &law, random)
		first, cross, second = back.apply(first, cross, second)
		*state = [3]float64{first, cross, second}
		return [3]float64{first, cross, second}
	}
}

// moveRow draws one variance and the covariance, while the other variance stays.
func moveRow(own, cross, other float64, law *chisquare.Law, random *rand.Rand) (_, _ float64) {
	var shared, root float64
	if other > 0 {
		root = math.Sqrt(other)
		shared = cross / root
	}
	rest := law.Draw(max(own-shared*shared, 0), random)
	shared += random.NormFloat64()
	return rest + shared*shared, shared * root
}

// transition returns exp(MT) and ∫ exp(Mt) V exp(M't) dt, by doubling a short step.
func (w wishartProcess) transition(years float64) (decay, noise matrix) {
	_, doublings := math.Frexp(4 * years * w.m.norm())
	doublings = max(doublings, 0)
	step := math.Ldexp(years, -doublings)
	decay, noise, _ = hamiltonianExp(w.m.scale(step), w.v.scale(step), matrix{})
	noise = noise.mul(decay.transpose())
	for range doublings {
		decay, noise = decay.mul(decay), noise.add(decay.mul(noise).mul(decay.transpose()))
	}
	return decay, noise
}

// A congruence takes the three entries of a symmetric S to those of m S m'.
type congruence [3][3]float64

func congruenceOf(m matrix) *congruence {
	return &congruence{{m.a * m.a, 2 * m.a * m.b, m.b * m.b}, {m.a * m.c, m.a*m.d + m.b*m.c, m.b * m.d}, {m.c * m.c, 2 * m.c * m.d, m.d * m.d}}
}

func (c *congruence) apply(x, y, z float64) (_, _, _ float64) {
	return c[0][0]*x + c[0][1]*y + c[0][2]*z, c[1][0]*x + c[1][1]*y + c[1][2]*z, c[2][0]*x + c[2][1]*y + c[2][2]*z
}

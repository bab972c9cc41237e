package fourier

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/num/formula"
)

// A mixture is a process whose X is normal given some other variable, so that it has prices without Fourier.
type mixture struct {
	cumulant Cumulant
	p        []float64
	// expect averages f(mean, standard deviation) over the other variable.
	expect func(years float64, f func(mean, deviation float64) float64) float64
}

func (m mixture) timeValue(k, years float64) float64 {
	return m.expect(years, func(mean, deviation float64) float64 {
		logForward := mean + deviation*deviation/2
		intrinsic := max(0, math.Copysign(1, k)*(math.Exp(logForward)-math.Exp(k)))
		return math.Exp(logForward/2)*black.TimeValue(k-logForward, deviation) + intrinsic*math.Exp(-k/2)
	})
}

func (m mixture) probability(x, years float64) float64 {
	return m.expect(years, func(mean, deviation float64) float64 { return distuv.UnitNormal.CDF((x - mean) / deviation) })
}

// levy returns the cumulant of a process with the given exponent a year, with the drift that makes it a martingale.
func levy(exponent func(z formula.Expr, p []formula.Expr) formula.Expr) Cumulant {
	return func(z, years formula.Expr, p []formula.Expr) formula.Expr {
		one := years.Times(0).Plus(1)
		return exponent(z, p).Sub(z.Mul(exponent(one, p))).Mul(years)
	}
}

// normalExponent is mean z + deviation² z²/2.
func normalExponent(z, mean, deviation formula.Expr) formula.Expr {
	return deviation.Mul(deviation).Times(0.5).Mul(z).Add(mean).Mul(z)
}

func jumpDiffusion(vol, intensity, jumpMean, jumpDeviation float64) mixture {
	drift := -vol*vol/2 - intensity*math.Expm1(jumpMean+jumpDeviation*jumpDeviation/2)
	return mixture{
		cumulant: levy(func(z formula.Expr, p []formula.Expr) formula.Expr {
			return normalExponent(z, p[0].Times(0), p[0]).Add(p[1].Mul(normalExponent(z, p[2], p[3]).Expm1()))
		}),
		p: []float64{vol, intensity, jumpMean, jumpDeviation},
		expect: func(years float64, f func(mean, deviation float64) float64) (sum float64) {
			weight := math.Exp(-intensity * years)
			for n := 0.0; n < 150; n++ {
				sum += weight * f(drift*years+n*jumpMean, math.Sqrt(vol*vol*years+n*jumpDeviation*jumpDeviation))
				weight *= intensity * years / (n + 1)
			}
			return sum
		},
	}
}

// varianceGamma has a transform that decays only as u^(-2 years/nu).
func varianceGamma(sigma, nu, theta float64) mixture {
	drift := math.Log1p(-nu*(theta+sigma*sigma/2)) / nu
	return mixture{
		cumulant: levy(func(z formula.Expr, p []formula.Expr) formula.Expr {
			minusNu := p[1].Times(-1)
			return normalExponent(z, p[2], p[0]).Mul(minusNu).Log1p().Div(minusNu)
		}),
		p: []float64{sigma, nu, theta},
		expect: func(years float64, f func(mean, deviation float64) float64) float64 {
			// The clock is nu e^s. Most of its mass is near zero, so the value there is taken out.
			given := func(clock float64) float64 { return f(drift*years+theta*clock, sigma*math.Sqrt(clock)) }
			shape, atZero := years/nu, given(1e-40)
			logGamma, _ := math.Lgamma(shape)
			sum := atZero
			for from := -70.0; from < 6; from += 0.25 {
				sum += quad.Fixed(func(s float64) float64 {
					return math.Exp(shape*s-math.Exp(s)-logGamma) * (given(nu*math.Exp(s)) - atZero)
				}, from, from+0.25, 12, nil, 0)
			}
			return sum
		},
	}
}

var mixtures = map[string]mixture{
	"lognormal":       jumpDiffusion(0.2, 0, 0, 0),
	"jumps":           jumpDiffusion(0.15, 0.8, -0.12, 0.2),
	"rare crash":      jumpDiffusion(0.1, 0.002, -1.5, 0.05),
	"lattice":         jumpDiffusion(0.03, 4, -0.4, 0.01),
	"variance gamma":  varianceGamma(0.2, 0.3, -0.25),
	"heavy gamma mix": varianceGamma(0.5, 2, -0.6),
}

package creditrisk

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/recal/recal/optimize"
)

// Limit returns the value at risk and the expected shortfall of the portfolio with every name split into very many.
// Its loss is the sum of the sectors' expected losses times their factors.
func (p *Portfolio) Limit(confidence float64) (atRisk, shortfall float64, err error) {
	l := limit{Portfolio: p, losses: p.sectorLosses()}
	// A certain loss would put a step into the function that is inverted.
	var certain, variance float64
	for k, loss := range l.losses {
		if p.Variances[k]+p.Common == 0 {
			certain, l.losses[k] = certain+loss, 0
		}
	}
	mean := floats.Sum(l.losses)
	if mean == 0 {
		return certain, certain, nil
	}
	for k := range l.losses {
		l.losses[k] /= mean
		variance += p.Variances[k] * l.losses[k] * l.losses[k]
	}
	l.deviation = math.Sqrt(variance + p.Common)
	const least = 1e-100
	if l.invert(least, 1) <= 1-confidence {
		return certain, certain + mean/(1-confidence), nil
	}
	// Cantelli's inequality bounds the quantile.
	logQuantile, err := optimize.Brent(func(y float64) float64 { return l.invert(math.Exp(y), 1) - (1 - confidence) },
		math.Log(least), math.Log1p(l.deviation*math.Sqrt(confidence/(1-confidence))), 1e-12)
	quantile := math.Exp(logQuantile)
	return certain + mean*quantile, certain + mean*(quantile+(1-l.invert(quantile, 2))/(1-confidence)), err
}

// limit is a loss S of mean 1.
type limit struct {
	*Portfolio
	losses    []float64
	deviation float64
}

// invert returns the function whose Laplace transform is (1 - E[exp(-z S)])/z^power: P(S > x) for a power of 1, and
// E[min(S, x)] for 2. J. Abate and W. Whitt, Numerical inversion of Laplace transforms of probability distributions,
// ORSA Journal on Computing 7 (1995), 36-43.
func (l *limit) invert(x, power float64) float64 {
	const damping, averaged = 25.0, 16
	// The narrower the law is, the more terms it takes for the series to settle.
	plain := 40 + int(min(3*x/l.deviation, 1e4))
	exponents := make([]complex128, len(l.losses))
	var partial, mean float64
	for j := 0; j <= plain+averaged; j++ {
		z := complex(damping/2, math.Pi*float64(j)) / complex(x, 0)
		for k, loss := range l.losses {
			exponents[k] = -z * complex(loss, 0)
		}
		term := real((1 - cmplx.Exp(l.logMoment(exponents))) / cmplx.Pow(z, complex(power, 0)))
		switch {
		case j == 0:
			term /= 2
		case j%2 == 1:
			term = -term
		}
		if partial += term; j >= plain {
			mean += partial * float64(combin.Binomial(averaged, j-plain)) / (1 << averaged)
		}
	}
	return mean * math.Exp(damping/2) / x
}

// Package chisquare draws from the noncentral chi-squared law, which is that of a square-root process after any step.
package chisquare

import (
	"math"
	"math/rand/v2"
)

// Law has some degrees of freedom, which may be any number from 0 up.
type Law struct {
	degrees float64
	// arrivals is how many pairs of degrees bring them up to 3, and rest is the central law with one fewer than then.
	arrivals int
	rest     gamma
}

// New returns the law with so many degrees of freedom.
func New(degrees float64) Law {
	arrivals := max(math.Ceil((3-degrees)/2), 0)
	return Law{degrees, int(arrivals), newGamma((degrees - 1 + 2*arrivals) / 2)}
}

// Draw is exact. The law is a central one with two more degrees for each arrival of a Poisson process within half the
// noncentrality. So it draws the first arrivals, and then has degrees enough to give one normal all the noncentrality left.
func (l *Law) Draw(noncentrality float64, random *rand.Rand) float64 {
	for arrived := range l.arrivals {
		if noncentrality -= 2 * random.ExpFloat64(); noncentrality < 0 {
			shape := l.degrees/2 + float64(arrived)
			return 2 * newGamma(shape+1).draw(random) * math.Exp(-random.ExpFloat64()/shape)
		}
	}
	shifted := random.NormFloat64() + math.Sqrt(noncentrality)
	return shifted*shifted + 2*l.rest.draw(random)
}

// gamma draws for a shape of at least 1.
//
// G. Marsaglia and W. Tsang, A simple method for generating gamma variables, ACM Transactions on Mathematical Software
// 26 (2000), 363-372.
type gamma struct{ d, c float64 }

func newGamma(shape float64) gamma { return gamma{shape - 1.0/3, 1 / math.Sqrt(9*shape-3)} }

func (g gamma) draw(random *rand.Rand) float64 {
	for {
		x := random.NormFloat64()
		v := 1 + g.c*x
		if v <= 0 {
			continue
		}
		v *= v * v
		// The test is written so that NaN ends the loop.
		if u := random.Float64(); u < 1-0.0331*x*x*x*x || !(math.Log(u) >= x*x/2+g.d*(1-v+math.Log(v))) {
			return g.d * v
		}
	}
}

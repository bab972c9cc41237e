// Package carrmadan prices options at a whole grid of strikes with one fast Fourier transform.
//
// P. Carr and D. Madan, Option valuation using the fast Fourier transform, Journal of Computational Finance 2 (1999),
// 61-73.
package carrmadan

import (
	"fmt"
	"math"

	dsp "gonum.org/v1/gonum/dsp/fourier"

	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/internal/num/vec"
)

// Price is the price S(T) of a process at one expiry, in units of its spot.
type Price struct {
	Cumulant fourier.Cumulant
	Values   []float64
	Years    float64
	// Carry is the logarithm of the forward over the spot.
	Carry float64
}

// Grid samples the frequencies from 0 to Reach at Size points, and damps the options by Alpha. It gives Size strikes,
// which are [Grid.LogStrike] apart from the one in the middle.
type Grid struct {
	Alpha, Reach float64
	Size         int
	// Middle is ln(K/S) at the node Size/2.
	Middle float64
}

// Around returns a grid that suits most processes, and has a node at ln(K/S) = logStrike.
func Around(logStrike float64) Grid {
	const size, step = 1 << 15, 0.1
	return Grid{Alpha: 0.75, Reach: size * step, Size: size, Middle: logStrike}
}

// LogStrike returns ln(K/S) at a node.
func (g Grid) LogStrike(node int) float64 {
	return g.Middle + float64(node-g.Size/2)*2*math.Pi/g.Reach
}

// Calls returns the undiscounted call at each node. Its error grows as the expiry nears and the payoff's kink shows.
func (g Grid) Calls(s Price) ([]float64, error) {
	transform, err := g.callTransform(s, g.Alpha)
	if err != nil {
		return nil, err
	}
	return g.invert(transform, math.Exp), nil
}

// OutOfTheMoney returns the undiscounted put at each node below the spot, and the call at each above it. These vanish
// with the time to expiry, so the rule suits the shortest. It damps by a sinh, and so has no value at the spot itself.
// Alpha must not be 1.
func (g Grid) OutOfTheMoney(s Price) ([]float64, error) {
	sum, forward := make([]complex128, g.Size), complex(math.Exp(s.Carry), 0)
	for _, side := range []float64{1, -1} {
		transform, err := g.callTransform(s, side*g.Alpha)
		if err != nil {
			return nil, err
		}
		for j, value := range transform {
			z := complex(side*g.Alpha, g.frequency(j))
			sum[j] += complex(side/2, 0) * (value + 1/(1+z) - forward/z)
		}
	}
	return g.invert(sum, math.Sinh), nil
}

func (g Grid) frequency(j int) float64 { return float64(j) * g.Reach / float64(g.Size) }

// callTransform returns E[S^(1+z)]/(z (1 + z)) at z = damping + iu, for each frequency u.
func (g Grid) callTransform(s Price, damping float64) ([]complex128, error) {
	program := formula.Compile(len(s.Values), func(z formula.Expr, p []formula.Expr) []formula.Expr {
		order := z.Plus(1)
		logMoment := s.Cumulant(order, z.Constant(s.Years), p).Add(order.Times(s.Carry))
		return []formula.Expr{logMoment, logMoment.Exp().Div(z.Mul(order))}
	})
	points, logMoments := make([]vec.Quad, vec.Quads(g.Size)), make([]vec.Quad, vec.Quads(g.Size))
	for j := range g.Size {
		vec.Set(points, j, complex(damping, g.frequency(j)))
	}
	program.Set(s.Values)
	program.Run([][]vec.Quad{logMoments, points}, points)
	if first := vec.At(logMoments, 0); !(math.Abs(imag(first)) < 1e-9 && real(first) < math.MaxFloat64) {
		return nil, fmt.Errorf("the damping needs the price's moment of order %g, which is infinite", 1+damping)
	}
	transform := make([]complex128, g.Size)
	for j := range transform {
		transform[j] = vec.At(points, j)
	}
	return transform, nil
}

// invert integrates by Simpson's rule, and divides each node by its damping.
func (g Grid) invert(transform []complex128, damping func(float64) float64) []float64 {
	for j := range transform {
		weight := float64(2+2*(j%2)) / 3
		if j == 0 {
			weight = 1.0 / 3
		}
		// The sign moves the first node from the middle to the lowest strike.
		weight *= float64(1-2*(j%2)) * g.frequency(1) / math.Pi
		sin, cos := math.Sincos(-g.frequency(j) * g.Middle)
		transform[j] *= complex(weight*cos, weight*sin)
	}
	values := make([]float64, g.Size)
	for node, sum := range dsp.NewCmplxFFT(g.Size).Coefficients(transform, transform) {
		values[node] = real(sum) / damping(g.Alpha*g.LogStrike(node))
	}
	return values
}

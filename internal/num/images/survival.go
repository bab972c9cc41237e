package images

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/vec"
)

// sineRule returns nodes and weights for ∫ f(t) sin(t) dt over the half line. The nodes close in on the zeros of the
// sine, so f need not decay. See Ooura and Mori (1999), "A robust double exponential formula for Fourier-type integrals".
var sineRule = sync.OnceValues(func() (nodes, weights []float64) {
	const step, beta, negligible = 0.1, 0.25, 1e-13
	const m = math.Pi / step
	alpha := beta / math.Sqrt(1+m*math.Log1p(m)/(4*math.Pi))
	for n := -45; n < 55; n++ {
		t := float64(n) * step
		rate := 2 + alpha*math.Exp(-t) + beta*math.Exp(t)
		phi, slope := 1/rate, 0.5-(beta-alpha)/(2*rate*rate)
		if n != 0 {
			gone := -math.Expm1(-2*t + alpha*math.Expm1(-t) - beta*math.Expm1(t))
			phi, slope = t/gone, (gone-t*rate*(1-gone))/(gone*gone)
		}
		if weight := math.Pi * math.Sin(m*phi) * slope; math.Abs(weight)*min(100*m*phi, 1) > negligible {
			nodes, weights = append(nodes, m*phi), append(weights, weight)
		}
	}
	return nodes, weights
})

// Survival writes the probability of no default up to each of the ascending times. The error has one bound for every
// clock: 1e-11 up to a leverage of one half, 1e-9 at 0.9, and 1e-7 at 0.999.
func Survival(dst, years []float64, distance float64, transform Transform) {
	const rowsAtOnce, negligible = 4, 1e-16
	nodes, sines := sineRule()
	n := len(nodes)
	scratch := make([]float64, (2+min(rowsAtOnce, len(years)))*n)
	arguments, weights, rows := scratch[:n], scratch[n:2*n], scratch[2*n:]
	scale := math.Exp(distance/2) / (math.Pi * distance)
	for i, node := range nodes {
		k := node / distance
		arguments[i] = (k*k + 0.25) / 2
		weights[i] = scale * sines[i] * k / arguments[i]
	}
	last := 1.0
	for from := 0; from < len(years); from += rowsAtOnce {
		times := years[from:min(from+rowsAtOnce, len(years))]
		values := rows[:n*len(times)]
		transform(values, arguments[:n], times)
		vec.Exp(values, values)
		for i, t := range times {
			if t > 0 {
				last = min(max(floats.Dot(weights[:n], values[i*n:(i+1)*n]), 0), last)
			}
			dst[from+i] = last
		}
		// The transform falls with time, so a node that has died away stays so.
		for latest := values[len(values)-n:]; n > 1 && latest[n-1] < negligible; {
			n--
		}
	}
}

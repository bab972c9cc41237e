package fourier

import (
	"math"
	"math/cmplx"

	"github.com/recal/recal/internal/num/vec"
)

const (
	// maxPanels bounds the cost of one integral, counting the panels that are tried and halved.
	maxPanels = 600
	// panelShare is the part of the tolerance that one panel may use.
	panelShare = 1.0 / 32
	// quietRange is by what factor in u the integrand must stay negligible, since it may revive after a dip.
	quietRange = 64
	// finestTolerance is the least absolute error of an integral on the line α = 1/2.
	finestTolerance = 1e-13
)

// A panel is a stretch of frequencies, on which the integrand is exp(i carrier (u - middle)) times a Legendre series.
// Each term integrates exactly against any strike's wave, so a panel's width is set by how smooth M is, and not by how
// fast it turns. Widths grow with u, and a transform that decays slowly costs only the logarithm of its range. See
// Bakhvalov and Vasil'eva (1968), "Evaluation of the integrals of oscillating functions by interpolation at nodes of
// Gaussian quadratures".
type panel struct {
	middle, half, carrier float64
	// peak is the largest modulus of the integrand, and noise what rounding may have done to it.
	peak, noise float64
}

func (pr *Pricer) timeValuesOnPanels(columns [][]float64, e *Expiry, tolerance float64) error {
	if uncertainty := pr.integrate(columns, e.logStrikes, 0.5, tolerance); !(uncertainty <= tolerance) {
		return ErrAccuracy
	}
	for _, column := range columns {
		for i := range e.logStrikes {
			column[i] = -column[i]
		}
	}
	for i, ceiling := range e.ceilings {
		columns[0][i] += ceiling
	}
	e.clamp(columns[0])
	return nil
}

// integrate writes I(k) on the line Re z = alpha. It aims for the tolerance, and returns its estimate of the error,
// which is infinite if the integral did not converge.
func (pr *Pricer) integrate(columns [][]float64, logStrikes []float64, alpha, tolerance float64) (uncertainty float64) {
	for _, column := range columns {
		clear(column[:len(logStrikes)])
	}
	allowed := tolerance * panelShare
	from, width := 0.0, min(math.Abs(alpha), math.Abs(alpha-1))/2
	// heard is the last frequency at which the integrand mattered.
	heard := width
	for range maxPanels {
		p, integrand := pr.samplePanel(len(columns), alpha, from, width)
		// A wave cancels itself, so that no more than about one turn of it counts.
		turn := 2 / nearest(logStrikes, p.carrier)
		// The integrand falls at least as 1/u², or as 1/u and turning, which bounds all that is left of it.
		if rest := p.peak * min(from+width, turn) / math.Pi; rest <= allowed {
			uncertainty += rest
			if from += width; from >= quietRange*heard {
				return uncertainty
			}
			width = from
			continue
		}
		misfit := pr.fitPanel(p, integrand)
		miss := misfit * min(width, turn) / math.Pi
		if math.IsNaN(miss) {
			break
		}
		if miss > allowed && misfit > p.noise {
			width /= 2
			continue
		}
		pr.addPanel(columns, logStrikes, p)
		from, heard, uncertainty = from+width, from+width, uncertainty+miss
		if miss < allowed/16 || misfit <= p.noise {
			width = min(2*width, from)
		}
	}
	return math.Inf(1)
}

func nearest(logStrikes []float64, to float64) float64 {
	distance := math.Inf(1)
	for _, k := range logStrikes {
		distance = min(distance, math.Abs(k-to))
	}
	return distance
}

// samplePanel returns a panel, and so many columns of the integrand at its nodes.
func (pr *Pricer) samplePanel(columns int, alpha, from, width float64) (panel, [][]vec.Quad) {
	p := panel{middle: from + width/2, half: width / 2}
	points := pr.reserve(order)
	for n, t := range &legendre.nodes {
		vec.Set(points, n, complex(alpha, p.middle+p.half*t))
	}
	psi, integrand := pr.evaluate(columns)
	first, last := vec.At(psi, 0), vec.At(psi, order-1)
	p.carrier = imag(last-first) / (p.half * (legendre.nodes[order-1] - legendre.nodes[0]))
	for n := range order {
		p.peak = max(p.peak, taxicab(vec.At(integrand[0], n)))
	}
	p.noise = 0x1p-49 * p.peak * (1 + taxicab(last))
	return p, integrand
}

// fitPanel leaves each column's series in pr.coefficients, and returns how far the first may be from the integrand.
func (pr *Pricer) fitPanel(p panel, integrand [][]vec.Quad) (misfit float64) {
	unwind := pr.reserve(order)
	for n, t := range &legendre.nodes {
		vec.Set(unwind, n, complex(0, -p.carrier*p.half*t))
	}
	vec.QuadExp(unwind, unwind)
	for c, values := range integrand {
		vec.Mul(values, values, unwind)
		legendre.expand(&pr.coefficients[c], values)
	}
	return taxicab(pr.coefficients[0][order-2]) + taxicab(pr.coefficients[0][order-1])
}

// taxicab is a cheap upper bound on the modulus of z.
func taxicab(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// addPanel adds a panel's integral to each column, by ∫ P_n(t) exp(-iλt) dt = 2 (-i)^n j_n(λ) over [-1, 1].
func (pr *Pricer) addPanel(columns [][]float64, logStrikes []float64, p panel) {
	var j [order]float64
	for i, k := range logStrikes {
		sphericalBessel(&j, (k-p.carrier)*p.half)
		wave := cmplx.Rect(2*p.half/math.Pi, -k*p.middle)
		for c, column := range columns {
			a := &pr.coefficients[c]
			var re, im float64
			for n := 0; n < order; n += 4 {
				re += real(a[n])*j[n] + imag(a[n+1])*j[n+1] - real(a[n+2])*j[n+2] - imag(a[n+3])*j[n+3]
				im += imag(a[n])*j[n] - real(a[n+1])*j[n+1] - imag(a[n+2])*j[n+2] + real(a[n+3])*j[n+3]
			}
			column[i] += re*real(wave) - im*imag(wave)
		}
	}
}

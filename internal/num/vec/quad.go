package vec

import (
	"math"
	"math/cmplx"
)

// Lanes is how many numbers a [Quad] holds.
const Lanes = 4

// Quad is four complex numbers, with the real and imaginary parts apart, as vector registers want them.
//
// The functions on quads are accurate relative to the modulus of the result, for moduli from 1e-150 to 1e150 and
// angles up to 1e15. Where a result is not finite they give NaN or an infinity, without saying which. Either operand
// of the four arithmetic functions may be a single quad, which then stands for every one.
type Quad struct{ Re, Im [Lanes]float64 }

// Splat returns four copies of z.
func Splat(z complex128) Quad {
	x, y := real(z), imag(z)
	return Quad{[Lanes]float64{x, x, x, x}, [Lanes]float64{y, y, y, y}}
}

// Quads returns how many quads hold n numbers.
func Quads(n int) int { return (n + Lanes - 1) / Lanes }

// At returns the i-th number of v.
func At(v []Quad, i int) complex128 {
	q, lane := &v[uint(i)/Lanes], uint(i)%Lanes
	return complex(q.Re[lane], q.Im[lane])
}

// Set makes z the i-th number of v.
func Set(v []Quad, i int, z complex128) {
	q, lane := &v[uint(i)/Lanes], uint(i)%Lanes
	q.Re[lane], q.Im[lane] = real(z), imag(z)
}

// Add fills dst with a + b.
func Add(dst, a, b []Quad) { active.add(dst, operand(a, dst), operand(b, dst)) }

// Sub fills dst with a - b.
func Sub(dst, a, b []Quad) { active.sub(dst, operand(a, dst), operand(b, dst)) }

// Mul fills dst with a b.
func Mul(dst, a, b []Quad) { active.mul(dst, operand(a, dst), operand(b, dst)) }

// Div fills dst with a / b.
func Div(dst, a, b []Quad) { active.div(dst, operand(a, dst), operand(b, dst)) }

func operand(a, dst []Quad) []Quad {
	if len(a) == 1 {
		return a
	}
	return a[:len(dst)]
}

// QuadExp fills dst with e^a.
func QuadExp(dst, a []Quad) { active.quadExp(dst, a[:len(dst)]) }

// QuadExpm1 fills dst with e^a - 1, accurately near a = 0.
func QuadExpm1(dst, a []Quad) { active.quadExpm1(dst, a[:len(dst)]) }

// QuadLog1p fills dst with the principal logarithm of 1 + a, accurately near a = 0.
func QuadLog1p(dst, a []Quad) { active.quadLog1p(dst, a[:len(dst)]) }

// QuadSqrt fills dst with the principal square root of a.
func QuadSqrt(dst, a []Quad) { active.sqrt(dst, a[:len(dst)]) }

// SeriesBatch is how many points [PowerSeries] takes at a time.
const SeriesBatch = 4 * Lanes

// PowerSeries sets dst[i] to the real part of the sum over j of c[j] w[i]^j. On the unit circle that is a Fourier
// series, summed without a sine. The length of dst must be a multiple of [SeriesBatch].
func PowerSeries(dst []float64, w, c []Quad) {
	if len(dst)%SeriesBatch != 0 {
		panic("vec: the points of a power series do not fill whole batches")
	}
	active.powerSeries(dst, w[:len(dst)/Lanes], c)
}

// pair returns the i-th quad of each operand.
func pair(a, b []Quad, i int) (x, y *Quad) { return &a[min(i, len(a)-1)], &b[min(i, len(b)-1)] }

func addGo(dst, a, b []Quad) { addMultiple(dst, a, b, 1) }
func subGo(dst, a, b []Quad) { addMultiple(dst, a, b, -1) }

func addMultiple(dst, a, b []Quad, sign float64) {
	for i := range dst {
		x, y := pair(a, b, i)
		for l := range Lanes {
			dst[i].Re[l], dst[i].Im[l] = x.Re[l]+sign*y.Re[l], x.Im[l]+sign*y.Im[l]
		}
	}
}

func mulGo(dst, a, b []Quad) {
	for i := range dst {
		x, y := pair(a, b, i)
		for l := range Lanes {
			dst[i].Re[l], dst[i].Im[l] = x.Re[l]*y.Re[l]-x.Im[l]*y.Im[l], x.Re[l]*y.Im[l]+x.Im[l]*y.Re[l]
		}
	}
}

func divGo(dst, a, b []Quad) {
	for i := range dst {
		x, y := pair(a, b, i)
		for l := range Lanes {
			scale := 1 / (y.Re[l]*y.Re[l] + y.Im[l]*y.Im[l])
			re, im := y.Re[l]*scale, y.Im[l]*scale
			dst[i].Re[l], dst[i].Im[l] = x.Re[l]*re+x.Im[l]*im, x.Im[l]*re-x.Re[l]*im
		}
	}
}

func quadExpGo(dst, a []Quad)   { apply(dst, a, cmplx.Exp) }
func quadExpm1Go(dst, a []Quad) { apply(dst, a, expm1) }
func quadLog1pGo(dst, a []Quad) { apply(dst, a, log1p) }
func sqrtGo(dst, a []Quad)      { apply(dst, a, cmplx.Sqrt) }

func apply(dst, a []Quad, f func(complex128) complex128) {
	for i := range Lanes * len(dst) {
		Set(dst, i, f(At(a, i)))
	}
}

func expm1(z complex128) complex128 {
	growth := math.Expm1(real(z))
	sin, cos := math.Sincos(imag(z) / 2)
	twice := 2 * sin * (growth + 1)
	return complex(growth-twice*sin, twice*cos)
}

func log1p(z complex128) complex128 {
	x, y := real(z), imag(z)
	angle := math.Atan2(y, 1+x)
	if excess := x*(2+x) + y*y; excess > -0.5 {
		return complex(math.Log1p(excess)/2, angle)
	}
	return complex(math.Log((1+x)*(1+x)+y*y)/2, angle)
}

func powerSeriesGo(dst []float64, w, c []Quad) {
	for i := 0; i < len(dst); i += Lanes {
		// Four sums at once hide the latency of Horner's rule.
		w0, w1, w2, w3 := At(w, i), At(w, i+1), At(w, i+2), At(w, i+3)
		var s0, s1, s2, s3 complex128
		for j := Lanes*len(c) - 1; j >= 0; j-- {
			term := At(c, j)
			s0, s1, s2, s3 = s0*w0+term, s1*w1+term, s2*w2+term, s3*w3+term
		}
		dst[i], dst[i+1], dst[i+2], dst[i+3] = real(s0), real(s1), real(s2), real(s3)
	}
}

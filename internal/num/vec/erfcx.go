package vec

import (
	"math"
	"sync"
)

// erfcxTerms is the length of the series in [QuadErfcx], which gives it about 14 digits.
const erfcxTerms = 40

var (
	erfcxScale  = math.Sqrt(erfcxTerms / math.Sqrt2)
	erfcxSeries = newErfcxSeries()
)

type erfcxScratch [4][16]Quad

var erfcxScratches = sync.Pool{New: func() any { return new(erfcxScratch) }}

// newErfcxSeries returns twice the Fourier coefficients in θ of (L² + t²) exp(-t²), where t = L tan(θ/2).
func newErfcxSeries() (series [erfcxTerms]Quad) {
	const samples = 2 * erfcxTerms
	for n := range series {
		sum := erfcxScale * erfcxScale
		for k := 1; k < samples; k++ {
			angle := math.Pi * float64(k) / samples
			t := erfcxScale * math.Tan(angle/2)
			sum += 2 * (erfcxScale*erfcxScale + t*t) * math.Exp(-t*t) * math.Cos(float64(n+1)*angle)
		}
		series[n] = Splat(complex(sum/samples, 0))
	}
	return series
}

// QuadErfcx fills dst with exp(a²) erfc(a), which is the Faddeeva function at ia. In the right half-plane it is a
// power series in (L - a)/(L + a): see Weideman (1994), "Computation of the complex error function". In the left it
// is 2 exp(a²) - erfcx(-a).
func QuadErfcx(dst, a []Quad) {
	scratch := erfcxScratches.Get().(*erfcxScratch)
	defer erfcxScratches.Put(scratch)
	for from := 0; from < len(dst); from += len(scratch[0]) {
		n := min(len(scratch[0]), len(dst)-from)
		erfcxBlock(dst[from:from+n], a[from:from+n], scratch[0][:n], scratch[1][:n], scratch[2][:n], scratch[3][:n])
	}
}

func erfcxBlock(dst, a, inverse, ratio, sum, growth []Quad) {
	for i := range Lanes * len(a) {
		z := At(a, i)
		if real(z) < 0 {
			z = -z
		}
		above := complex(erfcxScale+real(z), imag(z))
		size := 1 / (real(above)*real(above) + imag(above)*imag(above))
		one := complex(real(above)*size, -imag(above)*size)
		Set(inverse, i, one)
		Set(ratio, i, complex(2*erfcxScale, 0)*one-1)
	}
	clear(sum)
	for n := erfcxTerms - 1; n >= 0; n-- {
		Mul(sum, sum, ratio)
		Add(sum, sum, erfcxSeries[n:n+1])
	}
	Mul(growth, a, a)
	QuadExp(growth, growth)
	for i := range Lanes * len(a) {
		one := At(inverse, i)
		value := (At(sum, i)*one + 1/math.SqrtPi) * one
		if real(At(a, i)) < 0 {
			value = 2*At(growth, i) - value
		}
		Set(dst, i, value)
	}
}

// Package vec applies elementary functions to whole slices, of real numbers and of complex ones.
//
// Each function is a plain Go loop, and an AVX2 or AVX-512 kernel that replaces it on processors that have those. They
// agree to a few units in the last place. The build tag purego leaves the kernels out, and GODEBUG=cpu.avx512f=off keeps
// to AVX2. A destination may be the same slice as a source, but must not overlap it otherwise.
package vec

//go:generate go run -C gen . -out ../kernels_amd64.s

import "math"

// Exp sets dst[i] to e^x[i].
func Exp(dst, x []float64) { active.exp(dst[:len(x)], x) }

// Log sets dst[i] to the natural logarithm of x[i].
func Log(dst, x []float64) { active.log(dst[:len(x)], x) }

// NormalCDF sets dst[i] to the standard normal distribution function at x[i], with relative accuracy in the lower tail.
func NormalCDF(dst, x []float64) { Normal(dst, dst, x) }

// Normal is [NormalCDF] that also sets pdf[i] to the density at x[i], at no further cost.
func Normal(cdf, pdf, x []float64) { active.normal(cdf[:len(x)], pdf[:len(x)], x) }

// Mills sets dst[i] to Mills' ratio at x[i]: the normal upper tail over the density. It does not underflow with them.
func Mills(dst, x []float64) { active.mills(dst[:len(x)], x) }

// kernels is one implementation of the package. Its functions trust their callers to have checked all lengths.
type kernels struct {
	name string

	exp, log, mills                     func(dst, x []float64)
	normal                              func(cdf, pdf, x []float64)
	add, sub, mul, div                  func(dst, a, b []Quad)
	quadExp, quadExpm1, quadLog1p, sqrt func(dst, a []Quad)
	powerSeries                         func(dst []float64, w, c []Quad)
	stencil                             func(dst, x, y []float64, left, centre, right, slope, intercept float64)
}

var portable = kernels{
	name: "Go",

	exp: expGo, log: logGo, mills: millsGo, normal: normalGo,
	add: addGo, sub: subGo, mul: mulGo, div: divGo,
	quadExp: quadExpGo, quadExpm1: quadExpm1Go, quadLog1p: quadLog1pGo, sqrt: sqrtGo,
	powerSeries: powerSeriesGo, stencil: stencilGo,
}

var active = supported()[len(supported())-1]

func expGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Exp(v)
	}
}

func logGo(dst, x []float64) {
	for i, v := range x {
		if v < 0x1p-1022 { // On some processors math.Log mistakes subnormal numbers.
			dst[i] = math.Log(v*0x1p54) - 54*math.Ln2
		} else {
			dst[i] = math.Log(v)
		}
	}
}

//go:build !purego

package vec

import "golang.org/x/sys/cpu"

// supported returns the implementations that this processor can run, the fastest last.
func supported() []kernels {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return []kernels{portable}
	}
	// The processors that lack VBMI2 are those that lower their clocks for AVX-512.
	if !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ || !cpu.X86.HasAVX512VBMI2 {
		return []kernels{portable, avx2()}
	}
	return []kernels{portable, avx2(), avx512()}
}

func avx2() kernels {
	return kernels{
		name: "AVX2",

		exp: expAVX2, log: logAVX2, mills: millsAVX2, normal: normalAVX2,
		add: addAVX2, sub: subAVX2, mul: mulAVX2, div: divAVX2,
		quadExp: quadExpAVX2, quadExpm1: quadExpm1AVX2, quadLog1p: quadLog1pAVX2, sqrt: sqrtAVX2,
		powerSeries: powerSeriesAVX2, stencil: stencilAVX2,
	}
}

// avx512 widens the kernels on quads, which are most of an option fit.
func avx512() kernels {
	k := avx2()
	k.name, k.powerSeries = "AVX-512", powerSeriesAVX512
	k.add, k.sub, k.mul, k.div = addAVX512, subAVX512, mulAVX512, divAVX512
	k.quadExp, k.quadExpm1, k.quadLog1p, k.sqrt = quadExpAVX512, quadExpm1AVX512, quadLog1pAVX512, sqrtAVX512
	return k
}

// Each kernel equals the function of the same name that ends in Go.

func expAVX2(dst, x []float64)

func logAVX2(dst, x []float64)

func millsAVX2(dst, x []float64)

func normalAVX2(cdf, pdf, x []float64)

func addAVX2(dst, a, b []Quad)

func subAVX2(dst, a, b []Quad)

func mulAVX2(dst, a, b []Quad)

func divAVX2(dst, a, b []Quad)

func quadExpAVX2(dst, a []Quad)

func quadExpm1AVX2(dst, a []Quad)

func quadLog1pAVX2(dst, a []Quad)

func sqrtAVX2(dst, a []Quad)

func powerSeriesAVX2(dst []float64, w, c []Quad)

func stencilAVX2(dst, x, y []float64, left, centre, right, slope, intercept float64)

func addAVX512(dst, a, b []Quad)

func subAVX512(dst, a, b []Quad)

func mulAVX512(dst, a, b []Quad)

func divAVX512(dst, a, b []Quad)

func quadExpAVX512(dst, a []Quad)

func quadExpm1AVX512(dst, a []Quad)

func quadLog1pAVX512(dst, a []Quad)

func sqrtAVX512(dst, a []Quad)

func powerSeriesAVX512(dst []float64, w, c []Quad)

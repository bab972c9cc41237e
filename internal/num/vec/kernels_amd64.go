//go:build !purego

package vec

import "golang.org/x/sys/cpu"

func fastest() kernels {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return portable
	}
	return kernels{
		exp: expAVX2, log: logAVX2, mills: millsAVX2, normal: normalAVX2,
		add: addAVX2, sub: subAVX2, mul: mulAVX2, div: divAVX2,
		quadExp: quadExpAVX2, quadExpm1: quadExpm1AVX2, quadLog1p: quadLog1pAVX2, sqrt: sqrtAVX2,
		powerSeries: powerSeriesAVX2,
	}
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

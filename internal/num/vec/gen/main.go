// Command gen writes the AVX2 and AVX-512 kernels of package vec. Run it with go generate in that package.
package main

import (
	"github.com/mmcloughlin/avo/build"
)

func main() {
	build.ConstraintExpr("amd64,!purego")

	realKernel("exp", []string{"dst"}, func(x vector) []vector { return []vector{exp(x)} })
	realKernel("log", []string{"dst"}, func(x vector) []vector { return []vector{log(x)} })
	realKernel("mills", []string{"dst"}, func(x vector) []vector { return []vector{mills(x)} })
	realKernel("normal", []string{"cdf", "pdf"}, normal)

	quadKernels()
	powerSeriesKernel()
	stencilKernel()

	wide = true
	quadKernels()
	widePowerSeriesKernel()

	build.Generate()
}

func quadKernels() {
	asItLies := func(q quad) quad { return q }
	binaryKernel("add", asItLies, func(a, b quad) quad { return quad{add(a.re, b.re), add(a.im, b.im)} })
	binaryKernel("sub", asItLies, func(a, b quad) quad { return quad{sub(a.re, b.re), sub(a.im, b.im)} })
	binaryKernel("mul", transpose, quadMul)
	binaryKernel("div", transpose, quadDiv)
	unaryKernel("quadExp", quadExp)
	unaryKernel("quadExpm1", quadExpm1)
	unaryKernel("quadLog1p", quadLog1p)
	unaryKernel("sqrt", quadSqrt)
}

package main

import (
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes       = 4
	vectorBytes = 8 * lanes
	quadBytes   = 2 * vectorBytes
)

// begin opens a kernel. Its signature gives a quad as [8]float64, which has the same layout.
func begin(name, parameters string) {
	build.TEXT(name+"AVX2", attr.NOSPLIT, "func("+parameters+")")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func base(slice string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(slice).Base(), build.GP64())}
}

func length(slice string) reg.Register { return build.Load(build.Param(slice).Len(), build.GP64()) }

func advance(m operand.Mem, bytes int) { build.ADDQ(operand.U32(bytes), m.Base) }

// countDown repeats body while count is positive, taking step from it each time.
func countDown(label string, count reg.Register, step int, body func()) {
	build.TESTQ(count, count)
	build.JLE(operand.LabelRef(label + "_done"))
	build.Label(label)
	body()
	build.SUBQ(operand.U8(step), count)
	build.JG(operand.LabelRef(label))
	build.Label(label + "_done")
}

// wholeOrPart runs whole if count fills a vector, and part otherwise.
func wholeOrPart(label string, count reg.Register, whole, part func()) {
	build.CMPQ(count, operand.U8(lanes))
	build.JGE(operand.LabelRef(label + "_whole"))
	part()
	build.JMP(operand.LabelRef(label + "_done"))
	build.Label(label + "_whole")
	whole()
	build.Label(label + "_done")
}

var laneMasks = func() operand.Mem {
	table := build.GLOBL("laneMasks", attr.RODATA|attr.NOPTR)
	for i := range 2 * lanes {
		build.DATA(8*i, operand.U64(uint64(1-i/lanes)<<63))
	}
	return table
}()

// firstLanes returns a mask of the first count lanes.
func firstLanes(count reg.Register) vector {
	table, back := build.GP64(), build.GP64()
	build.LEAQ(laneMasks, table)
	build.MOVQ(count, back)
	build.NEGQ(back)
	return load(operand.Mem{Base: table, Index: back, Scale: 8, Disp: vectorBytes})
}

// realKernel maps f over x. A last, partial vector is masked, so a result does not depend on its place in the slice.
// The first output is stored last.
func realKernel(name string, outputs []string, f func(x vector) []vector) {
	begin(name, strings.Join(outputs, ", ")+", x []float64")
	source, count := base("x"), length("x")
	var targets []operand.Mem
	for _, output := range outputs {
		targets = append(targets, base(output))
	}
	countDown("loop", count, lanes, func() {
		x := build.YMM()
		wholeOrPart("load", count,
			func() { build.VMOVUPD(source, x) },
			func() { build.VMASKMOVPD(source, firstLanes(count), x) })
		advance(source, vectorBytes)
		for i, y := range slices.Backward(f(x)) {
			wholeOrPart("store_"+outputs[i], count,
				func() { build.VMOVUPD(y, targets[i]) },
				func() { build.VMASKMOVPD(y, firstLanes(count), targets[i]) })
			advance(targets[i], vectorBytes)
		}
	})
	end()
}

func loadQuad(m operand.Mem) quad { return quad{load(m), load(m.Offset(vectorBytes))} }

// fillQuads stores one result of next in each quad of dst.
func fillQuads(next func() quad) {
	target := base("dst")
	countDown("loop", length("dst"), 1, func() {
		y := next()
		build.VMOVUPD(y.re, target)
		build.VMOVUPD(y.im, target.Offset(vectorBytes))
		advance(target, quadBytes)
	})
	end()
}

func unaryKernel(name string, f func(a quad) quad) {
	begin(name, "dst, a [][8]float64")
	source := base("a")
	fillQuads(func() quad {
		a := loadQuad(source)
		advance(source, quadBytes)
		return f(a)
	})
}

func binaryKernel(name string, f func(a, b quad) quad) {
	begin(name, "dst, a, b [][8]float64")
	nextA, nextB := reader("a"), reader("b")
	fillQuads(func() quad { return f(nextA(), nextB()) })
}

// reader steps through an operand, or stays in place if that is a single quad.
func reader(slice string) func() quad {
	source, stride, none := base(slice), build.GP64(), build.GP64()
	build.MOVQ(operand.U32(quadBytes), stride)
	build.XORQ(none, none)
	build.CMPQ(length(slice), operand.U8(1))
	build.CMOVQEQ(none, stride)
	return func() quad {
		q := loadQuad(source)
		build.ADDQ(stride, source.Base)
		return q
	}
}

// powerSeriesKernel runs Horner's rule at four quads of points at once, which keeps two FMA units busy.
func powerSeriesKernel() {
	const batch = 4
	begin("powerSeries", "dst []float64, w, c [][8]float64")
	target, points := base("dst"), base("w")
	countDown("points", length("w"), batch, func() {
		var sums [batch]quad
		var sines [batch]vector
		for i := range batch {
			sums[i], sines[i] = quad{constant(0), constant(0)}, load(points.Offset(i*quadBytes+vectorBytes))
		}
		terms, count, size := base("c"), length("c"), build.GP64()
		build.IMUL3Q(operand.U8(quadBytes), count, size)
		build.ADDQ(size, terms.Base)
		countDown("terms", count, 1, func() {
			build.SUBQ(operand.U8(quadBytes), terms.Base)
			for lane := lanes - 1; lane >= 0; lane-- {
				for i, sum := range sums {
					hornerStep(sum, points.Offset(i*quadBytes), sines[i], terms.Offset(8*lane))
				}
			}
		})
		for i, sum := range sums {
			build.VMOVUPD(sum.re, target.Offset(i*vectorBytes))
		}
		advance(target, batch*vectorBytes)
		advance(points, batch*quadBytes)
	})
	end()
}

// hornerStep replaces sum by sum (cos + i sin) + term.
func hornerStep(sum quad, cosine operand.Mem, sin vector, term operand.Mem) {
	cos, re := load(cosine), broadcast(term)
	build.VFNMADD231PD(sum.im, sin, re)
	build.VFMADD213PD(broadcast(term.Offset(vectorBytes)), cos, sum.im)
	build.VFMADD231PD(sum.re, sin, sum.im)
	build.VFMADD213PD(re, cos, sum.re)
}

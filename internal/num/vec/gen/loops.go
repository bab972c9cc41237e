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
	suffix := "AVX2"
	if wide {
		suffix = "AVX512"
	}
	build.TEXT(name+suffix, attr.NOSPLIT, "func("+parameters+")")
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
	if wide {
		fillPairs([]string{"a"}, transpose, func(args []quad) quad { return f(args[0]) })
		return
	}
	source := base("a")
	fillQuads(func() quad {
		a := loadQuad(source)
		advance(source, quadBytes)
		return f(a)
	})
}

// binaryKernel takes the layout that f needs of a wide quad.
func binaryKernel(name string, layout func(quad) quad, f func(a, b quad) quad) {
	begin(name, "dst, a, b [][8]float64")
	if wide {
		fillPairs([]string{"a", "b"}, layout, func(args []quad) quad { return f(args[0], args[1]) })
		return
	}
	nextA, nextB := reader("a"), reader("b")
	fillQuads(func() quad { return f(nextA(), nextB()) })
}

// strideOf returns the bytes from one quad of an operand to the next, which are none if it is a single quad.
func strideOf(slice string) reg.Register {
	stride, none := build.GP64(), build.GP64()
	build.MOVQ(operand.U32(quadBytes), stride)
	build.XORQ(none, none)
	build.CMPQ(length(slice), operand.U8(1))
	build.CMOVQEQ(none, stride)
	return stride
}

// reader steps through an operand.
func reader(slice string) func() quad {
	source, stride := base(slice), strideOf(slice)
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
		backwardOverTerms(func(_ int, term operand.Mem) {
			for i, sum := range sums {
				hornerStep(sum, quad{load(points.Offset(i * quadBytes)), sines[i]}, broadcastQuad(term))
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

// backwardOverTerms gives body the lane and the address of each term of c, from the last to the first.
func backwardOverTerms(body func(lane int, term operand.Mem)) {
	terms, count, size := base("c"), length("c"), build.GP64()
	build.IMUL3Q(operand.U8(quadBytes), count, size)
	build.ADDQ(size, terms.Base)
	countDown("terms", count, 1, func() {
		build.SUBQ(operand.U8(quadBytes), terms.Base)
		for lane := lanes - 1; lane >= 0; lane-- {
			body(lane, terms.Offset(8*lane))
		}
	})
}

func broadcastQuad(m operand.Mem) quad { return quad{broadcast(m), broadcast(m.Offset(vectorBytes))} }

// hornerStep replaces sum by sum w + term, and spoils term.
func hornerStep(sum, w, term quad) {
	build.VFNMADD231PD(sum.im, w.im, term.re)
	build.VFMADD213PD(term.im, w.re, sum.im)
	build.VFMADD231PD(sum.re, w.im, sum.im)
	build.VFMADD213PD(term.re, w.re, sum.re)
}

// stencilKernel needs at least one whole vector. Its last vector overlaps the one before, in place of a mask.
func stencilKernel() {
	begin("stencil", "dst, x, y []float64, left, centre, right, slope, intercept float64")
	index, last := build.GP64(), length("dst")
	indexed := func(slice string) operand.Mem { return base(slice).Idx(index, 8) }
	target, x, y := indexed("dst"), indexed("x"), indexed("y")
	scalar := func(name string) vector { return emit(build.VBROADCASTSD, build.Load(build.Param(name), build.XMM())) }
	left, centre, right, slope, intercept := scalar("left"), scalar("centre"), scalar("right"), scalar("slope"), scalar("intercept")
	apply := func() {
		sum, floor := emit(build.VMULPD, x, left), load(y)
		build.VFMADD231PD(x.Offset(8), centre, sum)
		build.VFMADD231PD(x.Offset(16), right, sum)
		build.VFMADD213PD(intercept, slope, floor)
		build.VMOVUPD(atLeast(sum, floor), target)
	}
	build.XORQ(index, index)
	build.SUBQ(operand.U8(lanes), last)
	build.Label("loop")
	apply()
	build.ADDQ(operand.U8(lanes), index)
	build.CMPQ(index, last)
	build.JL(operand.LabelRef("loop"))
	build.MOVQ(last, index)
	apply()
	end()
}

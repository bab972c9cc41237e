package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// wide says that the kernel being written is for AVX-512. A vector then holds the real parts of two quads, or their
// imaginary parts, and goes through the same arithmetic as under AVX2.
var wide bool

// A pair is where two quads are. A last, odd quad is paired with itself.
type pair [2]operand.Mem

func (p pair) load() quad { return quad{load(p[0]), load(p[1])} }

func (p pair) store(q quad) {
	build.VMOVUPD(q.re, p[0])
	build.VMOVUPD(q.im, p[1])
}

// transpose turns two quads as they lie in memory into their real and their imaginary parts, and back.
func transpose(q quad) quad {
	const lowHalves, highHalves = 0x44, 0xee
	return quad{emit(build.VSHUFF64X2, operand.U8(lowHalves), q.im, q.re), emit(build.VSHUFF64X2, operand.U8(highHalves), q.im, q.re)}
}

// fillPairs is fillQuads for f of some operands, two quads at a time. The layout is applied to all that goes in and out.
func fillPairs(operands []string, layout func(quad) quad, f func(args []quad) quad) {
	target, count, none := base("dst"), length("dst"), build.GP64()
	build.XORQ(none, none)
	var sources []operand.Mem
	var strides []reg.Register
	for _, slice := range operands {
		sources, strides = append(sources, base(slice)), append(strides, strideOf(slice))
	}
	gap := build.GP64()
	build.MOVQ(operand.U32(quadBytes), gap)
	countDown("loop", count, 2, func() {
		build.CMPQ(count, operand.U8(1))
		build.CMOVQEQ(none, gap)
		var args []quad
		for i, source := range sources {
			build.ANDQ(gap, strides[i])
			args = append(args, layout(pair{source, source.Idx(strides[i], 1)}.load()))
			build.LEAQ(source.Idx(strides[i], 2), source.Base)
		}
		pair{target, target.Idx(gap, 1)}.store(layout(f(args)))
		advance(target, 2*quadBytes)
	})
	end()
}

// widePowerSeriesKernel has only two vectors of points, too few to hide the latency of Horner's rule. So each lane of
// the terms has a sum of its own, in the fourth power of the point, and the four are combined at the end.
func widePowerSeriesKernel() {
	const batch = 2
	begin("powerSeries", "dst []float64, w, c [][8]float64")
	target, points := base("dst"), base("w")
	countDown("points", length("w"), 2*batch, func() {
		var w, fourth [batch]quad
		var sums [batch][lanes]quad
		for i := range batch {
			first := points.Offset(2 * i * quadBytes)
			w[i] = transpose(pair{first, first.Offset(quadBytes)}.load())
			square := quadMul(w[i], w[i])
			fourth[i] = quadMul(square, square)
			for lane := range lanes {
				sums[i][lane] = quad{constant(0), constant(0)}
			}
		}
		backwardOverTerms(func(lane int, term operand.Mem) {
			for i := range batch {
				hornerStep(sums[i][lane], fourth[i], broadcastQuad(term))
			}
		})
		for i := range batch {
			total := sums[i][lanes-1]
			for lane := lanes - 2; lane >= 0; lane-- {
				hornerStep(total, w[i], sums[i][lane])
			}
			build.VMOVUPD(total.re, target.Offset(i*quadBytes))
		}
		advance(target, batch*quadBytes)
		advance(points, 2*batch*quadBytes)
	})
	end()
}

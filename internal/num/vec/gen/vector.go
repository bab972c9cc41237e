package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vector is a register of four float64, or of eight if [wide]. The functions on it emit instructions and leave their arguments intact, so
// that a kernel reads like the formula that it computes.
type vector = reg.VecVirtual

var pool = map[uint64]operand.Mem{}

func newVector() vector {
	if wide {
		return build.ZMM()
	}
	return build.YMM()
}

// bits returns a bit pattern in every lane.
func bits(pattern uint64) vector {
	if _, ok := pool[pattern]; !ok {
		pool[pattern] = build.GLOBL(fmt.Sprintf("c%016x", pattern), attr.RODATA|attr.NOPTR)
		build.DATA(0, operand.U64(pattern))
	}
	return broadcast(pool[pattern])
}

func constant(x float64) vector { return bits(math.Float64bits(x)) }

// emit runs an instruction whose last operand is a new register.
func emit(instruction func(...operand.Op), sources ...operand.Op) vector {
	result := newVector()
	instruction(append(sources, result)...)
	return result
}

func broadcast(m operand.Mem) vector { return emit(build.VBROADCASTSD, m) }
func load(from operand.Op) vector    { return emit(build.VMOVUPD, from) }

func add(a, b vector) vector { return emit(build.VADDPD, b, a) }
func sub(a, b vector) vector { return emit(build.VSUBPD, b, a) }
func mul(a, b vector) vector { return emit(build.VMULPD, b, a) }
func div(a, b vector) vector { return emit(build.VDIVPD, b, a) }
func and(a, b vector) vector { return emit(build.VANDPD, b, a) }
func or(a, b vector) vector  { return emit(build.VORPD, b, a) }
func sqrt(a vector) vector   { return emit(build.VSQRTPD, a) }
func abs(a vector) vector    { return and(a, bits(1<<63-1)) }
func sign(a vector) vector   { return and(a, bits(1<<63)) }

// atLeast and atMost pass on a NaN in x.
func atLeast(x, limit vector) vector { return emit(build.VMAXPD, x, limit) }
func atMost(x, limit vector) vector  { return emit(build.VMINPD, x, limit) }

func round(a vector) vector {
	const toNearestQuietly = 8
	if wide {
		return emit(build.VRNDSCALEPD, operand.U8(toNearestQuietly), a)
	}
	result := newVector()
	build.VROUNDPD(operand.U8(toNearestQuietly), a, result)
	return result
}

// mulAdd returns a b + c, rounded once.
func mulAdd(a, b, c vector) vector {
	result := load(c)
	build.VFMADD231PD(a, b, result)
	return result
}

// subMul returns c - a b, rounded once.
func subMul(c, a, b vector) vector {
	result := load(c)
	build.VFNMADD231PD(a, b, result)
	return result
}

// less returns a mask of the lanes where a < b, which is false for NaN.
func less(a, b vector) vector {
	const lessQuietly = 0x11
	if !wide {
		return emit(build.VCMPPD, operand.U8(lessQuietly), b, a)
	}
	flags, mask := build.K(), newVector()
	build.VCMPPD(operand.U8(lessQuietly), b, a, flags)
	build.VPMOVM2Q(flags, mask)
	return mask
}

// choose returns yes in the lanes where the sign bit of mask is set, and no elsewhere.
func choose(mask, yes, no vector) vector {
	if wide {
		flags := build.K()
		build.VPMOVQ2M(mask, flags)
		return emit(build.VBLENDMPD, yes, no, flags)
	}
	result := newVector()
	build.VBLENDVPD(mask, yes, no, result)
	return result
}

// polynomial sums n terms of rising powers of x. Its even and odd halves run side by side, to halve the latency.
func polynomial(x vector, n int, coefficient func(power int) vector) vector {
	square := mul(x, x)
	var halves [2]vector
	for power := n - 1; power >= 0; power-- {
		if half := &halves[power%2]; *half == nil {
			*half = coefficient(power)
		} else {
			build.VFMADD213PD(coefficient(power), square, *half)
		}
	}
	build.VFMADD231PD(halves[1], x, halves[0])
	return halves[0]
}

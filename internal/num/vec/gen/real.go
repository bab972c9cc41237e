package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

const (
	mantissaBits = 52
	exponentBias = 1023
	// ln2Tail and piTail are what rounding to float64 takes from ln 2 and from pi.
	ln2Tail = 2.3190468138462996e-17
	piTail  = 1.2246467991473532e-16
)

func factorial(n int) float64 { return math.Gamma(float64(n + 1)) }

func alternate(n int) float64 { return float64(1 - n%2*2) }

// powerOfTwo returns 2^n for whole n. Adding 2^52 moves the biased exponent into the low bits.
func powerOfTwo(n vector) vector {
	return emit(build.VPSLLQ, operand.U8(mantissaBits), add(n, constant(1<<mantissaBits+exponentBias)))
}

// reduceExp returns whole n and small p such that e^x = 2^n (1 + p).
func reduceExp(x vector, lowest float64) (n, p vector) {
	x = atMost(atLeast(x, constant(lowest)), constant(710))
	n = round(mul(x, constant(math.Log2E)))
	r := subMul(subMul(x, n, constant(math.Ln2)), n, constant(ln2Tail))
	series := polynomial(r, 12, func(i int) vector { return constant(1 / factorial(i+2)) })
	return n, mulAdd(mul(r, r), series, r)
}

// exp scales in two steps, so that it overflows and underflows where it should.
func exp(x vector) vector {
	n, p := reduceExp(x, -746)
	half := round(mul(n, constant(0.5)))
	scale := powerOfTwo(half)
	return mul(mulAdd(p, scale, scale), powerOfTwo(sub(n, half)))
}

func expm1(x vector) vector {
	n, p := reduceExp(x, -100)
	scale := powerOfTwo(n)
	return mulAdd(p, scale, sub(scale, constant(1)))
}

func log(x vector) vector {
	subnormal := less(x, constant(0x1p-1022))
	scaled := choose(subnormal, mul(x, constant(0x1p54)), x)
	result := sub(logOfNormal(scaled), and(subnormal, constant(54*math.Ln2)))
	zero := constant(0)
	result = choose(less(zero, x), result, constant(math.Inf(-1)))
	result = choose(less(x, constant(math.Inf(1))), result, x)
	return or(result, less(x, zero)) // A full mask is a NaN.
}

// logOfNormal writes x as 2^n (1 + f) with 1 + f within a factor sqrt 2 of 1, and sums ln(1 + f) = 2 atanh(f/(2 + f)).
func logOfNormal(x vector) vector {
	lowest := math.Float64bits(math.Sqrt2 / 2)
	shifted := emit(build.VPADDQ, bits(math.Float64bits(1)-lowest), x)
	biased := or(emit(build.VPSRLQ, operand.U8(mantissaBits), shifted), constant(1<<mantissaBits))
	n := sub(biased, constant(1<<mantissaBits+exponentBias))
	f := sub(emit(build.VPADDQ, bits(lowest), and(shifted, bits(1<<mantissaBits-1))), constant(1))
	s := div(f, add(f, constant(2)))
	square := mul(s, s)
	series := polynomial(square, 10, func(i int) vector { return constant(2 / float64(2*i+3)) })
	return mulAdd(n, constant(math.Ln2), subMul(f, s, subMul(f, square, series)))
}

// halfAngle returns the sine and cosine of y/2, or the negatives of both.
func halfAngle(y vector) (sin, cos vector) {
	half := mul(y, constant(0.5))
	n := round(mul(y, constant(0.5/math.Pi)))
	r := subMul(subMul(half, n, constant(math.Pi)), n, constant(piTail))
	square := mul(r, r)
	series := polynomial(square, 10, func(i int) vector { return constant(-alternate(i) / factorial(2*i+3)) })
	sin = mulAdd(mul(r, square), series, r)
	return sin, polynomial(square, 11, func(i int) vector { return constant(alternate(i) / factorial(2*i)) })
}

// atan2 folds the angle into [-pi/8, pi/8] and sums Gregory's series there.
func atan2(y, x vector) vector {
	absX, absY := abs(x), abs(y)
	low, high := atMost(absY, absX), atLeast(absY, absX)
	steep := less(absX, absY)
	wide := less(mul(high, constant(math.Sqrt2-1)), low)
	t := div(sub(low, and(wide, high)), add(high, and(wide, low)))
	square := mul(t, t)
	series := polynomial(square, 19, func(i int) vector { return constant(-alternate(i) / float64(2*i+3)) })
	angle := add(mulAdd(mul(t, square), series, t), and(wide, constant(math.Pi/4)))
	angle = choose(steep, sub(constant(math.Pi/2), angle), angle)
	angle = choose(x, sub(constant(math.Pi), angle), angle)
	return or(angle, sign(y))
}

func millsOfPositive(t vector) vector {
	table := operand.NewDataAddr(operand.Symbol{Name: "·millsSeries"}, 0)
	q := div(constant(1), add(t, constant(5)))
	y := subMul(constant(1), q, constant(10))
	return mul(q, polynomial(y, 24, func(i int) vector { return broadcast(table.Offset(8 * i)) }))
}

// gaussian returns scale exp(rate t²), corrected for the rounding of t².
func gaussian(t vector, rate, scale float64) vector {
	t = atMost(t, constant(40))
	square := mul(t, t)
	excess := subMul(square, t, t)
	return mul(exp(mul(square, constant(rate))), subMul(constant(scale), excess, constant(rate*scale)))
}

func normal(x vector) []vector {
	t := abs(x)
	pdf := gaussian(t, -0.5, 1/(math.Sqrt2*math.SqrtPi))
	tail := mul(pdf, millsOfPositive(t))
	return []vector{choose(x, tail, sub(constant(1), tail)), pdf}
}

func mills(x vector) vector {
	t := abs(x)
	ratio := millsOfPositive(t)
	// Most arguments are positive, and need no exponential.
	build.VTESTPD(x, x)
	build.JZ(operand.LabelRef("positive"))
	build.VBLENDVPD(x, sub(gaussian(t, 0.5, math.Sqrt2*math.SqrtPi), ratio), ratio, ratio)
	build.Label("positive")
	return ratio
}

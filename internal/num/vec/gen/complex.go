package main

// A quad is four complex numbers.
type quad struct{ re, im vector }

func quadMul(a, b quad) quad {
	return quad{subMul(mul(a.re, b.re), a.im, b.im), mulAdd(a.re, b.im, mul(a.im, b.re))}
}

func norm(a quad) vector { return mulAdd(a.re, a.re, mul(a.im, a.im)) }

func quadDiv(a, b quad) quad {
	scale := div(constant(1), norm(b))
	re, im := mul(b.re, scale), mul(b.im, scale)
	return quad{mulAdd(a.re, re, mul(a.im, im)), subMul(mul(a.im, re), a.re, im)}
}

// rotate returns base + modulus (e^(iy) - 1), by cos y - 1 = -2 sin²(y/2).
func rotate(base, modulus, y vector) quad {
	sin, cos := halfAngle(y)
	twice := mul(add(sin, sin), modulus)
	return quad{subMul(base, twice, sin), mul(twice, cos)}
}

func quadExp(a quad) quad {
	modulus := exp(a.re)
	return rotate(modulus, modulus, a.im)
}

func quadExpm1(a quad) quad {
	growth := expm1(a.re)
	return rotate(growth, add(growth, constant(1)), a.im)
}

func quadLog1p(a quad) quad {
	shifted := quad{add(a.re, constant(1)), a.im}
	square := norm(shifted)
	// Near a = 0, add back what rounding took from |1 + a|² - 1. There 1/square is close enough to 2 - square.
	excess := mulAdd(a.re, add(a.re, constant(2)), mul(a.im, a.im))
	rounded := sub(square, constant(1))
	lost := and(less(abs(rounded), constant(0.25)), mul(sub(excess, rounded), sub(constant(2), square)))
	re := mul(add(logOfNormal(square), lost), constant(0.5))
	re = mulAdd(square, constant(0), re) // Keeps a NaN or an infinity from looking finite.
	return quad{re, atan2(shifted.im, shifted.re)}
}

func quadSqrt(a quad) quad {
	large := sqrt(mul(add(sqrt(norm(a)), abs(a.re)), constant(0.5)))
	small := div(abs(a.im), atLeast(add(large, large), constant(1e-300)))
	return quad{choose(a.re, small, large), or(choose(a.re, large, small), sign(a.im))}
}

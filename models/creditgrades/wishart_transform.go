package creditgrades

import "math"

// matrix is [[a, b], [c, d]].
type matrix struct{ a, b, c, d float64 }

var identity = matrix{a: 1, d: 1}

func covariance(first, second, correlation float64) matrix {
	cross := correlation * math.Sqrt(first*second)
	return matrix{first, cross, cross, second}
}

func (m matrix) add(n matrix) matrix    { return matrix{m.a + n.a, m.b + n.b, m.c + n.c, m.d + n.d} }
func (m matrix) scale(s float64) matrix { return matrix{s * m.a, s * m.b, s * m.c, s * m.d} }
func (m matrix) transpose() matrix      { return matrix{m.a, m.c, m.b, m.d} }
func (m matrix) trace() float64         { return m.a + m.d }
func (m matrix) det() float64           { return m.a*m.d - m.b*m.c }
func (m matrix) inverse() matrix        { return matrix{m.d, -m.b, -m.c, m.a}.scale(1 / m.det()) }
func (m matrix) norm() float64          { return math.Abs(m.a) + math.Abs(m.b) + math.Abs(m.c) + math.Abs(m.d) }

func (m matrix) mul(n matrix) matrix {
	return matrix{m.a*n.a + m.b*n.c, m.a*n.b + m.b*n.d, m.c*n.a + m.d*n.c, m.c*n.b + m.d*n.d}
}

// wishartProcess holds the matrices of a [Wishart].
type wishartProcess struct {
	beta        float64
	m, v, start matrix
}

// logLaplace returns ln E[exp(-∫ Tr(CΣ) dt)] = -Tr(XΣ(0)) - β ∫ Tr(VX) dt, where
//
//	dX/dt = XM + M'X - 2XVX + C,    X(0) = 0
//
// One matrix exponential over the whole time overflows, so it solves over a short step and doubles that.
func (w wishartProcess) logLaplace(c matrix, years float64) float64 {
	_, doublings := math.Frexp(4 * years * (w.m.norm() + math.Sqrt(2*w.v.norm()*c.norm())))
	doublings = max(doublings, 0)
	step := math.Ldexp(years, -doublings)
	f11, f12, f21 := hamiltonianExp(w.m.scale(-step), w.v.scale(2*step), c.scale(step))
	e := f11.inverse()
	g, x, integral := e.mul(f12), f21.mul(e), (math.Log(f11.det())+step*w.m.trace())/2
	for range doublings {
		joined := identity.add(g.mul(x))
		inverse := joined.inverse()
		forward := e.mul(inverse)
		integral = 2*integral + math.Log(joined.det())/2
		g, x, e = g.add(forward.mul(g).mul(e.transpose())), x.add(e.transpose().mul(x).mul(inverse).mul(e)), forward.mul(e)
	}
	return -x.mul(w.start).trace() - w.beta*integral
}

// hamiltonianExp returns three blocks of the exponential of H = [[a, b], [c, -a']], for a small H with b and c
// symmetric. Its eigenvalues come in opposite pairs, so H⁴ = sH² - qI, and Taylor's series is a cubic in H.
func hamiltonianExp(a, b, c matrix) (f11, f12, f21 matrix) {
	const pairsOfTerms = 7
	d := a.transpose().scale(-1)
	square11, square12, square21 := a.mul(a).add(b.mul(c)), a.mul(b).add(b.mul(d)), c.mul(a).add(d.mul(c))
	s := square11.trace()
	q := (s*s - square11.mul(square11).add(square12.mul(square21)).trace()) / 2
	// The series is even0 + odd0 H + even2 H² + odd2 H³, and the term H^2n/(2n)! is plain + squared H².
	var even0, even2, odd0, odd2 float64
	plain, squared := 1.0, 0.0
	for n := range pairsOfTerms {
		next := 1 / float64(2*n+1)
		even0, even2, odd0, odd2 = even0+plain, even2+squared, odd0+next*plain, odd2+next*squared
		next /= float64(2*n + 2)
		plain, squared = -q*squared*next, (plain+s*squared)*next
	}
	left, right := identity.scale(even2).add(a.scale(odd2)), b.scale(odd2)
	f11 = identity.scale(even0).add(a.scale(odd0)).add(left.mul(square11)).add(right.mul(square21))
	f12 = b.scale(odd0).add(left.mul(square12)).add(right.mul(square11.transpose()))
	f21 = c.scale(odd0).add(c.scale(odd2).mul(square11)).add(identity.scale(even2).add(d.scale(odd2)).mul(square21))
	return f11, f12, f21
}

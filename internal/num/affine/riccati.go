// Package affine holds the square-root diffusion that variances, clocks, short rates and default intensities follow:
// the Riccati equation of its transforms, and a simulation step.
package affine

import "github.com/recal/recal/internal/num/formula"

// tiny keeps a quotient at its limit where both of its parts vanish, and is lost to rounding everywhere else.
const tiny = 1e-100

// Riccati is the equation y' = C - B y + Sigma² y²/2.
//
// If dx = B (theta - x) dt + Sigma sqrt(x) dW, then ln E[exp(C ∫x dt + y(0) x(t))] = x(0) y(t) + B theta ∫y dt.
// Jumps in x of intensity λ, whose sizes are exponential with mean m, add λ (∫dt/(1 - m y) - t).
type Riccati struct{ C, B, Sigma formula.Expr }

// Solution is the solution of a [Riccati] equation up to some time.
type Solution struct {
	// End is y(t), and Integral is ∫y dt from 0 to t.
	End, Integral formula.Expr

	years, start, q, d, limit, g formula.Expr
}

// Solve is [Riccati.SolveFrom] with y(0) = 0.
func (r Riccati) Solve(years formula.Expr) Solution { return r.SolveFrom(years.Constant(0), years) }

// SolveFrom solves the equation from y(0) = start. With q = Sigma²/2,
//
//	d = sqrt(B² - 4 q C),  limit = 2C/(B + d),  g = (start - limit) (1 - exp(-d t))/d,
//	y = start + g (q (start - limit) - d)/(1 - q g),  ∫y = limit t - ln(1 - q g)/q.
//
// With exp(-d t), the logarithm never crosses its branch cut: see Albrecher, Mayer, Schoutens and Tistaert (2007),
// "The little Heston trap". Nothing cancels as Sigma goes to 0, and it may be 0.
func (r Riccati) SolveFrom(start, years formula.Expr) Solution {
	q := r.Sigma.Mul(r.Sigma).Times(0.5).Plus(tiny)
	d := r.B.Mul(r.B).Sub(q.Times(4).Mul(r.C)).Sqrt().Plus(tiny)
	limit := r.C.Div(r.B.Add(d).Times(0.5).Plus(tiny))
	gap := limit.Sub(start)
	g := gap.Mul(d.Mul(years.Times(-1)).Expm1().Div(d))
	excess := q.Times(-1).Mul(g)
	return Solution{
		End:      start.Sub(g.Mul(q.Mul(gap).Add(d)).Div(excess.Plus(1))),
		Integral: limit.Mul(years).Sub(excess.Log1p().Mul(q.Inv())),
		years:    years, start: start, q: q, d: d, limit: limit, g: g,
	}
}

// Jumps returns ∫dt/(a - m y), which is what jumps of exponential size bring to a transform. With p = a - m limit
// and x = g (m d - p q)/(a - m start), it is t/p + m g ln(1 + x)/(x p (a - m start)). The mean size m may be 0.
func (s Solution) Jumps(a, m formula.Expr) formula.Expr {
	p, share := a.Sub(m.Mul(s.limit)), s.g.Div(a.Sub(m.Mul(s.start)).Positive())
	x := share.Mul(m.Mul(s.d).Sub(p.Mul(s.q))).Plus(tiny)
	return s.years.Add(m.Mul(share).Mul(x.Log1p().Div(x))).Div(p)
}

// Exponent returns level y(t) + kappa theta ∫y dt: the logarithm of the transform of a diffusion that starts at level
// and reverts to theta at the rate kappa.
func (s Solution) Exponent(level, kappa, theta formula.Expr) formula.Expr {
	return level.Mul(s.End).Add(kappa.Mul(theta).Mul(s.Integral))
}

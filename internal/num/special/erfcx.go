package special

import "math"

// Erfcx returns exp(x²) erfc(x), which neither underflows nor loses digits as x grows. It uses the rational
// approximations of Cody (1969), "Rational Chebyshev approximations for the error function".
func Erfcx(x float64) float64 {
	const inverseSqrtPi = 1 / math.SqrtPi
	switch {
	case x > 4:
		z := 1 / (x * x)
		p := ((((1.63153871373020978e-2*z+3.05326634961232344e-1)*z+3.60344899949804439e-1)*z+
			1.25781726111229246e-1)*z+1.60837851487422766e-2)*z + 6.58749161529837803e-4
		q := ((((z+2.56852019228982242)*z+1.87295284992346047)*z+5.27905102951428412e-1)*z+
			6.05183413124413191e-2)*z + 2.33520497626869185e-3
		return (inverseSqrtPi - z*p/q) / x
	case x > 0.46875:
		p := (((((((2.15311535474403846e-8*x+5.64188496988670089e-1)*x+8.88314979438837594)*x+
			6.61191906371416295e1)*x+2.98635138197400131e2)*x+8.81952221241769090e2)*x+
			1.71204761263407058e3)*x+2.05107837782607147e3)*x + 1.23033935479799725e3
		q := (((((((x+1.57449261107098347e1)*x+1.17693950891312499e2)*x+5.37181101862009858e2)*x+
			1.62138957456669019e3)*x+3.29079923573345963e3)*x+4.36261909014324716e3)*x+
			3.43936767414372164e3)*x + 1.23033935480374942e3
		return p / q
	default:
		return math.Exp(x*x) * math.Erfc(x)
	}
}

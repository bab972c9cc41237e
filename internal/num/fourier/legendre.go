package fourier

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/recal/recal/internal/num/vec"
)

// order is how many nodes a panel has, and how many terms its series.
const order = 16

// legendreRule turns values at the Gauss-Legendre nodes of [-1, 1] into the Legendre series through them.
type legendreRule struct {
	nodes [order]float64
	// projections[n][i] is (n + 1/2) w_i P_n(t_i).
	projections [order][order]float64
}

var legendre = newLegendreRule()

func newLegendreRule() *legendreRule {
	var rule legendreRule
	var weights [order]float64
	quad.Legendre{}.FixedLocations(rule.nodes[:], weights[:], -1, 1)
	for i, t := range rule.nodes {
		previous, current := 0.0, 1.0
		for n := range order {
			degree := float64(n)
			rule.projections[n][i] = (degree + 0.5) * weights[i] * current
			previous, current = current, ((2*degree+1)*t*current-degree*previous)/(degree+1)
		}
	}
	return &rule
}

// expand folds the values about the middle first, since each polynomial is even or odd.
func (r *legendreRule) expand(series *[order]complex128, values []vec.Quad) {
	var folded [2][order / 2]complex128
	for i := range order / 2 {
		a, b := vec.At(values, i), vec.At(values, order-1-i)
		folded[0][i], folded[1][i] = a+b, a-b
	}
	for n := range series {
		var re, im float64
		for i, value := range &folded[n%2] {
			re += r.projections[n][i] * real(value)
			im += r.projections[n][i] * imag(value)
		}
		series[n] = complex(re, im)
	}
}

// sphericalBessel sets j[n] to the spherical Bessel function j_n(x). From |x| = 6 on it recurs upwards, which loses
// up to four digits of the highest orders: those multiply the smallest terms of a series.
func sphericalBessel(j *[order]float64, x float64) {
	if math.Abs(x) >= 6 {
		sin, cos := math.Sincos(x)
		inverse := 1 / x
		j[0] = sin * inverse
		j[1] = (j[0] - cos) * inverse
		for n := 2; n < order; n++ {
			j[n] = float64(2*n-1)*inverse*j[n-1] - j[n-2]
		}
		return
	}
	// Miller's downward recurrence on j_n/x^n, scaled by sin x = x j_0 and cos x = j_0 - x j_1.
	above, current := 0.0, 1.0
	for n := order + 6; n > 0; n-- {
		above, current = current, float64(2*n+1)*current-x*x*above
		if n <= order {
			j[n-1] = current
		}
	}
	sin, cos := x*current, current-x*x*above
	scale := 1 / math.Sqrt(sin*sin+cos*cos)
	for n := range j {
		j[n] *= scale
		scale *= x
	}
}

// Package images prices claims on a firm whose log assets are a Brownian motion, with drift -1/2, run on an independent
// clock and stopped at a barrier. The clock is the integrated variance, and enters through its Laplace transform L:
//
//	J(y) = (1/π) ∫ L((k² + 1/4)/2) cos(ky) / (k² + 1/4) dk
//	call = 1 - (d + K) exp(y/2) (J(y) - J(y - 2b)),    b = -ln(1 + K/d),  y = x + b
//	survival = -2 exp(x/2) J'(x)
//
// Money is in units of the share's forward, d is the barrier, and x = -ln(leverage) is the distance to it.
//
// See Sepp (2006), "Extended CreditGrades model with stochastic volatility and jumps", and Arian (2010), "Financial
// engineering of the stochastic correlation in credit risk models", section 3.4.
package images

import (
	"math"

	"github.com/recal/recal/internal/num/vec"
)

// Transform writes ln L at each argument, in a row for each of the times in years.
type Transform func(dst, arguments, years []float64)

// A reflection places a strike and its image in the barrier: y and y - 2b. Its size is d + K.
type reflection struct{ direct, image, size float64 }

func reflect(strike, distance float64) reflection {
	barrier := 1 / math.Expm1(distance)
	b := -math.Log1p(strike / barrier)
	return reflection{distance + b, distance - b, barrier + strike}
}

// ConstantCalls adds to dst a weight times the calls under a clock that is known, and is the square of totalVol. With
// c(y) = e^y N(y/w + w/2) - N(y/w - w/2), a call is (d + K) (c(y) - exp(x) c(2b - y)).
func ConstantCalls(dst, strikes []float64, distance, totalVol, weight float64) {
	barrier, cover, half := 1/math.Expm1(distance), math.Exp(distance), totalVol/2
	n := len(strikes)
	scratch := make([]float64, 5*n)
	logs, normals := scratch[:n], scratch[n:]
	for i, strike := range strikes {
		logs[i] = 1 + strike/barrier
	}
	vec.Log(logs, logs)
	for i, minusB := range logs {
		direct, image := (distance-minusB)/totalVol, -(distance+minusB)/totalVol
		normals[4*i], normals[4*i+1], normals[4*i+2], normals[4*i+3] = direct+half, direct-half, image+half, image-half
	}
	vec.NormalCDF(normals, normals)
	for i, strike := range strikes {
		at := normals[4*i:]
		dst[i] += weight * (barrier*(cover*at[0]-at[2]) - (barrier+strike)*(at[1]-cover*at[3]))
	}
}

package vec

import "math"

// millsSeries is the Chebyshev interpolant of (t + 5) R(t), where R is Mills' ratio, in rising powers of
// y = (t - 5)/(t + 5). That map takes all t >= 0 to [-1, 1). The kernels read the same table.
var millsSeries = [24]float64{
	1.9280810471531575, -1.66786659518896, 1.2415470615738775, -0.7859110755465564,
	0.4136447157321585, -0.17325473408686237, 0.05212550242204108, -0.007503282824110726,
	-0.001999962068763271, 0.0013658591836822514, -0.00014883252059344195, -0.00012473575030704642,
	4.1812674011026156e-05, 9.975019887056722e-06, -6.940506858753588e-06, -8.364769829555506e-07,
	1.0865133209531299e-06, 9.714014063729512e-08, -1.6895078588786814e-07, -1.7716963082651302e-08,
	2.3233082810126316e-08, 3.314020668482012e-09, -1.9658975117262993e-09, -3.5573872689803867e-10,
}

func millsOfPositive(t float64) float64 {
	q := 1 / (t + 5)
	y := 1 - 10*q
	var even, odd float64
	for i := len(millsSeries) - 2; i >= 0; i -= 2 {
		even, odd = even*(y*y)+millsSeries[i], odd*(y*y)+millsSeries[i+1]
	}
	return q * (even + y*odd)
}

// density splits t so that the larger part squares exactly: the rounding of t² alone would cost t² ulps.
func density(t float64) float64 {
	t = min(t, 40)
	head := float64(float32(t))
	rest := (t - head) * (t + head) / 2
	return math.Exp(-head*head/2) * (1 - rest*(1-rest/2*(1-rest/3))) / (math.Sqrt2 * math.SqrtPi)
}

func normalGo(cdf, pdf, x []float64) {
	for i, v := range x {
		t := math.Abs(v)
		d := density(t)
		tail := d * millsOfPositive(t)
		if v > 0 {
			tail = 1 - tail
		}
		pdf[i] = d
		cdf[i] = tail // Last, because NormalCDF passes one slice for both.
	}
}

func millsGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = millsOfPositive(math.Abs(v))
		if v < 0 {
			dst[i] = 1/density(-v) - dst[i]
		}
	}
}

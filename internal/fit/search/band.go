package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/schemas"
)

const (
	// slopeStep is the relative step by which a function's slopes are measured.
	slopeStep = 1e-4
	// resolution is the distance from 0 or 1 within which a probability's slope may be mere rounding.
	resolution = 1e-9
)

// A Function writes some numbers that depend on the values p of all the parameters, in the order of the request. It
// must not keep or change p. Where it has no value it writes NaN.
type Function func(dst, p []float64)

// Band returns a 90% interval for each of the n numbers that f writes, by the delta method. That costs one call for
// each free parameter, and one more. After a population method it also takes in the members that fit within bid and
// ask. The ends are NaN where they are not known.
func (u *Uncertainty) Band(n int, f Function) (low, high []float64) {
	low, high = slices.Repeat([]float64{math.NaN()}, n), slices.Repeat([]float64{math.NaN()}, n)
	if !u.Known() {
		return low, high
	}
	centre, slopes := u.slopes(n, f)
	least, most := extremes(n, f, u.members)
	for i, value := range centre {
		down, up := u.reachOf(slopes[i*len(u.x) : (i+1)*len(u.x)])
		low[i], high[i] = min(value-down, least[i]), max(value+up, most[i])
	}
	return low, high
}

// BandDefaults fills pd_low and pd_high of the rows with a 90% interval, given the function that writes the rows' PDs.
// It works on the probit scale, so a band lies in [0, 1] and holds its PD. With no known uncertainty it does nothing.
func (u *Uncertainty) BandDefaults(rows []schemas.DefaultProbability, pds Function) {
	if !u.Known() {
		return
	}
	low, high := u.Band(len(rows), func(dst, p []float64) {
		pds(dst, p)
		for i, pd := range dst {
			dst[i] = Probit(pd)
		}
	})
	var least, most []float64
	for i := range rows {
		low[i], high[i] = special.NormalCDF(low[i]), special.NormalCDF(high[i])
		if pd := rows[i].PD; min(pd, 1-pd) < resolution {
			if least == nil {
				least, most = extremes(len(rows), pds, append(u.rim(), u.members...))
			}
			low[i], high[i] = least[i], most[i]
		}
		SetBand(&rows[i], low[i], high[i])
	}
}

// SetBand gives a row the interval between two probabilities, widened if need be to hold its PD. If either is NaN, the
// row has none.
func SetBand(row *schemas.DefaultProbability, a, b float64) {
	if !math.IsNaN(a + b) {
		ends := &[2]float64{max(min(a, b, row.PD), 0), min(max(a, b, row.PD), 1)}
		row.PDLow, row.PDHigh = &ends[0], &ends[1]
	}
}

// Probit returns the normal quantile of a probability. It is finite even at 0 and 1.
func Probit(p float64) float64 {
	if math.IsNaN(p) {
		return p
	}
	return mathext.NormalQuantile(min(max(p, 1e-300), 1-1e-16))
}

// slopes returns f at the estimate, and a row of derivatives by the variables for each of its numbers.
func (u *Uncertainty) slopes(n int, f Function) (centre, slopes []float64) {
	s, x, bumped := u.space.clone(), slices.Clone(u.x), make([]float64, n)
	centre, slopes = make([]float64, n), make([]float64, n*len(x))
	f(centre, s.at(x))
	for j, at := range u.x {
		step := min(slopeStep*s.size(j, at), (s.upper[j]-s.lower[j])/2)
		if at+step > s.upper[j] {
			step = -step
		}
		x[j] = at + step
		f(bumped, s.at(x))
		x[j] = at
		for i := range bumped {
			slopes[i*len(x)+j] = (bumped[i] - centre[i]) / step
		}
	}
	return centre, slopes
}

// reachOf returns how far a linear function falls and rises over the 90% region, which ends at the bounds.
func (u *Uncertainty) reachOf(slope []float64) (down, up float64) {
	variance := 0.0
	for j, g := range slope {
		for k, h := range slope {
			variance += g * h * u.covariance.At(j, k)
		}
		toLower, toUpper := g*(u.space.lower[j]-u.x[j]), g*(u.space.upper[j]-u.x[j])
		down, up = down-min(toLower, toUpper), up+max(toLower, toUpper)
	}
	reach := u.quantile * math.Sqrt(max(variance, 0))
	return min(down, reach), min(up, reach)
}

// rim returns the parameter values at which each variable is at either end of its own interval, the others following.
func (u *Uncertainty) rim() (points [][]float64) {
	s, x := u.space.clone(), make([]float64, len(u.x))
	for j := range u.x {
		for _, side := range []float64{-u.quantile, u.quantile} {
			for k := range x {
				x[k] = u.x[k]
				if variance := u.covariance.At(j, j); variance > 0 {
					x[k] += side * u.covariance.At(j, k) / math.Sqrt(variance)
				}
			}
			points = append(points, slices.Clone(s.at(x)))
		}
	}
	return points
}

// extremes returns the least and the most that each of f's numbers comes to at some points.
func extremes(n int, f Function, points [][]float64) (least, most []float64) {
	least, most = slices.Repeat([]float64{math.Inf(1)}, n), slices.Repeat([]float64{math.Inf(-1)}, n)
	values := make([]float64, n)
	for _, p := range points {
		f(values, p)
		for i, value := range values {
			least[i], most[i] = min(least[i], value), max(most[i], value)
		}
	}
	return least, most
}

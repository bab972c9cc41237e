package twofirm

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/recal/recal/internal/num/special"
)

// Estimate holds the probabilities of default by one horizon.
type Estimate struct {
	PDs   [2]float64
	Joint float64
	// Errors is the covariance of the sampling errors of the two PDs and of Joint. It is zero for those that are exact.
	Errors [3][3]float64
}

// counted returns the estimate that is the shares of so many paths on which each firm, and both, defaulted.
func counted(pds [2]float64, joint float64, paths int) Estimate {
	e, shares := Estimate{PDs: pds, Joint: joint}, [3]float64{pds[0], pds[1], joint}
	for i, x := range shares {
		for j, y := range shares {
			both := joint
			if i == j {
				both = x
			}
			e.Errors[i][j] = (both - x*y) / float64(paths)
		}
	}
	return e
}

// stdError returns that of a function with some slopes in the two PDs and in Joint.
func (e *Estimate) stdError(slopes [3]float64) float64 {
	var variance float64
	for i, x := range slopes {
		for j, y := range slopes {
			variance += x * y * e.Errors[i][j]
		}
	}
	return math.Sqrt(max(variance, 0))
}

// DefaultCorrelationError returns the standard error of the correlation of the two defaults, given its value.
func (e *Estimate) DefaultCorrelationError(correlation float64) float64 {
	p, q := e.PDs[0], e.PDs[1]
	scale := math.Sqrt(p * (1 - p) * q * (1 - q))
	slope := func(own, other float64) float64 { return -other/scale - correlation*(1-2*own)/(2*own*(1-own)) }
	return e.stdError([3]float64{slope(p, q), slope(q, p), 1 / scale})
}

// ImpliedCorrelationError returns the standard error of the correlation at which [Gaussian] gives Joint, given its value.
func (e *Estimate) ImpliedCorrelationError(correlation float64) float64 {
	x, y, own := mathext.NormalQuantile(e.PDs[0]), mathext.NormalQuantile(e.PDs[1]), math.Sqrt(1-correlation*correlation)
	u, v := (y-correlation*x)/own, (x-correlation*y)/own
	density := math.Exp(-(x*x+u*u)/2) / (2 * math.Pi * own)
	return e.stdError([3]float64{-special.NormalCDF(u), -special.NormalCDF(v), 1}) / density
}

package loss

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// whole is the relative gap within which a number counts as a whole one.
const whole = 1e-9

// Unit returns the step of a lattice for some losses: one that divides them all, if there is one of at least a quarter
// of the step that is wanted, and otherwise that step.
func Unit(losses []float64, wanted float64) float64 {
	var common float64
	for _, loss := range losses {
		for rest, noise := loss, whole*max(loss, common); rest > noise; {
			common, rest = rest, math.Abs(math.Remainder(common, rest))
		}
		if common > 0 && common < wanted/4 {
			return wanted
		}
	}
	if common == 0 {
		return 1
	}
	// Euclid's algorithm piles up rounding errors, which one division sheds.
	largest := slices.Max(losses)
	return largest / math.Round(largest/common)
}

// Split writes a loss as a whole number of units, and the probability of one more that keeps its mean.
func Split(loss, unit float64) (units int, up float64) {
	exact := loss / unit
	if nearest := math.Round(exact); math.Abs(exact-nearest) <= whole*exact {
		return int(nearest), 0
	}
	return int(exact), exact - math.Floor(exact)
}

// Lattice is the law of a loss that is a whole number of units. It may stop short of the far tail.
type Lattice struct {
	unit       float64
	cumulative []float64
}

// NewLattice returns the law that has a probability at each number of units from zero.
func NewLattice(unit float64, mass []float64) Lattice {
	return Lattice{unit, floats.CumSum(make([]float64, len(mass)), mass)}
}

// Quantile returns the value at risk in units. A level that is met to within rounding error is met.
func (l Lattice) Quantile(level float64) int {
	return min(sort.SearchFloat64s(l.cumulative, level-1e-6*(1-level)), len(l.cumulative)-1)
}

// Curve returns the distribution function.
func (l Lattice) Curve() (curve []Point) {
	for _, level := range Levels() {
		units := l.Quantile(level)
		curve = extend(curve, Point{float64(units) * l.unit, Estimate{Value: min(l.cumulative[units], 1)}})
	}
	return curve
}

// Tail returns the measures at a confidence, from each name's expected loss in the event that the portfolio's is at
// the value at risk, and in the event that it is beyond.
func (l Lattice) Tail(confidence float64, at, beyond []float64) Tail {
	units := l.Quantile(confidence)
	atRisk := Sum(at).scaledTo(float64(units) * l.unit)
	shortfall := floats.AddScaledTo(make([]float64, len(at)), beyond, l.cumulative[units]-confidence, atRisk.Values())
	floats.Scale(1/(1-confidence), shortfall)
	return Tail{confidence, atRisk, Sum(shortfall)}
}

package levered

import (
	"slices"
	"sync"

	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
)

var (
	roughRule = sync.OnceValue(func() *fourier.Rule { return fourier.NewRule(11) })
	fineRule  = sync.OnceValue(func() *fourier.Rule { return fourier.NewRule(19) })
)

// Tangent is a fast stand-in for [AtMaturity.Survival] at some times, for a search to use. It is linear about the point
// that it last touched, so differences of it cost next to nothing. It blurs jumps that are nearly all of one size, so
// nothing is published from it. It serves one goroutine.
type Tangent struct {
	curve        AtMaturity
	distribution *fourier.Distribution
	years        []float64
	discount     *market.Curve
	// free holds the places of the process's parameters that may move.
	free []int
	// at is the point touched. By time, logStrikes holds the debt there, and columns the default probability and its
	// derivatives in that and in the free parameters.
	at, logStrikes []float64
	columns        [][]float64
	// strikeMoves says that the log strikes depend on a parameter that may move.
	strikeMoves bool
}

// NewTangent returns one for parameters within the given bounds.
func (m AtMaturity) NewTangent(years []float64, discount *market.Curve, parameters []models.Parameter) *Tangent {
	last := len(parameters) - 1
	_, drained := m.process.(models.Drained)
	t := &Tangent{
		curve: m, years: years, discount: discount, logStrikes: make([]float64, len(years)),
		strikeMoves: drained || parameters[last].Lower < parameters[last].Upper,
	}
	for i, p := range parameters[:last] {
		if p.Lower < p.Upper {
			t.free = append(t.free, i)
		}
	}
	t.distribution, t.columns = fourier.NewDistribution(m.process.Cumulant, last, t.free), fourier.Columns(len(years), 2+len(t.free))
	return t
}

// Linearize returns the survival of a [Tangent] at one point.
func (m AtMaturity) Linearize(years []float64, discount *market.Curve, parameters []models.Parameter, at []float64) func(dst, p []float64) {
	tangent := m.NewTangent(years, discount, parameters)
	tangent.Touch(at, false, true)
	return tangent.Survival
}

// Touch evaluates the model at p, usually to about 1e-8 or, if roughly, 1e-5. Without slopes the tangent is good only there.
func (t *Tangent) Touch(p []float64, roughly, slopes bool) {
	rule, columns := fineRule(), 1
	if roughly {
		rule = roughRule()
	}
	if slopes {
		columns = 2 + len(t.free)
	}
	t.at = append(t.at[:0], p...)
	for i, years := range t.years {
		if clear(t.columns[i]); years > 0 {
			t.logStrikes[i] = t.logStrike(years, p)
			t.distribution.At(t.columns[i][:columns], t.logStrikes[i], years, p[:len(p)-1], rule)
		}
	}
}

// On returns the survival at other times, at the point touched.
func (t *Tangent) On(years []float64) []float64 {
	survival := make([]float64, len(years))
	for i, horizon := range years {
		t.distribution.At(survival[i:i+1], t.logStrike(horizon, t.at), horizon, t.at[:len(t.at)-1], fineRule())
		survival[i] = 1 - survival[i]
	}
	return survival
}

func (t *Tangent) logStrike(years float64, p []float64) float64 {
	return t.curve.logStrike(logCover(p[len(p)-1], t.discount, years), years, p[:len(p)-1])
}

// Survival writes that at each time, for a point close to the one touched.
func (t *Tangent) Survival(dst, p []float64) {
	strikeMoved := t.strikeMoves && !slices.Equal(p, t.at)
	for i, column := range t.columns {
		pd := column[0]
		if strikeMoved && t.years[i] > 0 {
			pd += column[1] * (t.logStrike(t.years[i], p) - t.logStrikes[i])
		}
		for j, at := range t.free {
			pd += column[2+j] * (p[at] - t.at[at])
		}
		dst[i] = 1 - pd
	}
}

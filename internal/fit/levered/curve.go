package levered

import (
	"math"
	"slices"
	"sync"

	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// AtMaturity is the [models.DefaultCurve] of a firm that defaults if its assets are below its debt at the horizon. Its
// parameters are the process's, and then leverage. Its survival may rise with time.
type AtMaturity struct{ *Assets }

// Spec implements [models.Model].
func (m AtMaturity) Spec() models.Spec {
	spec := m.process.Spec()
	spec.Parameters = append(slices.Clip(spec.Parameters), models.Leverage())
	return spec
}

// DefaultRule implements [models.DefaultCurve].
func (AtMaturity) DefaultRule() schemas.DefaultRule { return schemas.AtMaturity }

// The rules run from the cheapest to the most accurate.
var (
	roughRule    = sync.OnceValue(func() *fourier.Rule { return fourier.NewRule(11) })
	fineRule     = sync.OnceValue(func() *fourier.Rule { return fourier.NewRule(22) })
	checkingRule = sync.OnceValue(func() *fourier.Rule { return fourier.NewRule(32) })
)

// Survival implements [models.DefaultCurve]. It takes the value on which two fast rules agree, and failing that the slow
// one of [Assets.DefaultProbability].
func (m AtMaturity) Survival(dst, years, p []float64, discount *market.Curve) {
	// The second rule is then far closer than this to the truth.
	const agreement = 1e-9
	values, leverage := p[:len(p)-1], p[len(p)-1]
	distribution, _ := m.distributions.Get().(*fourier.Distribution)
	if distribution == nil {
		distribution = fourier.NewDistribution(m.process.Cumulant, len(values), nil)
	}
	defer m.distributions.Put(distribution)
	var pd [2]float64
	for i, t := range years {
		cover := logCover(leverage, discount, t)
		k := m.logStrike(cover, t, values)
		distribution.At(pd[:1], k, t, values, fineRule())
		distribution.At(pd[1:], k, t, values, checkingRule())
		if !(math.Abs(pd[1]-pd[0]) <= agreement) {
			pd[1] = m.DefaultProbability(cover, t, values)
		}
		dst[i] = 1 - min(max(pd[1], 0), 1)
	}
}

func logCover(leverage float64, discount *market.Curve, years float64) float64 {
	return discount.Rate(years)*years - math.Log(leverage)
}

// Tangent is a fast stand-in for [AtMaturity.Survival] at some times, for a search to use. It is linear about the point
// that it last touched, so differences of it cost next to nothing. It serves one goroutine.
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

// Touch evaluates the model at p, to about 1e-9 or, if roughly, 1e-5. Without slopes the tangent is good only there.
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

// Sketch returns a fast stand-in for Survival at some ascending times. It evaluates the model on [Nodes].
func (m AtMaturity) Sketch(years, maturities []float64, discount *market.Curve, tolerance float64) func(dst, p []float64) {
	nodes := NewNodes(0, years, maturities)
	tangent, survival := m.NewTangent(nodes.Years, discount, make([]models.Parameter, len(m.Spec().Parameters))), make([]float64, len(nodes.Years))
	return func(dst, p []float64) {
		tangent.Touch(p, tolerance > 1e-8, false)
		tangent.Survival(survival, p)
		nodes.Spread(dst, survival)
	}
}

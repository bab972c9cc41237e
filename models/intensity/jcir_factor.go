package intensity

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// JCIRFactor is a name's own [JCIR] intensity plus a multiple of one that all names share. Its parameters are those of
// JCIR, then loading, and then the factor's.
type JCIRFactor struct {
	// NoShift leaves the shift out.
	NoShift bool
}

var (
	_ models.Shifted     = JCIRFactor{}
	_ models.SharedShock = JCIRFactor{}
	_ models.Dependent   = JCIRFactor{}
	_ models.Varied      = JCIRFactor{}
	_ models.Simulator   = JCIRFactor{}
)

const (
	factorPrefix        = "factor_"
	loadingAt, factorAt = jcirSize, jcirSize + 1
)

// Spec implements [models.Model].
func (m JCIRFactor) Spec() models.Spec {
	spec := JCIR(m).Spec()
	factor := held(spec.Parameters, 0.004, 0.2, 0.015)
	for i, p := range factor {
		factor[i].Name, factor[i].Meaning = factorPrefix+p.Name, "the factor's: "+p.Meaning
	}
	loading := []models.Parameter{{Name: "loading", Meaning: "multiple of the factor in the intensity", Max: 100}}
	spec.Parameters = slices.Concat(spec.Parameters, held(loading, 0.25), factor)
	spec.Dynamics += "; it also gains loading × z, where z is an independent process of the same kind"
	spec.Caveats = append(spec.Caveats, "One curve cannot tell the factor from the name's own part, and so says nothing of "+
		"correlation. loading is fixed as listed. depends_on names a fit of jcir to an index, which fixes the factor; without it "+
		"the factor is fixed as listed.")
	return spec
}

// With implements [models.Varied].
func (m JCIRFactor) With(variant, choice string) models.Varied {
	other, plain := JCIR(m).With(variant, choice).(JCIR)
	switch {
	case !plain:
		return m
	case variant == "shift":
		return JCIRFactor(other)
	}
	return other
}

// HasShift implements [models.Shifted].
func (m JCIRFactor) HasShift() bool { return !m.NoShift }

// DefaultRule implements [models.DefaultCurve].
func (JCIRFactor) DefaultRule() schemas.DefaultRule { return schemas.Intensity }

// Survival implements [models.DefaultCurve].
func (JCIRFactor) Survival(dst, years, p []float64, discount *market.Curve) {
	common := make([]float64, len(years))
	jumping.Survival(common, years, multiple(p[loadingAt], p[factorAt:]), discount)
	jumping.Survival(dst, years, p, discount)
	for i, survival := range common {
		dst[i] *= survival
	}
}

// multiple returns the parameters of c times a process, which is one of the same kind.
func multiple(c float64, p []float64) []float64 {
	return []float64{c * p[0], p[1], c * p[2], math.Sqrt(c) * p[3], p[4], c * p[5]}
}

// Common implements [models.SharedShock].
func (m JCIRFactor) Common() (names []string) {
	for _, p := range m.Spec().Parameters[factorAt:] {
		names = append(names, p.Name)
	}
	return names
}

// JointDefault implements [models.SharedShock]. With M(c) = ln E exp(-c ∫z dt), both firms survive with probability
//
//	Qa Qb exp(M(ca + cb) - M(ca) - M(cb)).
//
// Like Survival it is without the shifts. They change Qa and Qb, and leave the last factor as it is.
func (JCIRFactor) JointDefault(years float64, a, b []float64) float64 {
	logSurvival := func(p []float64) float64 {
		var log [1]float64
		jumping.LogBonds(log[:], []float64{years}, p)
		return log[0]
	}
	common := func(loading float64) float64 { return logSurvival(multiple(loading, a[factorAt:])) }
	sharedA, sharedB := common(a[loadingAt]), common(b[loadingAt])
	logA, logB := logSurvival(a)+sharedA, logSurvival(b)+sharedB
	return math.Expm1(logA)*math.Expm1(logB) + math.Exp(logA+logB)*math.Expm1(common(a[loadingAt]+b[loadingAt])-sharedA-sharedB)
}

// Inherit implements [models.Dependent]. A fit with no factor of its own, to an index say, is the factor. Any other
// passes its factor on.
func (m JCIRFactor) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	if name := m.Spec().Name; model != name {
		return nil, fmt.Errorf("the factor comes from a fit of %s to an index, not from one of %s", name, model)
	}
	inherited := map[string]float64{}
	for _, name := range m.Common() {
		value, passedOn := parameters[name]
		if !passedOn {
			value = parameters[strings.TrimPrefix(name, factorPrefix)]
		}
		inherited[name] = value
	}
	return inherited, nil
}

// Start implements [models.Simulator]. The factors are the name's own intensity and the common one. Paths have no shift.
func (JCIRFactor) Start(p []float64) models.Path {
	return models.Path{Factors: [4]float64{p[0], p[factorAt]}}
}

// Step implements [models.Simulator].
func (JCIRFactor) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	common := models.Path{Factors: [4]float64{path.Factors[1]}}
	jumping.Step(&common, years, p[factorAt:], random)
	jumping.Step(path, years, p, random)
	path.Factors[1], path.Interest = common.Factors[0], path.Interest+p[loadingAt]*common.Interest
}

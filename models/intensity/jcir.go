package intensity

import (
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// JCIR is a default intensity that follows [CIR] with jumps, and gains the shift that makes it match every quote. Its
// parameters are r0, kappa, theta, sigma, jump_intensity and jump_mean.
type JCIR struct {
	// NoShift leaves the shift out.
	NoShift bool
}

var (
	_ models.Shifted   = JCIR{}
	_ models.Varied    = JCIR{}
	_ models.Simulator = JCIR{}
)

// jumping is the process, and jcirSize the number of its parameters.
var jumping = CIR{Jumps: true}

const jcirSize = 6

// Spec implements [models.Model].
func (m JCIR) Spec() models.Spec {
	process := jumping.Spec()
	spec := models.Spec{
		Name:     "jcir",
		Summary:  "A square-root default intensity with jumps, shifted to match every quote (JCIR++)",
		Dynamics: process.Dynamics,
		Source:   "Brigo and El-Bachir (2010), An exact formula for default swaptions' pricing in the SSRJD stochastic intensity model",
		Caveats: []string{"A curve determines about three numbers: r0, kappa and theta. sigma and the jumps are fixed as listed; " +
			"set them from the history of the spreads, with fix."},
		Variants: []models.Variant{
			{Name: "shift", Meaning: "the function of time that matches every CDS quote", Choices: []string{"on", "off"}},
			{Name: "factor", Meaning: "a multiple of a second such process, which all names share", Choices: []string{"off", "on"}},
		},
		Parameters: slices.Concat(process.Parameters[:3], held(process.Parameters[3:], 0.08, 0.05, 0.01)),
	}
	if !m.NoShift {
		spec.Dynamics += "; the intensity gains shift(t)"
	}
	return spec
}

// held returns the parameters fixed at some values.
func held(parameters []models.Parameter, values ...float64) []models.Parameter {
	parameters = slices.Clone(parameters)
	for i, value := range values {
		parameters[i].Lower, parameters[i].Upper, parameters[i].Typical = value, value, value
	}
	return parameters
}

// With implements [models.Varied].
func (m JCIR) With(variant, choice string) models.Varied {
	switch {
	case variant == "shift":
		m.NoShift = choice == "off"
	case choice == "on":
		return JCIRFactor(m)
	}
	return m
}

// HasShift implements [models.Shifted].
func (m JCIR) HasShift() bool { return !m.NoShift }

// DefaultRule implements [models.DefaultCurve].
func (JCIR) DefaultRule() schemas.DefaultRule { return schemas.Intensity }

// Survival implements [models.DefaultCurve].
func (JCIR) Survival(dst, years, p []float64, discount *market.Curve) {
	jumping.Survival(dst, years, p, discount)
}

// Start implements [models.Simulator]. The first factor is the intensity. Paths have no shift.
func (JCIR) Start(p []float64) models.Path { return jumping.Start(p) }

// Step implements [models.Simulator].
func (JCIR) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	jumping.Step(path, years, p, random)
}

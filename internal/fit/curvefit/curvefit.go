// Package curvefit holds what the fits to a handful of points on a curve share: derivatives by differences, and the
// choosing and judging of parameters that are only a means to the curve.
package curvefit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Differenced returns n residuals whose derivatives are one-sided differences that stay inside the bounds. The step is
// relative, and should be about the square root of the residuals' own relative error.
func Differenced(n int, parameters []models.Parameter, step float64, eval func(r, p []float64)) search.Residuals {
	return &differenced{eval, parameters, step, make([]float64, len(parameters)), make([]float64, n)}
}

type differenced struct {
	eval               func(r, p []float64)
	parameters         []models.Parameter
	step               float64
	bumped, bumpedMiss []float64
}

func (d *differenced) Len() int { return len(d.bumpedMiss) }

func (d *differenced) Eval(r []float64, jac *mat.Dense, p []float64) {
	if d.eval(r, p); jac == nil {
		return
	}
	jac.Zero()
	for j, parameter := range d.parameters {
		if parameter.Lower == parameter.Upper {
			continue
		}
		step := d.step * Size(parameter, p[j])
		if p[j]+step > parameter.Upper {
			step = -step
		}
		copy(d.bumped, p)
		d.bumped[j] += step
		d.eval(d.bumpedMiss, d.bumped)
		for i := range r {
			jac.Set(i, j, (d.bumpedMiss[i]-r[i])/step)
		}
	}
}

// Size is the scale on which a parameter moves from a value.
func Size(p models.Parameter, value float64) float64 {
	switch {
	case p.Log:
		return value
	case p.Typical == 0:
		return max(math.Abs(value), (p.Upper-p.Lower)/10)
	}
	return max(math.Abs(value), math.Abs(p.Typical))
}

// Hold fixes a parameter at a value, or at the nearest one within its bounds.
func Hold(p *models.Parameter, value float64) {
	p.Typical = min(max(value, p.Lower), p.Upper)
	p.Lower, p.Upper = p.Typical, p.Typical
}

// Take publishes an estimate. A parameter that is on a bound or is not identified is flagged, and is no reason for
// doubt: the curve is still as good as its residuals say.
func Take(estimate search.Estimate, outcome *target.Outcome) {
	outcome.Evaluations += estimate.Evaluations
	outcome.Condition = estimate.Uncertainty.Condition()
	outcome.Parameters = slices.Concat(outcome.Parameters, estimate.Parameters)
	if !estimate.Converged {
		outcome.Doubt(target.FlagNotConverged, "the search did not converge; try another --method, or set fix.<parameter>")
	}
	if estimate.OnBound {
		outcome.Flag(target.FlagAtBound)
	}
	for _, p := range estimate.Parameters {
		if p.State == schemas.StateUnidentified {
			outcome.Flag(target.FlagUnidentified)
		}
	}
}

// PlaceOf returns the place of the parameter of that name, or -1.
func PlaceOf(name string, parameters []models.Parameter) int {
	return slices.IndexFunc(parameters, func(p models.Parameter) bool { return p.Name == name })
}

// LeverageAt returns the place of the leverage among the parameters, or -1.
func LeverageAt(parameters []models.Parameter) int {
	return PlaceOf(models.Leverage().Name, parameters)
}

// Defaults writes a curve's probabilities of default by some ascending times.
func Defaults(dst []float64, curve models.DefaultCurve, years, values []float64, discount *market.Curve) {
	curve.Survival(dst, years, values, discount)
	for i, survival := range dst {
		dst[i] = 1 - survival
	}
}

// Rows returns those probabilities as they are published under a measure.
func Rows(measure schemas.Measure, curve models.DefaultCurve, years, values []float64, discount *market.Curve) []schemas.DefaultProbability {
	rows, pds := make([]schemas.DefaultProbability, len(years)), make([]float64, len(years))
	Defaults(pds, curve, years, values, discount)
	for i, pd := range pds {
		rows[i] = schemas.DefaultProbability{Measure: measure, DefaultRule: curve.DefaultRule(), HorizonYears: years[i], PD: pd}
	}
	return rows
}

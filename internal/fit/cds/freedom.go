package cds

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
)

// limitFreedom holds at their typical values the parameters beyond those that the quotes can determine. It frees first
// any that the user has bounded, and then, one at a time, that which moves the default curve most in a way that those
// already free cannot. That is judged on a typical firm, so a model frees the same ones for every name and date.
func (f *curveFit) limitFreedom(model models.DefaultCurve, parameters []models.Parameter) {
	// An effect this much smaller than the largest is taken for none.
	const negligible = 1e-4
	effects := typicalEffects(model, parameters)
	size := func(i int) float64 { return floats.Norm(effects[i], 2) }
	var open []int
	largest, room := 0.0, min(f.settings.MaxFree, len(f.quotes))
	for i := range parameters {
		if effects[i] != nil {
			open, largest = append(open, i), max(largest, size(i))
		}
	}
	for ; len(open) > 0; room-- {
		at := slices.IndexFunc(open, func(i int) bool { _, bounded := f.settings.Bounds[parameters[i].Name]; return bounded })
		if at < 0 {
			sizes := make([]float64, len(open))
			for j, i := range open {
				sizes[j] = size(i)
			}
			if at = floats.MaxIdx(sizes); room <= 0 || sizes[at] < negligible*largest {
				break
			}
		}
		freed := effects[open[at]]
		open = slices.Delete(open, at, at+1)
		for _, i := range open {
			if square := floats.Dot(freed, freed); square > 0 {
				floats.AddScaled(effects[i], -floats.Dot(effects[i], freed)/square, freed)
			}
		}
	}
	for _, i := range open {
		curvefit.Hold(&parameters[i], parameters[i].Typical)
		f.outcome.Flag(flagHeld)
	}
}

// typicalEffects returns, for each parameter that is not fixed, what a change of its own size does to the default
// probabilities per year, at the model's typical values and with no interest.
func typicalEffects(model models.DefaultCurve, parameters []models.Parameter) [][]float64 {
	const step = 1e-4
	years, discount, defaults := []float64{0.5, 1, 2, 3, 5, 7, 10}, market.FlatCurve(0, 0), model.Spec().Parameters
	values := make([]float64, len(defaults))
	for i, p := range defaults {
		values[i] = p.Typical
	}
	base, effects := make([]float64, len(years)), make([][]float64, len(parameters))
	model.Survival(base, years, values, discount)
	for i, p := range parameters {
		if p.Lower == p.Upper {
			continue
		}
		bumped := slices.Clone(values)
		bumped[i] += step * curvefit.Size(p, values[i])
		effects[i] = make([]float64, len(years))
		model.Survival(effects[i], years, bumped, discount)
		floats.Sub(effects[i], base)
		floats.Div(effects[i], years)
	}
	return effects
}

package curvefit

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

const flagHeld schemas.Flag = "held_at_typical"

// preferred are the parameters that set the short end of a curve, its level and its shape, under the names that they
// have in every model.
var preferred = []string{"v0", "r0", "theta", "jump_intensity", "sigma", "rho"}

// LimitFreedom holds at their typical values the parameters beyond those that so many points on a default curve can
// determine. It judges on a typical firm, so a model frees the same ones for every name and date.
func LimitFreedom(model models.DefaultCurve, parameters []models.Parameter, points int, settings *target.Settings, outcome *target.Outcome) {
	// An effect this much smaller than the largest is taken for none.
	const negligible = 1e-5
	open := typicalEffects(model, parameters)
	if len(open) == 0 {
		return
	}
	least := negligible * open[strongest(open)].size()
	for freed := 0; len(open) > 0; freed++ {
		at := slices.IndexFunc(open, func(e effect) bool { _, bounded := settings.Bounds[e.Name]; return bounded })
		if at < 0 {
			if at = nextToFree(open, freed, least); at < 0 || freed >= min(settings.MaxFree, points) {
				break
			}
		}
		taken := open[at]
		open = slices.Delete(open, at, at+1)
		for _, e := range open {
			e.discount(taken)
		}
	}
	for _, e := range open {
		Hold(e.Parameter, e.Typical)
		outcome.Flag(flagHeld)
	}
}

// nextToFree picks the strongest first, then the preferred ones, and then the strongest of the rest. It returns -1 if
// none has the least effect that counts.
func nextToFree(open []effect, freed int, least float64) int {
	for _, name := range preferred {
		if at := slices.IndexFunc(open, func(e effect) bool { return e.Name == name && e.size() > least }); at >= 0 && freed > 0 {
			return at
		}
	}
	if at := strongest(open); open[at].size() > least {
		return at
	}
	return -1
}

// An effect is what a parameter does to a default curve that those already free cannot.
type effect struct {
	*models.Parameter
	moves []float64
}

func (e effect) size() float64 { return floats.Norm(e.moves, 2) }

// discount takes off the part that another effect can match.
func (e effect) discount(other effect) {
	if square := floats.Dot(other.moves, other.moves); square > 0 {
		floats.AddScaled(e.moves, -floats.Dot(e.moves, other.moves)/square, other.moves)
	}
}

func strongest(effects []effect) (at int) {
	for i, e := range effects {
		if e.size() > effects[at].size() {
			at = i
		}
	}
	return at
}

// A linearizer is a default curve that is cheaper, and smoother, when made linear about a point.
type linearizer interface {
	Linearize(years []float64, discount *market.Curve, parameters []models.Parameter, at []float64) func(survival, p []float64)
}

// typicalEffects returns, for each parameter that is not fixed, what a change of its own size does to the default
// probabilities per year, at the model's typical values and with no interest.
func typicalEffects(model models.DefaultCurve, parameters []models.Parameter) (effects []effect) {
	const step = 1e-4
	years, discount, defaults := []float64{0.5, 1, 2, 3, 5, 7, 10}, market.FlatCurve(0, 0), model.Spec().Parameters
	values := make([]float64, len(defaults))
	for i, p := range defaults {
		values[i] = p.Typical
	}
	survival := func(dst, p []float64) { model.Survival(dst, years, p, discount) }
	if costly, ok := model.(linearizer); ok {
		survival = costly.Linearize(years, discount, parameters, values)
	}
	base := make([]float64, len(years))
	survival(base, values)
	for i, p := range parameters {
		if p.Lower == p.Upper {
			continue
		}
		bumped := slices.Clone(values)
		bumped[i] += step * Size(p, values[i])
		moves := make([]float64, len(years))
		survival(moves, bumped)
		floats.Sub(moves, base)
		floats.Div(moves, years)
		effects = append(effects, effect{&parameters[i], moves})
	}
	return effects
}

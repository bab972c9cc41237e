// Package exact publishes the barrier that reproduces a fitted survival curve, whatever the data that it came from.
package exact

import (
	"fmt"
	"math"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// flagBarrierMiss marks a barrier that does not give back its curve.
const flagBarrierMiss schemas.Flag = "barrier_misses_curve"

// A barrier may miss a default probability by absoluteMiss, and by relativeMiss of that probability.
const absoluteMiss, relativeMiss = 1e-6, 5e-3

// PublishBarrier adds to an outcome the barrier of its survival knots, as far as they and its default probabilities go.
// If the curve is truncated, the barrier stops short of its end. It also adds barrier_error, the most by which the
// default probability that the barrier gives at one of its knots differs from the curve's.
func PublishBarrier(model models.ImpliedBarrier, date schemas.Date, truncated bool, outcome *target.Outcome) error {
	defer outcome.Timed()()
	curve, years, err := survivalOf(outcome, date)
	if err != nil {
		return err
	}
	times, levels := model.Barrier(curve.At, years)
	if last := len(times) - 1; truncated && times[last] > years {
		times, levels = times[:last], levels[:last]
	}
	var worst float64
	var doubt string
	for i, survival := range model.BarrierSurvival(times, levels) {
		outcome.Curves = append(outcome.Curves, schemas.Knot{
			Kind: schemas.CurveBarrier, Date: date + schemas.Date(math.Round(365*times[i])), Years: times[i], Value: levels[i],
		})
		got, want := 1-survival, 1-curve.At(times[i])
		miss := math.Abs(got - want)
		if worst = max(worst, miss); doubt == "" && !(miss <= absoluteMiss+relativeMiss*want) {
			doubt = fmt.Sprintf("at %.4g years the barrier gives a default probability of %.6g, and the curve %.6g", times[i], got, want)
		}
	}
	if doubt != "" {
		outcome.Doubt(flagBarrierMiss, "%s; the hazard rate changes too abruptly for it", doubt)
	}
	outcome.Add("barrier_error", worst, schemas.StateDerived)
	for i := range outcome.DefaultProbabilities {
		outcome.DefaultProbabilities[i].DefaultRule = schemas.FirstPassage
	}
	return nil
}

// survivalOf returns an outcome's survival curve, and the longest time for which it publishes anything.
func survivalOf(outcome *target.Outcome, date schemas.Date) (_ *market.Curve, years float64, _ error) {
	var pillars []market.Pillar
	for _, knot := range outcome.Curves {
		if knot.Kind == schemas.CurveSurvival {
			pillars, years = append(pillars, market.Pillar{Date: knot.Date, Value: knot.Value}), max(years, knot.Years)
		}
	}
	for _, row := range outcome.DefaultProbabilities {
		years = max(years, row.HorizonYears)
	}
	curve, err := market.NewCurve(date, pillars)
	return curve, years, err
}

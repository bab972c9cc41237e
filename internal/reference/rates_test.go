package reference

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/rates"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/affine"
	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
)

// numbers are the inputs of a case that has no other kind.
type numbers map[string]float64

func (in numbers) list(names ...string) (values []float64) {
	for _, name := range names {
		values = append(values, in[name])
	}
	return values
}

func registerNumbers(model, quantity string, value func(in numbers) float64) {
	register(model, quantity, func(_ *testing.T, in numbers) (float64, error) { return value(in), nil })
}

func init() {
	squareRoot := []string{"initial_value", "mean_reversion_speed", "long_run_level", "volatility"}
	registerNumbers("cir", "transition_density", func(in numbers) float64 {
		return math.Exp(intensity.CIR{}.LogTransition(in["initial_value"], in["next_value"], in["horizon_years"], in.list(squareRoot...)))
	})
	registerNumbers("cir", "terminal_laplace", func(in numbers) float64 {
		return math.Exp(real(formula.Value(func(z models.Expr, p []models.Expr) models.Expr {
			equation := affine.Riccati{C: z.Constant(0), B: p[1], Sigma: p[3]}
			return equation.SolveFrom(z, z.Constant(in["horizon_years"])).Exponent(p[0], p[1], p[2])
		}, complex(-in["laplace_argument"], 0), in.list(squareRoot...))))
	})
	registerNumbers("cir_intensity", "survival_probability", func(in numbers) float64 { return in.cirSurvival([]float64{in["maturity"]})[0] })
	registerNumbers("cir_intensity", "par_spread_bp", func(in numbers) float64 {
		pricer, legs := cds.NewPricer(target.LegsThesis, market.FlatCurve(0, in["rate"]), in.list("maturity"), 0), make([]market.CDSLegs, 1)
		pricer.Legs(legs, in.cirSurvival(pricer.Years()))
		return 1e4 * legs[0].ParSpread(in["recovery"])
	})
	for i, quantity := range []string{"mean_reversion", "long_run", "volatility"} {
		register("cir_euler_mle", quantity, func(_ *testing.T, in rateHistory) (float64, error) { return in.euler()[i], nil })
	}
}

func (in numbers) cirSurvival(years []float64) []float64 {
	survival := make([]float64, len(years))
	intensity.CIR{}.Survival(survival, years, in.list("intensity_initial", "intensity_mean_reversion", "intensity_long_run", "intensity_volatility"), nil)
	return survival
}

type rateHistory struct {
	Observations []float64 `json:"observations"`
	TimeStep     float64   `json:"time_step"`
}

func (in rateHistory) euler() []float64 {
	var changes []rates.Change
	for i, to := range in.Observations[1:] {
		changes = append(changes, rates.Change{From: in.Observations[i], To: to, Years: in.TimeStep})
	}
	kappa, theta, sigma := rates.Euler(changes, intensity.CIR{}.Elasticity())
	return []float64{kappa, theta, sigma}
}

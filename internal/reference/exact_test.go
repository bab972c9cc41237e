package reference

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/interp"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/passage"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/barrier"
	"github.com/recal/recal/models/intensity"
)

func init() {
	register("hull_white", "last_barrier", func(t *testing.T, in yearlyDefaults) (float64, error) {
		return in.barrier(t, in.PDs)[len(in.Times)-1], nil
	})
	register("hull_white", "joint_default_probability", jointHullWhite)
	register("avellaneda_zhu", "barrier", continuousBarrier)

	registerNumbers("credit_barrier", "default_probability", func(in numbers) float64 {
		model, p := in.creditBarrier()
		quality, _ := creditQuality(in["x0"], p)
		survival := []float64{0}
		model.Survival(survival, in.list("horizon"), []float64{p[0], p[1], in["x0"], 1 - quality, p[3]}, nil)
		return 1 - survival[0]
	})
	for i, quantity := range []string{"credit_quality", "local_volatility"} {
		registerNumbers("credit_barrier", quantity, func(in numbers) float64 {
			_, p := in.creditBarrier()
			quality, vol := creditQuality(in["x0"], p)
			return []float64{quality, vol}[i]
		})
	}
	registerNumbers("credit_barrier", "migration_probability", func(in numbers) float64 {
		model, p := in.creditBarrier()
		return model.Migration().Transitions(in.list("horizon"), in.list("x0"), in.list("x_lower", "x_upper"), p, 1e-7)[0][0][2]
	})

	registerNumbers("basic_affine", "default_probability", func(in numbers) float64 {
		survival := []float64{0}
		p := in.list("intensity_start", "mean_reversion", "long_run_level", "vol", "jump_rate", "jump_mean")
		intensity.JCIR{}.Survival(survival, in.list("horizon"), p, nil)
		return 1 - survival[0]
	})
	for name, model := range map[string]models.DefaultCurve{"jcir_intensity": intensity.JCIR{}, "factor_intensity": intensity.JCIRFactor{}} {
		registerNumbers(name, "survival_probability", func(in numbers) float64 { return in.shiftedSurvival(model, in.list("maturity"))[0] })
		registerNumbers(name, "par_spread_bp", func(in numbers) float64 {
			pricer, legs := cds.NewPricer(target.LegsThesis, market.FlatCurve(0, in["rate"]), in.list("maturity"), 0), make([]market.CDSLegs, 1)
			pricer.Legs(legs, in.shiftedSurvival(model, pricer.Years()))
			return 1e4 * legs[0].ParSpread(in["recovery"])
		})
	}
}

type yearlyDefaults struct {
	Times       []float64 `json:"times"`
	PDs         []float64 `json:"cumulative_pds"`
	First       []float64 `json:"cumulative_pds_1"`
	Second      []float64 `json:"cumulative_pds_2"`
	Correlation float64   `json:"index_correlation"`
}

func (in yearlyDefaults) barrier(t *testing.T, pds []float64) []float64 {
	t.Helper()
	survival := func(years float64) float64 { return 1 - pds[max(slices.Index(in.Times, years), 0)] }
	times, levels := barrier.HullWhite{Months: int(math.Round(12 * in.Times[0]))}.Barrier(survival, slices.Max(in.Times))
	if !slices.Equal(times, in.Times) {
		t.Fatalf("the default dates are %v, not the evenly spaced %v", in.Times, times)
	}
	return levels
}

func jointHullWhite(t *testing.T, in yearlyDefaults) (joint float64, _ error) {
	t.Helper()
	const paths = 1_000_000
	levels, random := [2][]float64{in.barrier(t, in.First), in.barrier(t, in.Second)}, rand.New(rand.NewPCG(1, 1))
	for range paths {
		if defaults := (barrier.HullWhite{}).DrawDefaults(in.Times, levels, in.Correlation, random); !math.IsInf(defaults[0]+defaults[1], 1) {
			joint += 1.0 / paths
		}
	}
	return joint, nil
}

type targetCurve struct {
	Kind     string  `json:"target_curve"`
	Distance float64 `json:"distance"`
	Drift    float64 `json:"distance_drift"`
	Hazard   float64 `json:"hazard_rate"`
	Horizon  float64 `json:"horizon"`
}

func continuousBarrier(_ *testing.T, in targetCurve) (float64, error) {
	survival := func(years float64) float64 { return 1 - passage.Probability(in.Distance, in.Drift, 1, years) }
	if in.Kind == "flat_hazard" {
		survival = market.FlatCurve(0, in.Hazard).At
	}
	var line interp.PiecewiseLinear
	err := line.Fit(barrier.AvellanedaZhu{}.Barrier(survival, in.Horizon))
	return line.Predict(in.Horizon), err
}

// creditBarrier returns the model, and the parameters of its form for migrations.
func (in numbers) creditBarrier() (barrier.CreditBarrier, []float64) {
	return barrier.CreditBarrier{NoClock: in["gamma_variance_rate"] == 0}, in.list("theta", "rho", "q_ratio", "gamma_variance_rate")
}

func (in numbers) shiftedSurvival(model models.DefaultCurve, years []float64) []float64 {
	process := func(prefix string) []float64 {
		return in.list(prefix+"intensity_initial", prefix+"intensity_mean_reversion", prefix+"intensity_long_run",
			prefix+"intensity_volatility", prefix+"jump_intensity", prefix+"jump_mean")
	}
	survival := make([]float64, len(years))
	model.Survival(survival, years, slices.Concat(process(""), in.list("loading"), process("factor_")), nil)
	for i, t := range years {
		survival[i] *= math.Exp(-in["shift"] * t)
	}
	return survival
}

func creditQuality(x float64, p []float64) (quality, vol float64) {
	return barrier.CreditBarrier{}.Migration().(interface {
		Quality(x float64, p []float64) (quality, vol float64)
	}).Quality(x, p)
}

package reference

import (
	"testing"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/besq"
	"github.com/recal/recal/internal/risk/dependence"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/barrier"
	"github.com/recal/recal/schemas"
)

func init() {
	registerBESQCurve("besq", barrier.BESQ{}, func(in numbers) []float64 { return in.list("dimension", "start") })
	registerBESQCurve("besq_factor", barrier.BESQFactor{}, func(in numbers) []float64 { return besqFactorValues(in, "") })
	registerBESQCurve("cir_first_passage", barrier.CIRFirstPassage{}, func(in numbers) []float64 {
		unit := in["vol"] * in["vol"] / 4
		return []float64{in["drift_constant"] / unit, in["start"] / unit, -in["drift_slope"]}
	})
	registerBESQCurve("regime_switch", barrier.RegimeBarrier{}, func(in numbers) []float64 { return regimeBarrierValues(in, in["switch_rate"]) })
	registerNumbers("besq", "log_transition_density", func(in numbers) float64 {
		return besq.Process{Dimension: in["dimension"], Start: in["start"]}.LogDensity(in["end"], in["horizon"])
	})
	register("besq", "best_fit_rmse", bestFitToDefaultRates("besq"))
	registerBESQFactor()
	registerShockedFirms()
}

func registerBESQCurve(name string, model models.DefaultCurve, values func(numbers) []float64) {
	registerNumbers(name, "default_probability", func(in numbers) float64 { return curveDefaultBy(model, in["horizon"], values(in)) })
	registerNumbers(name, "cds_par_spread", func(in numbers) float64 {
		discount := market.FlatCurve(0, in["rate"])
		pricer, legs := cds.NewPricer(target.LegsThesis, discount, in.list("maturity"), 0), make([]market.CDSLegs, 1)
		survival := make([]float64, len(pricer.Years()))
		model.Survival(survival, pricer.Years(), values(in), discount)
		pricer.Legs(legs, survival)
		return legs[0].ParSpread(in["recovery"])
	})
}

func curveDefaultBy(model models.DefaultCurve, years float64, p []float64) float64 {
	var survival [1]float64
	model.Survival(survival[:], []float64{years}, p, market.FlatCurve(0, 0))
	return 1 - survival[0]
}

func besqFactorValues(in numbers, firm string) []float64 {
	return in.list("own_dimension"+firm, "own_start"+firm, "common_dimension", "common_start")
}

func registerBESQFactor() {
	own := func(in numbers) besq.Process {
		return besq.Process{Dimension: in["own_dimension"], Start: in["own_start"]}
	}
	registerNumbers("besq_factor", "conditional_default_probability", func(in numbers) float64 {
		return own(in).ZeroBetween(in["shock_time"], in["horizon"])
	})
	registerNumbers("besq_factor", "large_pool_loss_cdf", func(in numbers) float64 {
		common := besq.Process{Dimension: in["common_dimension"], Start: in["common_start"]}
		return besq.Firm{Common: common, Own: own(in)}.PoolLossCDF(in["loss_fraction"], in["horizon"])
	})
	pair := func(in numbers) (p1, p2, joint float64) {
		model, years, a, b := barrier.BESQFactor{}, in["horizon"], besqFactorValues(in, "_1"), besqFactorValues(in, "_2")
		return curveDefaultBy(model, years, a), curveDefaultBy(model, years, b), model.JointDefault(years, a, b)
	}
	registerNumbers("besq_factor", "joint_default_probability", func(in numbers) float64 { _, _, joint := pair(in); return joint })
	registerNumbers("besq_factor", "default_correlation", func(in numbers) float64 { return dependence.DefaultCorrelation(pair(in)) })
	register("besq_factor", "implied_asset_correlation", func(_ *testing.T, in numbers) (float64, error) {
		return dependence.ImpliedAssetCorrelation(pair(in))
	})
}

func regimeBarrierValues(firm numbers, rate float64) []float64 {
	return []float64{
		firm["vol_before"], firm["barrier_ratio"], firm["drift_before"] / firm["vol_before"], firm["vol_after"] / firm["vol_before"], rate,
		firm["shock_default_prob"], firm["drift_after"] - firm["drift_before"],
	}
}

type shockedFirms struct {
	Firms         []numbers `json:"firms"`
	Horizon       float64   `json:"horizon"`
	SwitchRate    float64   `json:"switch_rate"`
	DriftMean     float64   `json:"drift_mean"`
	DriftVariance float64   `json:"drift_variance"`
}

func (in shockedFirms) randomDrift(firm int) []float64 {
	return append(in.Firms[firm].list("asset_vol", "barrier_ratio"), in.DriftMean, in.DriftMean*in.DriftMean/in.DriftVariance)
}

func registerShockedFirms() {
	register("regime_switch", "joint_default_probability", func(_ *testing.T, in shockedFirms) (float64, error) {
		a, b := regimeBarrierValues(in.Firms[0], in.SwitchRate), regimeBarrierValues(in.Firms[1], in.SwitchRate)
		return barrier.RegimeBarrier{}.JointDefault(in.Horizon, a, b), nil
	})
	register("random_drift", "default_probability", func(_ *testing.T, in shockedFirms) (float64, error) {
		return curveDefaultBy(barrier.RandomDrift{}, in.Horizon, in.randomDrift(0)), nil
	})
	register("random_drift", "joint_default_probability", func(_ *testing.T, in shockedFirms) (float64, error) {
		return barrier.RandomDrift{}.JointDefault(in.Horizon, in.randomDrift(0), in.randomDrift(1)), nil
	})
}

type cumulativeDefaults struct {
	Times []float64 `json:"times"`
	PDs   []float64 `json:"cumulative_pds"`
}

// bestFitToDefaultRates gives the RMSE of a model's default fit to a table.
func bestFitToDefaultRates(model string) func(*testing.T, cumulativeDefaults) (*float64, error) {
	return func(t *testing.T, in cumulativeDefaults) (*float64, error) {
		c := fittest.New(t, "B", model, target.DefaultRates, fittest.Monday)
		c.Records.DefaultRates = nil
		for i, years := range in.Times {
			c.Records.DefaultRates = append(c.Records.DefaultRates,
				schemas.DefaultRate{Stamp: schemas.Stamp{Entity: "B", Date: fittest.Monday}, HorizonYears: years, Rate: in.PDs[i]})
		}
		return c.Fit(t).RMSE, nil
	}
}

package reference

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/recal/recal/internal/num/montecarlo"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/num/twofirm"
	"github.com/recal/recal/internal/risk/dependence"
	"github.com/recal/recal/models/creditgrades"
)

type pairCase struct {
	knockOutCase
	Spots       [2]float64 `json:"spots"`
	Vols        [2]float64 `json:"asset_volatilities"`
	Distances   [2]float64 `json:"standardised_distances"`
	Drifts      [2]float64 `json:"standardised_drifts"`
	Correlation float64    `json:"asset_correlation"`
	Dates       int        `json:"monitoring_dates"`
}

func (in pairCase) leverage(i int) float64 { return in.Barriers[i] / (in.Barriers[i] + in.Spots[i]) }

func (in pairCase) walk(i int) (w twofirm.Walk) {
	if w = (twofirm.Walk{Distance: in.Distances[i], Drift: in.Drifts[i]}); in.Vols[i] > 0 {
		w.Distance, w.Drift = creditgrades.Constant{}.Walk([]float64{in.leverage(i), in.Vols[i]}, nil)
	}
	return w
}

func (in pairCase) jointPassage() float64 {
	return twofirm.JointPassage(in.walk(0), in.walk(1), in.Correlation, in.Years)
}

// simulate is the full Monte Carlo method, or with monitoring dates the partial one.
func (in pairCase) simulate(t *testing.T, assets twofirm.Assets, pds [2]float64) (twofirm.Estimate, error) {
	const paths, steps = 200_000, 36
	horizons := []float64{in.Years}
	path, estimate := assets.Watched(horizons, steps), (*twofirm.Sample).Controlled
	if in.Dates > 0 {
		var dates []float64
		for i := range in.Dates {
			dates = append(dates, in.Years*float64(i+1)/float64(in.Dates))
		}
		path, estimate = assets.Monitored(dates, horizons, steps), (*twofirm.Sample).Counted
	}
	samples, err := twofirm.Simulate(t.Context(), montecarlo.Plan{Paths: paths, Seed: 1, Workers: runtime.GOMAXPROCS(0)}, path, [][2]float64{pds})
	return estimate(&samples[0]), err
}

func stochasticPair(t *testing.T, in pairCase) (float64, error) {
	var assets twofirm.Assets
	var pds [2]float64
	for _, i := range []int{1, 0} {
		in.Firm, in.Spot, in.Barrier = i, in.Spots[i], in.Barriers[i]
		model, p := in.firm()
		assets.Distances[i], pds[i] = -math.Log(p[0]), 1-knockOutSurvival(model, p, in.Years)
	}
	model, p := in.firm()
	process := model.(interface {
		CovarianceStart([]float64) (_, _ [3]float64)
		CovarianceStep(float64, []float64) func(*[3]float64, *rand.Rand) [3]float64
	})
	assets.State, assets.Start = process.CovarianceStart(p)
	assets.Step = func(years float64) twofirm.Step { return process.CovarianceStep(years, p) }
	found, err := in.simulate(t, assets, pds)
	return found.Joint, err
}

func init() {
	for _, model := range []string{"creditgrades_constant_pair", "first_passage_pair"} {
		register(model, "joint_default_probability", func(_ *testing.T, in pairCase) (float64, error) { return in.jointPassage(), nil })
		register(model, "default_correlation", func(_ *testing.T, in pairCase) (float64, error) {
			return dependence.DefaultCorrelation(in.walk(0).Passage(in.Years), in.walk(1).Passage(in.Years), in.jointPassage()), nil
		})
	}
	register("zhou", "joint_default_probability", func(_ *testing.T, in numbers) (float64, error) {
		return twofirm.JointPassage(twofirm.Walk{Distance: in["distance_1"]}, twofirm.Walk{Distance: in["distance_2"]}, in["correlation"], in["horizon"]), nil
	})
	register("merton_pair", "joint_default_probability_at_maturity", func(_ *testing.T, in pairCase) (float64, error) {
		pd := func(i int) float64 {
			return special.NormalCDF(-(in.Distances[i] + in.Drifts[i]*in.Years) / math.Sqrt(in.Years))
		}
		return twofirm.Gaussian([2]float64{pd(0), pd(1)}, in.Correlation), nil
	})
	register("creditgrades_constant", "default_probability_discrete_monitoring", func(t *testing.T, in pairCase) (float64, error) {
		in.Spots[0], in.Barriers, in.Vols[0] = in.Spot, []float64{in.Barrier}, in.AssetVol
		found, err := in.simulate(t, twofirm.Constant(in.walk(0), in.walk(0), 0), [2]float64{})
		return found.PDs[0], err
	})
	register("pca_pair", "joint_default_probability", stochasticPair)
	register("wishart_pair", "joint_default_probability_discrete_monitoring", stochasticPair)
}

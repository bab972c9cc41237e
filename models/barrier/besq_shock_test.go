package barrier_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/models"
	"github.com/recal/recal/models/barrier"
)

// A shockedPair is two firms, and an exact simulation of whether they default.
type shockedPair struct {
	model models.SharedShock
	firms [2][]float64
	shock func(p []float64, random *rand.Rand) float64
	fails func(shock, years float64, p []float64, random *rand.Rand) bool
}

func shockedGamma(shape float64, random *rand.Rand) float64 {
	return distuv.Gamma{Alpha: shape, Beta: 1, Src: random}.Rand()
}

// shockedStep moves log assets on, and reports whether the Brownian bridge between its ends met the barrier.
func shockedStep(distance *float64, growth, vol, years float64, random *rand.Rand) bool {
	from := *distance
	*distance += (growth-vol*vol/2)*years + vol*math.Sqrt(years)*random.NormFloat64()
	return *distance <= 0 || random.Float64() < math.Exp(-2*from**distance/(vol*vol*years))
}

var shockedPairs = []shockedPair{{
	barrier.BESQFactor{}, [2][]float64{{0.4, 0.8, 1.45, 1}, {1.2, 3, 1.45, 1}},
	func(p []float64, random *rand.Rand) float64 { return p[3] / (2 * shockedGamma(1-p[2]/2, random)) },
	func(shock, years float64, p []float64, random *rand.Rand) bool {
		if shock > years {
			return false
		}
		own := 2 * shock * shockedGamma(p[0]/2+distuv.Poisson{Lambda: p[1] / (2 * shock), Src: random}.Rand(), random)
		return shock+own/(2*shockedGamma(1-p[0]/2, random)) <= years
	},
}, {
	barrier.RegimeBarrier{}, [2][]float64{{0.15, 0.6, 0.4, 3, 0.2, 0, -0.08}, {0.25, 0.5, 0.2, 1.5, 0.2, 0.3, 0}},
	func(p []float64, random *rand.Rand) float64 { return random.ExpFloat64() / p[4] },
	func(shock, years float64, p []float64, random *rand.Rand) bool {
		distance := -math.Log(p[1])
		return shockedStep(&distance, p[0]*p[2], p[0], min(shock, years), random) ||
			shock < years && (random.Float64() < p[5] || shockedStep(&distance, p[0]*p[2]+p[6], p[0]*p[3], years-shock, random))
	},
}, {
	barrier.RandomDrift{}, [2][]float64{{0.22, 0.7, 0.18, 0.4}, {0.4, 0.5, 0.18, 0.4}},
	func(p []float64, random *rand.Rand) float64 { return p[2] / p[3] * shockedGamma(p[3], random) },
	func(drift, years float64, p []float64, random *rand.Rand) bool {
		return shockedStep(new(-math.Log(p[1])), drift, p[0], years, random)
	},
}}

func shockedDefault(model models.DefaultCurve, years float64, p []float64) float64 {
	var survival [1]float64
	model.Survival(survival[:], []float64{years}, p, nil)
	return 1 - survival[0]
}

func TestSingleAndJointDefaultsUnderASharedShockMatchExactSimulation(t *testing.T) {
	const paths, years = 200_000, 5
	for _, pair := range shockedPairs {
		random, a, b := rand.New(rand.NewPCG(1, 2)), pair.firms[0], pair.firms[1]
		var seen [3]float64
		for range paths {
			shock := pair.shock(a, random)
			first, second := pair.fails(shock, years, a, random), pair.fails(shock, years, b, random)
			for i, failed := range []bool{first, second, first && second} {
				if failed {
					seen[i] += 1.0 / paths
				}
			}
		}
		for i, pd := range []float64{shockedDefault(pair.model, years, a), shockedDefault(pair.model, years, b), pair.model.JointDefault(years, a, b)} {
			if !(math.Abs(pd-seen[i]) <= 4*math.Sqrt(pd*(1-pd)/paths)) {
				t.Errorf("%s: probability %d is %.5f, and simulation gives %.5f", pair.model.Spec().Name, i, pd, seen[i])
			}
		}
	}
}

// shockedDraw draws from a parameter's bounds, or from a wide range if it is fixed by default.
func shockedDraw(p models.Parameter, random *rand.Rand) float64 {
	switch p.Name {
	case "factor_dimension":
		p.Lower, p.Upper = 0.01, 1.99
	case "factor_start":
		p.Lower, p.Upper = 1e-3, 100
	case "drift_change":
		p.Lower = -0.3
	}
	if p.Log {
		return p.Lower * math.Pow(p.Upper/p.Lower, random.Float64())
	}
	return p.Lower + (p.Upper-p.Lower)*random.Float64()
}

// The joint law and the curve are worked out by different routes, so this checks both across the bounds.
func TestAJointDefaultWithAFirmThatIsSureToFailIsTheSingleOne(t *testing.T) {
	doomed := map[string][2]float64{"besq_factor": {1e-12, 1e-12}, "regime_barrier": {1, 1}, "random_drift": {0.2, 1 - 1e-15}}
	random := rand.New(rand.NewPCG(3, 4))
	for _, pair := range shockedPairs {
		spec := pair.model.Spec()
		for range 100 {
			var p []float64
			for _, parameter := range spec.Parameters {
				p = append(p, shockedDraw(parameter, random))
			}
			sure, years := doomed[spec.Name], 0.1*math.Pow(300, random.Float64())
			joint, single := pair.model.JointDefault(years, p, append(sure[:], p[2:]...)), shockedDefault(pair.model, years, p)
			if !(math.Abs(joint-single) <= 1e-7) {
				t.Errorf("%s at %v and %.4g years: the joint probability is %.10g, and the single one %.10g", spec.Name, p, years, joint, single)
			}
		}
	}
}

func TestAShockIsInheritedOnlyFromAModelThatDescribesIt(t *testing.T) {
	earlier := map[string]float64{"dimension": 1.5, "start": 2, "switch_rate_12": 0.3, "asset_vol": 0.4}
	if got, err := (barrier.BESQFactor{}).Inherit("besq", earlier); err != nil || got["factor_dimension"] != 1.5 || got["factor_start"] != 2 {
		t.Errorf("got %v, %v", got, err)
	}
	if got, err := (barrier.RegimeBarrier{}).Inherit("regime_barrier", earlier); err != nil || len(got) != 1 || got["switch_rate_12"] != 0.3 {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := (barrier.RandomDrift{}).Inherit("besq", earlier); err == nil {
		t.Error("random_drift inherited from besq")
	}
}

func BenchmarkSharedShockCurve(b *testing.B) {
	years, survival := []float64{0.25, 0.5, 1, 2, 3, 4, 5, 7, 10, 20}, make([]float64, 10)
	for _, pair := range shockedPairs {
		b.Run(pair.model.Spec().Name, func(b *testing.B) {
			for b.Loop() {
				pair.model.Survival(survival, years, pair.firms[0], nil)
			}
		})
	}
}

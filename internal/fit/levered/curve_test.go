package levered

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
)

var curveProcesses = []models.Characteristic{
	process.JumpDiffusion{}, process.RSJD{}, process.Heston{}, process.BatesLiquidity{}, process.SVCJSIJ{},
	process.VarianceGamma{}, process.NIG{}, process.VGSA{},
}

func TestSurvivalIsThatOfTheSlowPricerAllOverTheBounds(t *testing.T) {
	years, discount, random := []float64{0.02, 0.5, 3, 10}, market.FlatCurve(0, 0.03), rand.New(rand.NewPCG(1, 2))
	for _, model := range curveProcesses {
		curve, survival := AtMaturity{NewAssets(model)}, make([]float64, len(years))
		for range 40 {
			var p []float64
			for _, parameter := range curve.Spec().Parameters {
				if u := random.Float64(); parameter.Log {
					p = append(p, parameter.Lower*math.Pow(parameter.Upper/parameter.Lower, u))
				} else {
					p = append(p, parameter.Lower+u*(parameter.Upper-parameter.Lower))
				}
			}
			curve.Survival(survival, years, p, discount)
			for i, horizon := range years {
				want := 1 - curve.DefaultProbability(logCover(p[len(p)-1], discount, horizon), horizon, p[:len(p)-1])
				if math.Abs(survival[i]-want) > 1e-8 || math.IsNaN(survival[i]) && !math.IsNaN(want) {
					t.Errorf("%s at %v to %g years: got %.12f, want %.12f", model.Spec().Name, p, horizon, survival[i], want)
				}
			}
		}
	}
}

func TestATangentHasTheCurvesValuesAndSlopes(t *testing.T) {
	const step = 1e-4
	years, discount := []float64{0.5, 2, 10}, market.FlatCurve(0, 0.03)
	for _, model := range curveProcesses {
		curve := AtMaturity{NewAssets(model)}
		parameters, got, want := curve.Spec().Parameters, make([]float64, len(years)), make([]float64, len(years))
		var p []float64
		for _, parameter := range parameters {
			p = append(p, parameter.Typical)
		}
		tangent := curve.NewTangent(years, discount, parameters)
		tangent.Touch(p, false, true)
		for j, parameter := range parameters {
			moved := slices.Clone(p)
			if parameter.Lower < parameter.Upper {
				moved[j] *= 1 + step
			}
			tangent.Survival(got, moved)
			curve.Survival(want, years, moved, discount)
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 3e-8 }) {
				t.Errorf("%s after a move of %s: got %v, want %v", model.Spec().Name, parameter.Name, got, want)
			}
		}
	}
}

func TestNodesAreExactAtMaturitiesAndCloseBetween(t *testing.T) {
	curve, discount := AtMaturity{NewAssets(process.VarianceGamma{})}, market.FlatCurve(0, 0.03)
	years, p := []float64{0.1, 1, 1.75, 5, 8.25, 10}, []float64{0.22, 1.2, -0.05, 0.5}
	nodes := NewNodes(0.01, years, []float64{1, 5, 10})
	exact, spread, atNodes := make([]float64, len(years)), make([]float64, len(years)), make([]float64, len(nodes.Years))
	curve.Survival(exact, years, p, discount)
	curve.Survival(atNodes, nodes.Years, p, discount)
	nodes.Spread(spread, atNodes)
	for i := range years {
		if tolerance := []float64{5e-4, 1e-12}[i%2]; !(math.Abs(spread[i]-exact[i]) < tolerance) {
			t.Errorf("at %g years the nodes give %.8f, and the model %.8f", years[i], spread[i], exact[i])
		}
	}
}

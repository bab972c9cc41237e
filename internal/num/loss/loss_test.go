package loss_test

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/num/loss/losstest"
	"github.com/recal/recal/internal/num/montecarlo"
)

var confidences = []float64{0.6, 0.95, 0.999}

// mixtureOf returns names of one Gaussian factor, with an asset correlation of 0.36.
func mixtureOf(losses ...float64) *loss.Mixture {
	m := &loss.Mixture{Density: distuv.UnitNormal.Prob, Lower: -7.5, Upper: 7.5, Step: 0.4}
	for i, size := range losses {
		m.Names = append(m.Names, loss.Name{Loss: size, PD: 0.02 * float64(1+i%5), Count: 1})
	}
	m.Given = func(pd []float64, x float64) {
		for i, name := range m.Names {
			pd[i] = distuv.UnitNormal.CDF((distuv.UnitNormal.Quantile(name.PD) - 0.6*x) / 0.8)
		}
	}
	return m
}

// outcome is one set of defaults.
type outcome struct {
	losses             []float64
	total, probability float64
}

func outcomesOf(m *loss.Mixture) []outcome {
	outcomes, pd := make([]outcome, 1<<len(m.Names)), make([]float64, len(m.Names))
	for x := -8.0; x < 8; x += 0.125 {
		m.Given(pd, x)
		for set := range outcomes {
			o, probability := &outcomes[set], 0.125*m.Density(x)
			o.losses = make([]float64, len(pd))
			for i, q := range pd {
				if set>>i&1 == 1 {
					probability, o.losses[i] = probability*q, m.Names[i].Loss
				} else {
					probability *= 1 - q
				}
			}
			o.total, o.probability = floats.Sum(o.losses), o.probability+probability
		}
	}
	slices.SortFunc(outcomes, func(a, b outcome) int { return cmp.Compare(a.total, b.total) })
	return outcomes
}

// enumerate works the figures out from their definitions.
func enumerate(m *loss.Mixture) *loss.Figures {
	outcomes := outcomesOf(m)
	expect := func(weight func(outcome) float64) []float64 {
		sums := make([]float64, len(m.Names))
		for _, o := range outcomes {
			floats.AddScaled(sums, o.probability*weight(o), o.losses)
		}
		return sums
	}
	figures := &loss.Figures{Mean: loss.Sum(expect(func(outcome) float64 { return 1 }))}
	figures.StdDev = loss.Deviation(expect(func(o outcome) float64 { return o.total - figures.Mean.Value }))
	for _, confidence := range confidences {
		var atRisk, upTo, atom float64
		for _, o := range outcomes {
			if o.total > atRisk && upTo >= confidence {
				break
			} else if o.total > atRisk {
				atRisk, atom = o.total, 0
			}
			upTo, atom = upTo+o.probability, atom+o.probability
		}
		weights := func(at, beyond float64) loss.Measure {
			return loss.Sum(expect(func(o outcome) float64 { return [3]float64{0, at, beyond}[1+cmp.Compare(o.total, atRisk)] }))
		}
		figures.Tails = append(figures.Tails, loss.Tail{
			Confidence: confidence, ValueAtRisk: weights(1/atom, 0), Shortfall: weights((upTo-confidence)/atom/(1-confidence), 1/(1-confidence)),
		})
	}
	return figures
}

func TestAMixtureWithACommonUnitIsExact(t *testing.T) {
	m := mixtureOf(1.5, 3, 4.5, 7.5, 3, 12, 0, 1.5)
	got := losstest.Must(t)(m.Figures(t.Context(), confidences, 2))
	losstest.Agree(t, got, enumerate(m), 1e-7)
	if got.Rounding != (loss.Rounding{Unit: 1.5}) {
		t.Errorf("got the rounding %+v", got.Rounding)
	}
}

func TestRoundingMovesTheTailByLessThanAFewUnits(t *testing.T) {
	m := mixtureOf(math.Pi, math.E, math.Sqrt2, 10/3.1, math.Ln2, 7.123456789, math.Phi)
	got, want := losstest.Must(t)(m.Figures(t.Context(), confidences, 2)), enumerate(m)
	for k, tail := range got.Tails {
		gaps := []float64{tail.ValueAtRisk.Value - want.Tails[k].ValueAtRisk.Value, tail.Shortfall.Value - want.Tails[k].Shortfall.Value}
		if floats.Norm(gaps, math.Inf(1)) > 3*got.Rounding.Unit || got.Rounding.Unit > 1e-3 {
			t.Errorf("at %g the gaps are %v, with a unit of %g", tail.Confidence, gaps, got.Rounding.Unit)
		}
	}
}

func TestNoFigureDependsOnTheWorkers(t *testing.T) {
	m := mixtureOf(slices.Repeat([]float64{1, 2, 5}, 50)...)
	run := func(workers int) [2]*loss.Figures {
		plan := montecarlo.Plan{Paths: 70_000, Seed: 4, Workers: workers}
		return [2]*loss.Figures{
			losstest.Must(t)(m.Figures(t.Context(), confidences, workers)),
			losstest.Must(t)(loss.Simulate(t.Context(), plan, 3, drawOf(mixtureOf(1, 2, 5)), confidences)),
		}
	}
	if !reflect.DeepEqual(run(1), run(5)) {
		t.Error("the figures differ")
	}
}

func drawOf(m *loss.Mixture) func() loss.Draw {
	return func() loss.Draw {
		return func(losses []float64, random *rand.Rand) {
			m.Given(losses, random.NormFloat64())
			for i, pd := range losses {
				losses[i] = m.Names[i].Loss * float64(loss.Defaults(m.Names[i].Count, pd, random))
			}
		}
	}
}

func TestSimulatedErrorsAreTheScatterAboutTheTruth(t *testing.T) {
	// Three independent exponential losses add up to a gamma variable, of which each is a third.
	const seeds, confidence = 60, 0.99
	newDraw := func() loss.Draw {
		return func(losses []float64, random *rand.Rand) {
			for i := range losses {
				losses[i] = random.ExpFloat64()
			}
		}
	}
	quantile := distuv.Gamma{Alpha: 3, Beta: 1}.Quantile(confidence)
	truths := []float64{3, math.Sqrt(3), quantile, 3 * distuv.Gamma{Alpha: 4, Beta: 1}.Survival(quantile) / (1 - confidence)}
	var squares [8]float64
	for seed := range int64(seeds) {
		f := losstest.Must(t)(loss.Simulate(t.Context(), montecarlo.Plan{Paths: 10_000, Seed: seed}, 3, newDraw, []float64{confidence}))
		for k, m := range []loss.Measure{f.Mean, f.StdDev, f.Tails[0].ValueAtRisk, f.Tails[0].Shortfall} {
			whole, part := (m.Value-truths[k])/m.StdError, (m.Parts[0].Value-truths[k]/3)/m.Parts[0].StdError
			squares[2*k] += whole * whole / seeds
			squares[2*k+1] += part * part / seeds
		}
	}
	for k, square := range squares {
		if ratio := math.Sqrt(square); ratio < 0.75 || ratio > 1.3 {
			t.Errorf("figure %d scatters by %.2f of its error", k, ratio)
		}
	}
}

func TestASimulationWithAtomsAgreesWithTheExactLaw(t *testing.T) {
	m := mixtureOf(1, 2, 3, 5, 2)
	losstest.Agree(t, losstest.Must(t)(loss.Simulate(t.Context(), montecarlo.Plan{Paths: 200_000, Seed: 1}, 5, drawOf(m), confidences)), enumerate(m), 1e-9)
}

func TestAClaimsShortfallIsTheMeanOfItsHigherQuantiles(t *testing.T) {
	for _, severity := range []loss.Severity{{Mean: 0.4}, {Mean: 0.4, StdDev: 0.2}} {
		claims := []loss.Claim{{Exposure: 10, PD: 0.03, Severity: severity}}
		atRisk := func(level float64) float64 {
			return loss.StandAlone(claims, []float64{level}).Tails[0].ValueAtRisk.Value
		}
		tails := loss.StandAlone(claims, []float64{0.97, 0.99}).Tails
		want := quad.Fixed(atRisk, 0.99, 1, 60, nil, 0) / 0.01
		if got := tails[1].Shortfall.Value; math.Abs(got-want) > 1e-3 || tails[0].ValueAtRisk.Value != 0 || math.Abs(tails[0].Shortfall.Value-4) > 1e-12 {
			t.Errorf("%+v: got %+v, want a shortfall of 4 and then %g", severity, tails, want)
		}
	}
}

func TestACancelledMixtureStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := mixtureOf(1, 2).Figures(ctx, confidences, 1); err == nil {
		t.Error("there was no error")
	}
}

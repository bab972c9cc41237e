package firm

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/recal/recal/internal/num/regime"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// troubled is a firm of rsjd that turns twice as volatile, with no drift.
var troubled = []float64{0.15, 0.3, 2, 8, -0.04, 0.05, 0, 0}

// drawHistory returns a year of a firm whose assets start at 1.6 times its debt. The values end in drifts of zero.
func drawHistory(model models.Simulator, values []float64, seed uint64) *History {
	form, _ := Of(model)
	p, random := values[:len(model.Spec().Parameters)], rand.New(rand.NewPCG(seed, 0))
	path, regimes := model.Start(p), regimesOf(form)
	at := func() Point {
		equity := regimes[int(path.Factors[0])].(models.Series).SeriesValue(true, -path.LogPrice-math.Log(1.6), 1, values)
		return Point{Equity: equity, Debt: 1}
	}
	returns, before := make([]Return, 252), at()
	for i := range returns {
		model.Step(&path, daily, p, random)
		returns[i] = Return{before, at()}
		before = returns[i].To
	}
	return NewHistory(returns, daily, 1)
}

func maximise(tb testing.TB, h *History, model models.Model, change func(*Problem)) Maximum {
	tb.Helper()
	form, _ := Of(model)
	problem := Problem{Model: form, Parameters: form.Spec().Parameters, Method: schemas.MethodAuto, Seed: 1}
	change(&problem)
	found, err := h.Maximise(tb.Context(), problem)
	if err != nil {
		tb.Fatal(err)
	}
	return found
}

func by(method schemas.Method) func(*Problem) { return func(p *Problem) { p.Method = method } }

func checkMaxima(t *testing.T, seeds uint64, methods ...schemas.Method) {
	t.Helper()
	// A nested model lies beyond the floor of a rate, which costs this much in a year.
	const floor = 0.02
	for seed := range seeds {
		h := drawHistory(process.RSJD{}, troubled, seed)
		best := maximise(t, h, process.RSJD{}, by(schemas.MethodAuto))
		rivals := map[string]float64{
			"the truth":        h.LogLikelihood(process.RSJD{}.Firm(), troubled),
			"jump_diffusion":   maximise(t, h, process.JumpDiffusion{}, by(schemas.MethodAuto)).Objective,
			"regime_switching": maximise(t, h, process.RegimeSwitching{}, by(schemas.MethodAuto)).Objective,
		}
		for _, method := range methods {
			rivals[string(method)] = maximise(t, h, process.RSJD{}, by(method)).Objective
		}
		for name, level := range rivals {
			if !(best.Objective > level-floor) {
				t.Errorf("seed %d: %.4f at %.3g is beaten by %.4f from %s", seed, best.Objective, best.Values, level, name)
			}
		}
	}
}

func TestAutoIsNotBeatenByTheTruthByNestedModelsOrByEM(t *testing.T) {
	checkMaxima(t, 2, schemas.MethodEM)
}

func TestAutoIsNotBeatenByAGlobalSearch(t *testing.T) {
	testenv.Long(t)
	checkMaxima(t, 20, schemas.MethodEvolutionary)
}

func TestEMNeverLowersTheLikelihoodOfObservedReturns(t *testing.T) {
	model, _ := process.RSJD{TwoWay: true}.Firm().(Switching)
	random, returns := rand.New(rand.NewPCG(3, 0)), make([]Return, 300)
	var path models.Path
	for i := range returns { // With next to no debt, the equity is the assets.
		returns[i].From = Point{Equity: math.Exp(path.LogPrice), Debt: 1e-15}
		process.RSJD{TwoWay: true}.Step(&path, daily, []float64{0.15, 0.45, 6, 9, 8, -0.04, 0.05}, random)
		returns[i].To = Point{Equity: math.Exp(path.LogPrice), Debt: 1e-15}
	}
	h, p := NewHistory(returns, daily, 1), []float64{0.2, 0.3, 2, 2, 3, 0, 0.1, 0, 0}
	first := h.LogLikelihood(model, p)
	level := first
	for step := range 40 {
		p = h.Reestimate(model, p, model.Spec().Parameters, regime.Penalty{})
		before := level
		if level = h.LogLikelihood(model, p); !(level > before-1e-6) {
			t.Fatalf("step %d goes from %.9f to %.9f", step, before, level)
		}
	}
	if level < first+5 {
		t.Errorf("EM went only from %g to %g", first, level)
	}
}

func TestThePenaltyDrawsTheVolatilitiesToItsModeAndIsLeftOutOfTheLikelihood(t *testing.T) {
	h := drawHistory(process.RSJD{}, troubled, 1)
	free := maximise(t, h, process.JumpDiffusion{}, by(schemas.MethodEM))
	drawn := maximise(t, h, process.JumpDiffusion{}, func(p *Problem) { p.Penalty = regime.Penalty{Weight: 50, Mode: 0.5} })
	if !(drawn.Values[0] > 1.2*free.Values[0] && drawn.Values[0] < 0.5 && drawn.Objective < free.Objective) {
		t.Errorf("sigma is %g at %g without the penalty, and %g at %g with it", free.Values[0], free.Objective, drawn.Values[0], drawn.Objective)
	}
	near(t, "the log-likelihood", drawn.Objective, h.LogLikelihood(process.JumpDiffusion{}.Firm(), drawn.Values), 1e-12)
}

func TestAFirmMadeFromItsCumulantAgreesWithItsOwnFormulas(t *testing.T) {
	p := []float64{0.25, 0.004, -0.3, 0}
	h := drawHistory(process.VarianceGamma{}, p, 1)
	own, generic := process.VarianceGamma{}.Firm(), newLevy(process.VarianceGamma{})
	near(t, "the log-likelihood", h.LogLikelihood(generic, p), h.LogLikelihood(own, p), 1e-6)
	for _, years := range []float64{0.5, 10} {
		near(t, "the PD", generic.DefaultProbability(0.8, 0.03, years, p), own.DefaultProbability(0.8, 0.03, years, p), 1e-7)
	}
	found := maximise(t, h, process.VarianceGamma{}, by(schemas.MethodAuto))
	near(t, "sigma", found.Values[0], p[0], 0.15)
	near(t, "nu", found.Values[1], p[1], 0.5)
}

func TestOnlyAProcessWithNoHiddenStateDescribesAFirmByItsCumulant(t *testing.T) {
	for model, want := range map[models.Model]bool{
		process.NIG{}: true, process.VarianceGammaFactor{}: true, process.Heston{}: false, process.Bates{}: false, process.VGSA{}: false,
	} {
		if _, got := Of(model); got != want {
			t.Errorf("%s has a form as a firm: %t", model.Spec().Name, got)
		}
	}
}

// BenchmarkMaximise fits a year of daily equity under auto, with its nested models and standard errors.
func BenchmarkMaximise(b *testing.B) {
	for _, model := range []models.Model{process.JumpDiffusion{}, process.RegimeSwitching{}, process.RSJD{}, process.VarianceGamma{}, process.NIG{}} {
		b.Run(model.Spec().Name, func(b *testing.B) {
			var years []*History
			for seed := range uint64(8) {
				years = append(years, drawHistory(process.RSJD{}, troubled, seed))
			}
			var fits, evaluations int
			for b.Loop() {
				evaluations += maximise(b, years[fits%len(years)], model, by(schemas.MethodAuto)).Evaluations
				fits++
			}
			b.ReportMetric(float64(evaluations)/float64(fits), "evaluations/op")
		})
	}
}

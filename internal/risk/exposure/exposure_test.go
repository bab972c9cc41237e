package exposure

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/estimate"
	"github.com/recal/recal/internal/num/montecarlo"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/risk/cirswap"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
)

const spot, rate, vol, hazard, recovery = 100, 0.02, 0.25, 0.03, 0.4

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func flat(hazard float64) Party {
	return Party{PD: func(t float64) float64 { return -math.Expm1(-hazard * t) }, Recovery: recovery}
}

func claimsOn(p Process, trades ...Claim) Claims {
	return Claims{
		Process: p, Trades: trades,
		Forward:  func(t float64) float64 { return spot * math.Exp(rate*t) },
		Discount: func(t float64) float64 { return math.Exp(-rate * t) },
	}
}

func setOf(positions ...Position) *Set {
	return &Set{Positions: positions, Counterparty: flat(hazard), Own: flat(0.05)}
}

func forwardSet() *Set { return setOf(claimsOn(Lognormal(vol), Claim{Forward, 1, 110, 5})) }

// forwardCVA integrates the Black-Scholes formula for [forwardSet].
func forwardCVA() float64 {
	return quad.Fixed(func(root float64) float64 {
		strike, s := 110*math.Exp(-5*rate), vol*root
		d := math.Log(spot/strike)/s + s/2
		return 2 * root * (1 - recovery) * hazard * math.Exp(-hazard*root*root) * (spot*special.NormalCDF(d) - strike*special.NormalCDF(d-s))
	}, 0, math.Sqrt(5), 200, nil, 0)
}

func swapSet() *Set {
	return setOf(Swaps{cirswap.Rate{R0: 0.03, Kappa: 0.4, Theta: 0.04, Sigma: 0.1}, []cirswap.Swap{
		{Notional: 1e4, Fixed: 0.035, Maturity: 3.3, Frequency: 2}, {Notional: -1.5e4, Fixed: 0.03, Start: 0.5, Maturity: 2, Frequency: 4},
	}})
}

func by(method Method, size estimate.Size) Estimator {
	return Estimator{method, size, montecarlo.Plan{Seed: 1, Workers: 2}}
}

// agree allows four standard errors and twice the stated bias, which must together be a small part of the value.
func agree(t *testing.T, name any, got, want estimate.Figure, share float64) {
	t.Helper()
	allowed := 4*math.Hypot(got.StdError, want.StdError) + 2*(got.Bias+want.Bias) + 1e-9
	if !(math.Abs(got.Value-want.Value) <= allowed && allowed <= share*want.Value+1e-9) {
		t.Errorf("%v: got %+v, want %+v", name, got, want)
	}
}

func TestEveryMethodMeetsARequestedError(t *testing.T) {
	want := forwardCVA()
	for _, method := range Methods {
		size := estimate.Size{Error: want / 50}
		if !method.Simulates() {
			size.Error = want / 1e5
		}
		result := must(forwardSet().Estimate(t.Context(), by(method, size)))
		agree(t, method, result.Figures[CVA], estimate.Figure{Value: want}, 6*size.Error/want)
		if got := result.Error(int(EPE)); got > 1.2*size.Error || method.Simulates() && got < size.Error/3 {
			t.Errorf("%s states an error of %g, for %g", method, got, size.Error)
		}
	}
}

func TestStatedErrorsMatchTheScatterOverSeeds(t *testing.T) {
	testenv.Long(t)
	const seeds = 40
	want := forwardCVA()
	for _, method := range slices.DeleteFunc(slices.Clone(Methods), func(m Method) bool { return !m.Simulates() }) {
		var squares float64
		for seed := range int64(seeds) {
			e := Estimator{method, estimate.Size{Error: want / 40}, montecarlo.Plan{Seed: seed}}
			f := must(forwardSet().Estimate(t.Context(), e)).Figures[CVA]
			squares += math.Pow((f.Value-want)/math.Hypot(f.StdError, f.Bias), 2)
		}
		if scatter := math.Sqrt(squares / seeds); scatter < 0.7 || scatter > 1.3 {
			t.Errorf("%s misses by %.2f times its stated error", method, scatter)
		}
	}
}

func TestSimulationsDependOnTheSeedAndNotOnTheWorkers(t *testing.T) {
	for method := range simulations {
		run := func(seed int64, workers int) estimate.Result {
			e := Estimator{method, estimate.Size{Paths: 2100, Steps: 4}, montecarlo.Plan{Seed: seed, Workers: workers}}
			return must(forwardSet().Estimate(t.Context(), e))
		}
		if one := run(1, 1); !reflect.DeepEqual(one, run(1, 3)) || reflect.DeepEqual(one, run(2, 1)) {
			t.Errorf("%s does not depend on the seed alone", method)
		}
	}
}

func TestSimulatedSwapsMatchTheSwaptionFormula(t *testing.T) {
	want := must(swapSet().Estimate(t.Context(), by(Formula, estimate.Size{})))
	for k, got := range must(swapSet().Estimate(t.Context(), by(Stratified, estimate.Size{Paths: 40_000}))).Figures {
		agree(t, k, got, want.Figures[k], 0.06)
	}
}

// A call less a put has no formula, and is revalued from the smile, but is a forward.
func TestOptionsUnderStochasticVarianceMatchTheirFormulas(t *testing.T) {
	heston := Process{Model: process.Heston{}, Values: []float64{0.09, 1.5, 0.04, 0.6, -0.7}}
	smile := must(NewSmile(t.Context(), heston, 1))
	for name, pair := range map[string][2][]Claim{
		"parity": {{{Call, 1, 100, 1}, {Put, -1, 100, 1}}, {{Forward, 1, 100, 1}}},
		"bought": {{{Call, 1, 115, 1}, {Put, 2, 90, 0.5}}, {{Call, 1, 115, 1}, {Put, 2, 90, 0.5}}},
	} {
		simulated := claimsOn(heston, pair[0]...)
		simulated.Smile = smile
		if miss, gross := simulated.TableError(); smile.Frozen || miss > 0.005*gross {
			t.Errorf("%s: the table misses %g by %g", name, gross, miss)
		}
		want := must(setOf(claimsOn(heston, pair[1]...)).Estimate(t.Context(), by(Formula, estimate.Size{})))
		for k, got := range must(setOf(simulated).Estimate(t.Context(), by(Stratified, estimate.Size{Paths: 50_000}))).Figures {
			agree(t, name, got, want.Figures[k], 0.05)
		}
	}
}

// factorSet is a sold forward between firms, of which each has the model at some loading.
func factorSet(model models.Simulator, values func(loading float64) []float64, firms, price float64) *Set {
	assets := &Assets{Process: Process{model, values(firms), true}, Barrier: func(float64) float64 { return -0.3 }}
	const cells = 64
	pricer, pds := assets.pricer(), make([]float64, cells+2)
	for i := range cells {
		pds[i+1] = must(pricer.ProbabilityWithin(-0.3, float64(i+1)/cells, assets.Values, 1e-8))
	}
	assets.Below = func(t float64) float64 {
		i, share := locate(t*cells, cells+1)
		return blend(pds[i], pds[i+1], share)
	}
	party := Party{assets.Below, recovery, assets}
	return &Set{[]Position{claimsOn(Process{model, values(price), true}, Claim{Forward, -1, 100, 1})}, party, party}
}

func TestASimulatedVarianceGammaFactorMatchesItsQuadrature(t *testing.T) {
	values := func(loading float64) []float64 { return []float64{0.2, 0.4, -0.05, loading, 0.2, 0.5, -0.08} }
	for _, loading := range []float64{0.7, -0.7} {
		set := factorSet(process.VarianceGammaFactor{}, values, 0.8, loading)
		want := must(set.Estimate(t.Context(), by(Formula, estimate.Size{}))).Figures
		for k, got := range must(set.Estimate(t.Context(), by(Stratified, estimate.Size{Paths: 150_000}))).Figures {
			agree(t, k, got, want[k], 0.25)
		}
		if ratio := want[WrongWay+CVA].Value / want[CVA].Value; math.Log(ratio)*loading < 0.3 {
			t.Errorf("a loading of %g multiplies CVA by %g", loading, ratio)
		}
		set.Counterparty.Assets, set.Own.Assets = nil, nil
		agree(t, "off", must(set.Estimate(t.Context(), by(Formula, estimate.Size{}))).Figures[BilateralCVA], want[BilateralCVA], 0.005)
	}
}

// With steady variances and no jumps, the firm and the price are jointly lognormal.
func TestABatesFactorMatchesTheBivariateNormalLimit(t *testing.T) {
	const own, common = 0.04, 0.05
	set := factorSet(process.BatesFactor{}, func(loading float64) []float64 {
		return []float64{own, 1, own, 1e-4, 0, 0, 0, 0.1, loading, common, 1, common, 1e-4, -0.7}
	}, 1, 1)
	var want float64
	for _, years := range []float64{0.5, 1} {
		s, rho, strike := math.Sqrt((own+common)*years), common/(own+common), 100*math.Exp(-rate)
		firm, price, below := -0.3/s+s/2, math.Log(strike/spot)/s+s/2, set.Counterparty.PD(years)
		put := strike*special.BivariateNormalCDF(firm, price, rho) - spot*special.BivariateNormalCDF(firm-rho*s, price-s, rho)
		want += (1 - recovery) * (below - set.Counterparty.PD(years-0.5)) * put / below
	}
	got := must(set.Estimate(t.Context(), by(Pathwise, estimate.Size{Steps: 2, Paths: 20_000}))).Figures[WrongWay+CVA]
	got.Bias = 0
	agree(t, "wrong way", got, estimate.Figure{Value: want}, 0.1)
}

func TestTheProfileMatchesTheLognormalLaw(t *testing.T) {
	const confidence = 0.975
	parity := setOf(claimsOn(Lognormal(vol), Claim{Call, 1, 110, 5}, Claim{Put, -1, 110, 5}))
	times, plan := []float64{1, 5}, montecarlo.Plan{Paths: 50_000, Seed: 1}
	exact := must(forwardSet().Profile(t.Context(), times, confidence, plan))
	for i, p := range must(parity.Profile(t.Context(), times, confidence, plan)) {
		s := vol * math.Sqrt(p.Years)
		pfe := spot*math.Exp(rate*p.Years+s*distuv.UnitNormal.Quantile(confidence)-s*s/2) - 110*math.Exp(-rate*(5-p.Years))
		agree(t, "PFE", p.PFE, estimate.Figure{Value: pfe}, 0.05)
		agree(t, "EE", p.EE, exact[i].EE, 0.05)
		if agree(t, "ENE", p.ENE, exact[i].ENE, 0.05); p.Exact || !exact[i].Exact {
			t.Error("only the forward has a formula")
		}
	}
}

// A bought put's CVA is a multiple of its price, and is highest where the underlying is lowest.
func TestTheQuantileOfCVAIsThatAtTheUnderlyingsQuantile(t *testing.T) {
	put := claimsOn(Lognormal(vol), Claim{Put, 1, 100, 2})
	low := spot * math.Exp(rate+vol*distuv.UnitNormal.Quantile(0.01)-vol*vol/2)
	strike, s := 100*math.Exp(-2*rate), vol*math.Sqrt2
	d := math.Log(strike/low)/s + s/2
	want := (1 - recovery) * flat(hazard).PD(2) * (strike*special.NormalCDF(d) - low*special.NormalCDF(d-s))
	var shortfalls []estimate.Figure
	for _, method := range []Method{Formula, Stratified} {
		quantile, shortfall, err := setOf(put).Tail(t.Context(), by(method, estimate.Size{Paths: 4000}), CVA, 1, 0.99)
		if err != nil || shortfall.Value <= quantile.Value {
			t.Fatal(method, quantile, shortfall, err)
		}
		agree(t, method, quantile, estimate.Figure{Value: want}, 0.05)
		shortfalls = append(shortfalls, shortfall)
	}
	agree(t, "ES", shortfalls[1], shortfalls[0], 0.05)
}

// BenchmarkEqualError has each method find a forward's CVA to a half of a percent.
func BenchmarkEqualError(b *testing.B) {
	want, set := forwardCVA(), forwardSet()
	set.Own = Party{}
	for _, method := range slices.Backward(Methods) {
		b.Run(string(method), func(b *testing.B) {
			var runs, work, squares float64
			for b.Loop() {
				runs++
				result := must(set.Estimate(b.Context(), Estimator{method, estimate.Size{Error: want / 200}, montecarlo.Plan{Seed: int64(runs)}}))
				miss := result.Figures[CVA].Value/want - 1
				work, squares = work+float64(result.Work), squares+miss*miss
			}
			b.ReportMetric(work/runs, "valuations/op")
			b.ReportMetric(100*math.Sqrt(squares/runs), "%error")
		})
	}
}

package firm

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models/process"
)

const daily = 1.0 / 252

var (
	wide    = Bounds{Vol: Interval{0.001, 5}, Drift: Interval{-10, 10}}
	typical = process.MertonFirm{Assets: 130, Vol: 0.25, Debt: 100, Maturity: 1, Rate: 0.03}
)

// simulate returns n daily returns of a firm whose assets grow at 5%.
func simulate(f process.MertonFirm, n int, seed uint64) []Return {
	random := rand.New(rand.NewPCG(seed, 0))
	returns := make([]Return, n)
	for i := range returns {
		returns[i].From = Point{f.EquityValue(), f.Debt, f.Rate}
		f.Assets *= math.Exp((0.05-f.Vol*f.Vol/2)*daily + f.Vol*math.Sqrt(daily)*random.NormFloat64())
		returns[i].To = Point{f.EquityValue(), f.Debt, f.Rate}
	}
	return returns
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.12g, want %.12g within %g of it", what, got, want, tolerance)
	}
}

func TestMLEFindsTheMaximumOfTheLikelihoodWithinAnyBounds(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		f := typical
		f.Vol, f.Maturity = rapid.Float64Range(0.02, 1).Draw(t, "vol"), rapid.Float64Range(0.5, 5).Draw(t, "maturity")
		f.Assets = f.Debt * math.Exp(f.Vol*rapid.Float64Range(-1, 6).Draw(t, "distance"))
		returns := simulate(f, 120, rapid.Uint64().Draw(t, "seed"))
		for i := 50; i < len(returns); i++ { // A new balance sheet breaks the chain of points.
			returns[i].From.Debt, returns[i].To.Debt = 110, 110
		}
		bounds := rapid.SampledFrom([]Bounds{
			wide, {wide.Vol, Interval{0.05, 0.05}}, {wide.Vol, Interval{-0.1, 0.1}}, {Interval{0.2, 0.3}, wide.Drift},
		}).Draw(t, "bounds")

		h := NewHistory(returns, daily, f.Maturity)
		e := h.MLE(bounds)
		if at := h.LogLikelihood(process.Merton{}, []float64{e.Vol, e.Drift}); !e.Converged || math.Abs(at-e.LogLikelihood) > 1e-7 {
			t.Fatalf("%+v, but the likelihood there is %.12g", e, at)
		}
		for _, move := range [][2]float64{{1e-4, 0}, {-1e-4, 0}, {0, 1e-3}, {0, -1e-3}, {1, 0}, {-0.5, 0}} {
			p := []float64{bounds.Vol.Clamp(e.Vol * (1 + move[0])), bounds.Drift.Clamp(e.Drift + move[1])}
			if other := h.LogLikelihood(process.Merton{}, p); !(other <= e.LogLikelihood+1e-8) {
				t.Fatalf("%+v is beaten by %.12g at %v", e, other, p)
			}
		}
	})
}

func TestStandardErrorsInvertTheObservedInformation(t *testing.T) {
	h := NewHistory(simulate(typical, 252, 1), daily, 1)
	e := h.MLE(wide)
	const d = 1e-3
	at := func(i, j float64) float64 {
		return h.LogLikelihood(process.Merton{}, []float64{e.Vol + i*d, e.Drift + j*d})
	}
	vv, dd := (2*at(0, 0)-at(1, 0)-at(-1, 0))/(d*d), (2*at(0, 0)-at(0, 1)-at(0, -1))/(d*d)
	vd := (at(1, -1) + at(-1, 1) - at(1, 1) - at(-1, -1)) / (4 * d * d)
	near(t, "error of the vol", e.VolError, math.Sqrt(dd/(vv*dd-vd*vd)), 1e-4)
	near(t, "error of the drift", e.DriftError, math.Sqrt(vv/(vv*dd-vd*vd)), 1e-4)
}

func TestIntervalsForTheVolCoverTheTruth(t *testing.T) {
	const years = 400
	covered := 0
	for seed := range uint64(years) {
		if e := NewHistory(simulate(typical, 252, seed), daily, 1).MLE(wide); math.Abs(e.Vol-typical.Vol) < 1.645*e.VolError {
			covered++
		}
	}
	if share := float64(covered) / years; share < 0.85 || share > 0.95 {
		t.Errorf("90%% intervals cover %.3f of the time", share)
	}
}

func TestSeriesEstimatorsIgnoreTheMoneyUnit(t *testing.T) {
	want := NewHistory(simulate(typical, 100, 2), daily, 1)
	for _, unit := range []float64{1e-6, 1e12} {
		f := typical
		f.Assets, f.Debt = f.Assets*unit, f.Debt*unit
		got := NewHistory(simulate(f, 100, 2), daily, 1)
		near(t, "vol", got.MLE(wide).Vol, want.MLE(wide).Vol, 1e-10)
		near(t, "log-likelihood", got.MLE(wide).LogLikelihood, want.MLE(wide).LogLikelihood, 1e-10)
		near(t, "KMV vol", got.KMV(wide).Vol, want.KMV(wide).Vol, 1e-9)
	}
}

func TestTwoEquationIgnoresTheMoneyUnit(t *testing.T) {
	for _, unit := range []float64{1e-6, 1, 1e12} {
		f, _, err := Point{33.14714666511214 * unit, 90 * unit, 0.03}.TwoEquation(0.6909798432749923, 1)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "assets", f.Assets, 120*unit, 1e-10)
		near(t, "vol", f.Vol, 0.2, 1e-10)
		near(t, "default probability", f.DefaultProbability(f.Rate), 0.0683214, 1e-6)
	}
}

func TestTwoEquationSolvesAnyLeverage(t *testing.T) {
	for _, equity := range []float64{1e-5, 0.01, 1, 1e6} {
		for _, vol := range []float64{0.02, 0.5, 4} {
			if _, _, err := (Point{equity, 1, 0.03}).TwoEquation(vol, 1); err != nil {
				t.Errorf("equity %g with vol %g: %v", equity, vol, err)
			}
		}
	}
}

func TestTwoEquationRefusesEquityThatDoesNotMove(t *testing.T) {
	if f, _, err := (Point{30, 90, 0.03}).TwoEquation(0, 1); err == nil {
		t.Errorf("got %+v", f)
	}
}

// BenchmarkMertonMLE fits 252 daily equity values from a cold start, with standard errors.
func BenchmarkMertonMLE(b *testing.B) {
	years := make([][]Return, 50)
	for seed := range years {
		years[seed] = simulate(typical, 251, uint64(seed))
	}
	var fits, evaluations int
	b.ReportAllocs()
	for b.Loop() {
		evaluations += NewHistory(years[fits%len(years)], daily, 1).MLE(wide).Evaluations
		fits++
	}
	b.ReportMetric(float64(evaluations)/float64(fits), "evaluations/op")
}

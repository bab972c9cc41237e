package vasicek

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/num/loss/losstest"
	"github.com/recal/recal/internal/num/montecarlo"
	"github.com/recal/recal/internal/testenv"
)

var confidences = []float64{0.95, 0.99, 0.999}

func bucket(o Obligor, count int, exposure float64) Name {
	return Name{o, count, []Facility{{Drawn: exposure, Severity: loss.Severity{Mean: 0.5}}}}
}

func buckets(scale int) []Name {
	return []Name{bucket(Like(0.005, 0.2), 4*scale, 400), bucket(Like(0.02, 0.15), scale, 300), bucket(Like(0.08, 0.1), scale, 200)}
}

func simulate(t *testing.T, p *Portfolio, paths int) *loss.Figures {
	t.Helper()
	return losstest.Must(t)(loss.Simulate(t.Context(), montecarlo.Plan{Paths: paths, Seed: 1, Workers: 2}, len(p.names), p.NewDraw, confidences))
}

func TestTheGranularityAdjustmentNearsTheExactLaw(t *testing.T) {
	p := NewPortfolio(buckets(400), Cycle{})
	losstest.Agree(t, losstest.Must(t)(p.Granular(t.Context(), confidences)), losstest.Must(t)(p.Mixture().Figures(t.Context(), confidences, 2)), 3e-3)
}

func TestPartsAreDerivativesOfTheAdjustedMeasures(t *testing.T) {
	const bump = 1e-6
	tail := func(scale float64) loss.Tail {
		names := buckets(20)
		names[1].Facilities[0].Drawn *= scale
		names[1].Facilities[0].StdDev = 0.2
		return losstest.Must(t)(NewPortfolio(names, Cycle{}).Granular(t.Context(), []float64{0.999})).Tails[0]
	}
	base, up := tail(1), tail(1+bump)
	got := []float64{base.ValueAtRisk.Parts[1].Value, base.Shortfall.Parts[1].Value}
	want := []float64{(up.ValueAtRisk.Value - base.ValueAtRisk.Value) / bump, (up.Shortfall.Value - base.Shortfall.Value) / bump}
	if !floats.EqualApprox(got, want, 1e-5) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOneFactorWrittenAsTwoSimulatesToTheExactLaw(t *testing.T) {
	turned := buckets(50)
	for i, name := range turned {
		turned[i].Loadings = []float64{0.6 * name.Loadings[0], -0.8 * name.Loadings[0]}
	}
	exact := losstest.Must(t)(NewPortfolio(buckets(50), Cycle{}).Mixture().Figures(t.Context(), confidences, 2))
	losstest.Agree(t, simulate(t, NewPortfolio(turned, Cycle{}), 100_000), exact, 1e-9)
}

func TestRandomLossesSimulateToTheirClosedForms(t *testing.T) {
	line := Facility{Drawn: 40, Undrawn: 60, Severity: loss.Severity{Mean: 0.5, StdDev: 0.2}}
	names := []Name{{Like(0.02, 0.2), 2000, []Facility{line}}}
	cyclical, steady := NewPortfolio(names, Cycle{Recovery: 0.2, Draw: 0.3}), NewPortfolio(names, Cycle{})
	pool := losstest.Must(t)(cyclical.Pool().Figures(t.Context(), confidences))
	losstest.Agree(t, simulate(t, cyclical, 30_000), pool, 0.01)
	granular := losstest.Must(t)(steady.Granular(t.Context(), confidences))
	losstest.Agree(t, simulate(t, steady, 30_000), granular, 1e-3)
	if ratio := pool.Tails[2].ValueAtRisk.Value / granular.Tails[2].ValueAtRisk.Value; ratio < 1.5 {
		t.Errorf("the cycle raises the value at risk by a factor of only %.2f", ratio)
	}
}

func TestExtremeNamesKeepTheirExactFigures(t *testing.T) {
	names := []Name{bucket(Like(1, 0.3), 1, 10), bucket(Like(0, 0.3), 1, 50), bucket(Like(0.01, MostCorrelated), 1, 4), bucket(Like(1e-30, 0), 1, 8)}
	got := losstest.Must(t)(NewPortfolio(names, Cycle{}).Mixture().Figures(t.Context(), confidences, 1))
	figures := []float64{got.Mean.Value, got.StdDev.Value}
	for _, tail := range got.Tails {
		figures = append(figures, tail.ValueAtRisk.Value, tail.Shortfall.Value)
	}
	if want := []float64{5.02, 2 * math.Sqrt(0.01*0.99), 5, 5.4, 5, 7, 7, 7}; !floats.EqualApprox(figures, want, 1e-8) {
		t.Errorf("got %v, want %v", figures, want)
	}
}

func TestCountsGiveBackTheirModelWithinTheirErrors(t *testing.T) {
	const pd, correlation, obligors = 0.01, 0.15, 200
	random, cohorts := rand.New(rand.NewPCG(1, 1)), make([]Cohort, 150)
	draw := NewPortfolio([]Name{bucket(Like(pd, correlation), obligors, 2)}, Cycle{}).NewDraw()
	for i := range cohorts {
		var rate [1]float64
		draw(rate[:], random)
		cohorts[i] = Cohort{rate[0], obligors}
	}
	likeliest, err := FitCounts(t.Context(), cohorts)
	matched, _ := FitMoments(cohorts)
	for _, e := range []Estimate{likeliest, matched} {
		if err != nil || !(math.Abs(e.PD-pd) < 3*e.PDError && math.Abs(e.Correlation-correlation) < 3*e.CorrelationError && e.CorrelationError < 0.06) {
			t.Errorf("got %+v, %v", e, err)
		}
	}
	if _, err := FitRates(t.Context(), cohorts); err == nil {
		t.Error("the closed form took years with no default")
	}
}

func TestCountProbabilitiesAddUpToOne(t *testing.T) {
	for _, correlation := range []float64{0, 0.2, MostCorrelated} {
		var sum float64
		for defaults := range 301 {
			sum += math.Exp(Like(0.03, correlation).LogCountProbability(300, defaults))
		}
		if math.Abs(sum-1) > 1e-9 {
			t.Errorf("at a correlation of %g they add up to %v", correlation, sum)
		}
	}
}

// mixedBook has asset correlations from 0.1 to 0.3.
func mixedBook(size int) *Portfolio {
	var names []Name
	for i, name := range losstest.Book(size) {
		names = append(names, bucket(Like(name.PD, 0.1+0.02*float64(i%11)), 1, 2*name.Loss))
	}
	return NewPortfolio(names, Cycle{})
}

func TestALargeMixedBookAgreesWithItsSimulation(t *testing.T) {
	testenv.Long(t)
	p := mixedBook(10_000)
	exact, simulated := losstest.Must(t)(p.Mixture().Figures(t.Context(), confidences, 2)), simulate(t, p, 200_000)
	for k, tail := range simulated.Tails {
		got, want := exact.Tails[k].Shortfall.Value, tail.Shortfall.Estimate
		if math.Abs(got-want.Value) > 3*want.StdError {
			t.Errorf("at %g: got %v, want %v", tail.Confidence, got, want)
		}
	}
}

func BenchmarkOneFactor10000Names(b *testing.B) {
	p := mixedBook(10_000)
	b.ReportAllocs()
	for b.Loop() {
		losstest.Must(b)(p.Mixture().Figures(b.Context(), confidences, runtime.GOMAXPROCS(0)))
	}
}

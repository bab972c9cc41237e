package creditrisk

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/num/loss/losstest"
	"github.com/recal/recal/internal/num/montecarlo"
)

var confidences = []float64{0.95, 0.99, 0.999}

func name(size, pd float64, count int, weights ...float64) Name {
	return Name{loss.Name{Loss: size, PD: pd, Count: count}, weights}
}

func simulate(t *testing.T, p *Portfolio) *loss.Figures {
	t.Helper()
	return losstest.Must(t)(loss.Simulate(t.Context(), montecarlo.Plan{Paths: 100_000, Seed: 1}, len(p.Names), p.NewDraw, confidences))
}

func TestManyUnlikelyDefaultsArePoisson(t *testing.T) {
	p := &Portfolio{Variances: []float64{0.5, 1.2, 0}, Common: 0.3, Names: []Name{
		name(1, 1e-4, 100_000, 1, 0, 0), name(3, 1e-4, 20_000, 0.2, 0.5, 0.3), name(7, 1e-5, 50_000, 0, 1, 0),
	}}
	losstest.Agree(t, simulate(t, p), losstest.Must(t)(p.Poisson(t.Context(), confidences)), 1e-3)
}

func TestBernoulliDefaultsSimulateToTheirExactLaw(t *testing.T) {
	p := &Portfolio{Variances: []float64{2}, Names: []Name{name(1, 0.3, 30, 1), name(2, 0.02, 60, 1), name(5, 0.01, 10, 1)}}
	losstest.Agree(t, simulate(t, p), losstest.Must(t)(p.Bernoulli().Figures(t.Context(), confidences, 2)), 1e-4)
}

func TestClaytonJoinsTheSurvivalProbabilities(t *testing.T) {
	for _, variance := range []float64{1e-3, 0.8, 10} {
		p := &Portfolio{Variances: []float64{variance}, Names: []Name{name(1, 0.4, 1, 1), name(1, 0.05, 2, 1)}}
		got := losstest.Must(t)(p.Clayton().Figures(t.Context(), confidences, 1)).Curve[0]
		if want := math.Pow(math.Pow(0.6, -variance)+2*math.Pow(0.95, -variance)-2, -1/variance); got.Loss != 0 || math.Abs(got.Cumulative.Value-want) > 1e-9 {
			t.Errorf("at a variance of %g: got %v, want all to survive with probability %v", variance, got, want)
		}
	}
}

func TestTheLimitOfOneSectorIsGamma(t *testing.T) {
	for _, variance := range []float64{1e-3, 0.5, 10} {
		for _, confidence := range []float64{0.5, 0.99, 0.99999} {
			p := &Portfolio{Variances: []float64{variance, 0}, Names: []Name{name(100, 0.02, 1, 0.5, 0.5)}}
			quantile := distuv.Gamma{Alpha: 1 / variance, Beta: 1 / variance}.Quantile(confidence)
			want := distuv.Gamma{Alpha: 1/variance + 1, Beta: 1 / variance}.Survival(quantile) / (1 - confidence)
			atRisk, shortfall, err := p.Limit(confidence)
			if err != nil || math.Abs(atRisk/(1+quantile)-1) > 1e-4 || math.Abs(shortfall/(1+want)-1) > 1e-4 {
				t.Errorf("variance %g at %g: got %v and %v (%v), want %v and %v", variance, confidence, atRisk, shortfall, err, 1+quantile, 1+want)
			}
		}
	}
}

func TestAHugeUnlikelyLossLiesBeyondTheLattice(t *testing.T) {
	p := &Portfolio{Variances: []float64{1}, Names: []Name{name(1, 0.01, 100, 1), name(1e7, 1e-9, 1, 1)}}
	// The small names' count is geometric, with P(N > n) = 2^-(n+1).
	tail := losstest.Must(t)(p.Poisson(t.Context(), []float64{0.99})).Tails[0]
	if want := 6 + (1.0/64+0.01)/0.01; tail.ValueAtRisk.Value != 6 || math.Abs(tail.Shortfall.Value-want) > 1e-4 {
		t.Errorf("got %+v, want 6 and %v", tail, want)
	}
}

func BenchmarkCreditRisk10000Names(b *testing.B) {
	const sectors = 10
	p := &Portfolio{Common: 0.2}
	for k := range sectors {
		p.Variances = append(p.Variances, 0.3+0.1*float64(k))
	}
	for i, n := range losstest.Book(10_000) {
		weights := make([]float64, sectors)
		weights[i%sectors], weights[(i+3)%sectors] = 0.7, 0.3
		p.Names = append(p.Names, Name{n, weights})
	}
	b.ReportAllocs()
	for b.Loop() {
		losstest.Must(b)(p.Poisson(b.Context(), confidences))
	}
}
